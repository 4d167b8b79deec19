"""Record what a release promises, into a new folder beside this file that bears its version.

    python3 run.py exec python tests/released/record.py TREE

TREE is a checkout of the release. Its documents are made and saved in FreeCAD's real window.
"""

import inspect
import json
import pkgutil
import re
import shutil
import sys
from importlib import import_module
from pathlib import Path

HERE = Path(__file__).resolve().parent

# Users make these themselves, so all their members count. Of a result, those in the manual do.
INPUTS = (
    "BHCurve Circuit Coil Conductor Core Frame Group Load Meander Model Placement Pulses Reaches "
    "Ring Section Sine Step Table WirePath"
)

DRAWING = ("LinePoints", "LineLengths", "Cells", "Shades")  # long, and follow the mesh


def python_names(manual):
    import coaxind
    from released.surface import members, parameters

    code = " ".join(re.findall(r"```.*?```|`[^`]*`", manual, re.S))
    documented = set(re.findall(r"\w+", re.sub(r"# .*", "", code)))
    inner = [m.name for m in pkgutil.walk_packages(coaxind.__path__, "coaxind.")]
    names = {"coaxind.constants:MU0": None}
    for module in map(import_module, ["coaxind", "coaxind_wb", *inner]):
        for name in getattr(module, "__all__", ()):
            found, path = getattr(module, name), f"{module.__name__}:{name}"
            made = inspect.isfunction(found) or name in INPUTS.split()
            names[path] = parameters(found) if made else None
            if inspect.isclass(found) and not issubclass(found, Exception):
                for member in sorted(members(found) if made else members(found) & documented):
                    method = getattr(found, member, None)
                    names[f"{path}.{member}"] = parameters(method) if callable(method) else None
    return names


def steady(wb, ci, document):
    box, copper = ci.Section.rectangle, {"resistivity": 1.7e-8}
    conductors = [
        ci.Conductor("Upper", box(0.1, 0.12, 0.04, 0.06), 50, fill=0.7, **copper),
        ci.Conductor("Lower", box(0.1, 0.12, -0.06, -0.04), 50, resistance=0.2),
        ci.Conductor("Pickup", ci.Section.sheet((0.05, -0.01), (0.05, 0.01), 1e-3), 20, **copper),
        ci.Conductor("Hoop 1", ci.Section.circle(0.15, 0.02, 0.002), **copper),
        ci.Conductor("Hoop 2", box(0.16, 0.165, -0.03, -0.01), **copper),
    ]
    analysis = wb.import_model(ci.Model(conductors), document, 1e-3)
    wb.connect(analysis, "Pair", {"Upper": 1, "Lower": -1})
    wb.connect(analysis, "Cage", ["Hoop 1", "Hoop 2"], parallel=True, closed=True)
    named = wb.conductors(analysis)
    wb.configure(named["Upper"], Current=100, Material="Aluminium", Temperature=350)
    wb.configure(named["Pickup"], Current=5)
    wb.configure(named["Hoop 2"], UseSectionAngle=True, SectionAngle=30)
    wb.add_probe(analysis, 0.02, 0.03)
    wb.write_spreadsheet(analysis)
    wb.add_study(analysis, "PositionSweep", Moved="Pickup", Start=0, Stop=0.03, Points=4)
    wb.add_study(analysis, "FieldView", Angle=20)
    table = {"Waveform": "Table", "Times": [0, 1e-3, 2e-3], "Values": [0, 10, 5]}
    for drive in (
        {"Drive": "Bank", "Capacitance": 2e-4, "Voltage": 300, "Crowbar": True, "Forces": True},
        {"Drive": "Ladder", "Sections": 3, "Capacitance": 1e-4, "SectionInductance": 2e-4},
        {"Drive": "Voltage source", "Resistance": 0.5, "Inductance": 1e-5, **table},
        {"Drive": "Current source", "Waveform": "Sine", "Frequency": 300, "Current": 7},
    ):
        wb.add_study(analysis, "Transient", Port="Pair", Duration=2e-3, Points=9, **drive)


