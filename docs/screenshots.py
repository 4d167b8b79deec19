"""Take the manual's screenshots in FreeCAD's real window.

python3 run.py exec python docs/screenshots.py [NAME...]
"""

import sys
import tempfile
from pathlib import Path

DOCS = Path(__file__).resolve().parent
sys.path.insert(0, str(DOCS.parent / "tests"))

# The commands that make each picture. A job makes its own, as its page tells it.
SCENES = {
    "matrix": ["Example_demo"],
    "panel": ["Example_demo", "Edit"],
    "transient": ["Example_diaphragms"],
    "forces": ["Example_forces"],
    "meander": ["Example_meander"],
}
JOBS = ("charging_pair", "induction_heater", "thomson_actuator", "transformer", "tokamak")


def take(scene: str) -> None:
    """Runs inside FreeCAD."""
    import FreeCAD as App
    import FreeCADGui as Gui
    from PySide import QtWidgets

    import window_jobs
    from window_tools import press, settle

    window = Gui.getMainWindow()
    App.ParamGet("User parameter:BaseApp/Preferences/NotificationArea").SetBool(
        "NonIntrusiveNotificationsEnabled", False
    )

    def save(name: str) -> None:
        # FreeCAD 1.1 floats this panel's title over the 3D view, even when it is empty.
        tasks = window.findChild(QtWidgets.QWidget, "OverlayRight")
        settle(1.5)
        tasks.setVisible(bool(Gui.Control.activeDialog()))
        settle(0.2)
        picture = window.screen().grabWindow(window.winId())
        picture.save(str(DOCS / "images" / f"window-{name}.png"))
        tasks.show()

    with tempfile.TemporaryDirectory() as folder:
        for name in getattr(window_jobs, scene)(Path(folder)) if scene in JOBS else ():
            save(name)
    if scene in SCENES:
        for command in SCENES[scene]:
            press(f"CoaxInd_{command}")
        save(scene)


def shrink(path: Path) -> None:
    """A palette makes the file a third of the size."""
    from PIL import Image

    with Image.open(path) as picture:
        if picture.mode != "P":
            few = picture.convert("RGB").quantize(255, Image.Quantize.FASTOCTREE)
            few.save(path, optimize=True)


def main() -> None:
    from window import Window

    window = Window()
    try:
        for scene in sys.argv[1:] or (*SCENES, *JOBS):
            window.call(take, timeout=600, scene=scene)
    finally:
        window.close()
    for path in (DOCS / "images").glob("window-*.png"):
        shrink(path)


if __name__ == "__main__":
    main()
