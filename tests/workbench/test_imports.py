"""An analysis in air waits for neither scipy nor matplotlib, in a macro or in the window."""

import subprocess
import sys

from window import NO_WINDOW, Window, has_window

HEAVY = {"scipy", "matplotlib"}
MACRO = """
import sys
import coaxind_wb as wb
import FreeCAD as App

document = App.newDocument()
ring, disc = document.addObject("Part::Torus"), document.addObject("Part::Cylinder")
analysis = wb.analyze([ring, disc], turns=[10, 5])
wb.configure(wb.conductors(analysis)[ring.Label], Material="Copper")
assert wb.inductance(analysis).matrix.all()
print(*sys.modules)
"""


def test_in_a_macro(root):
    command = [sys.executable, "-c", MACRO]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert HEAVY & set(done.stdout.split()) == set()


def modules_after_pressing_the_button():
    import FreeCAD as App

    from window_tools import press, select

    document = App.newDocument()
    ring = document.addObject("Part::Torus")
    document.recompute()
    select(ring)
    press("CoaxInd_Analyze")
    assert document.CoaxInd.Matrix[0] > 0
    return list(sys.modules)


def test_in_a_new_window(require):
    require(has_window(), NO_WINDOW)
    window = Window()
    try:
        assert HEAVY & set(window.call(modules_after_pressing_the_button)) == set()
    finally:
        window.close()