def eddy(wb, ci, document):
    box = ci.Section.rectangle
    coil = ci.Conductor("Coil", box(0.02, 0.045, -0.012, 0), 30, 1.7e-8, fill=0.7)
    disc = ci.Conductor("Disc", box(0, 0.05, 0.003, 0.005), 1, 2.8e-8, solid=True, closed=True)
    analysis = wb.import_model(ci.Model([coil, disc]), document)
    wb.add_probe(analysis, 0, 0.02)
    sweep = {"Start": 100, "Stop": 1000, "Points": 3, "Current": 10, "Forces": True}
    pulse = {"Capacitance": 2e-3, "Voltage": 500, "Duration": 1e-3, "Points": 11}
    for kind, settings in (("FrequencySweep", sweep), ("Transient", pulse)):
        wb.add_study(wb.add_study(analysis, kind, Port="Coil", **settings), "FieldView")


def meander(wb, ci, document):
    grid = wb.add_grid(document, Pitch=0.0256, Wires=9, Length=0.15, Endless=True)
    coil = document.addObject("Part::Torus", "Coil")
    coil.Radius1, coil.Radius2, coil.Placement.Base = 9, 1, (0, 12.8, 7)
    document.recompute()
    wb.add_study(grid, "GridCoupling", Sensor=coil, Turns=40, Points=9)


def save_documents(folder):
    """Runs in the window."""
    import FreeCAD as App
    import FreeCADGui as Gui

    import coaxind as ci
    import coaxind_wb as wb
    from released.surface import class_of, plain, properties

    Gui.activateWorkbench("CoaxIndWorkbench")
    documents, kinds = {}, {}
    for build in (steady, eddy, meander):
        document = App.newDocument()
        build(wb, ci, document)
        document.recompute()
        document.saveAs(path := f"{folder}/{build.__name__}.FCStd")
        App.closeDocument(document.Name)
        document = App.openDocument(path)
        documents[build.__name__] = objects = {}
        for obj in document.Objects:
            objects[obj.Name] = saved = {"label": obj.Label, "visible": obj.Visibility}
            if hasattr(obj, "FormatVersion"):
                saved |= {"proxy": class_of(obj.Proxy), "view": class_of(obj.ViewObject.Proxy)}
                saved["properties"] = {n: p for n, p in properties(obj).items() if n not in DRAWING}
                kinds[saved["proxy"]] = {
                    p.name: [p.kind, p.flags == 0, plain(p.default)] for p in obj.Proxy.properties
                }
    commands = [name for name in Gui.listCommands() if name.startswith("CoaxInd_")]
    return {"documents": documents, "kinds": kinds, "commands": commands, "from": ci.__file__}


def write(path, data):
    """JSON with an entry on each line, so that it can be searched."""
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in data.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def record(tree):
    sys.path[:0] = [str(tree / "core"), str(tree), str(HERE.parent)]
    import coaxind
    from released.surface import shell_flags
    from window import Window

    folder = HERE / coaxind.__version__
    folder.mkdir()  # never over an earlier record
    pages = {p.name: p.read_text("utf-8") for p in [tree / "README.md", *tree.glob("docs/*.md")]}
    (folder / "manual").mkdir()
    for name, text in pages.items():
        blocks = re.findall(r"^```(?:python\n|sh\ncoaxind ).*?^```\n", text, re.M | re.S)
        if blocks:
            (folder / "manual" / name).write_text("\n".join(blocks), "utf-8")
    others = shutil.ignore_patterns("*.py", "__pycache__")
    shutil.copytree(tree / "examples", folder / "examples", ignore=others)
    del pages["architecture.md"]  # it names folders, for contributors
    write(folder / "python.json", python_names("\n".join(pages.values())))
    write(folder / "shell.json", shell_flags())
    saved = Window(("-M", str(tree))).call(save_documents, folder=folder)
    assert tree in Path(saved["from"]).parents and tree in Path(coaxind.__file__).parents
    write(folder / "workbench.json", saved["kinds"] | {"commands": saved["commands"]})
    for name, objects in saved["documents"].items():
        write(folder / f"{name}.json", objects)


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
