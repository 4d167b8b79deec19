"""Imports point one way, down the lists in docs/architecture.md."""

import ast
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = {"coaxind": ROOT / "core", "coaxind_wb": ROOT}
LAYERS = {
    "coaxind": "__main__ cli sweep model formats plots design circuit response statics induced "
    "wound meander force field inductance parts kernels geometry output parallel blas_threads "
    "checks errors constants",
    "coaxind_wb": "gui examples api studies opening objects shapes dependencies",
}
# Users import these for functions that give or take a Model. No module under the model may.
ABOVE_MODEL = {
    ("coaxind", "formats", "__init__"),
    ("coaxind", "force", "__init__"),
    ("coaxind", "field", "__init__"),
}
WINDOW = {"FreeCADGui", "PySide", "PySide2", "PySide6", "pivy"}
FREECAD = {"FreeCAD", "freecad", "Part", "Sketcher", "Materials", "coaxind_wb"}


def imports(package):
    """(importer, imported), with names as tuples of their parts."""
    for file in (FOLDERS[package] / package).rglob("*.py"):
        module = file.relative_to(FOLDERS[package]).with_suffix("").parts
        tree = ast.parse(file.read_text("utf-8"))
        for node in ast.walk(tree):
            if not isinstance(node, ast.Import | ast.ImportFrom):
                continue
            base = module[: -node.level] if getattr(node, "level", 0) else ()
            base += tuple(node.module.split(".")) if getattr(node, "module", None) else ()
            for alias in node.names:
                yield module, base + tuple(alias.name.split("."))


@pytest.mark.parametrize("package", LAYERS)
def test_no_layer_imports_one_above_it(package):
    layers = ["__init__", *LAYERS[package].split()]
    upward = [
        (module, target)
        for module, target in imports(package)
        if target[0] == package
        and target[1:2] in [(layer,) for layer in layers[: layers.index(module[1])]]
        and module not in ABOVE_MODEL
    ]
    assert upward == []


def test_nothing_under_the_model_uses_what_stands_above_it():
    packages = {module[:-1] for module in ABOVE_MODEL}
    used = [
        (module, target)
        for module, target in imports("coaxind")
        if module[1] not in ("__init__", "cli")
        and target[:2] in packages
        and not any(
            (ROOT / "core").joinpath(*target[:3]).with_suffix(end).exists() for end in ("", ".py")
        )
    ]
    assert used == []


def test_no_folder_grows_far_past_twenty_files():
    files = [file for package in FOLDERS for file in (FOLDERS[package] / package).rglob("*.py")]
    counts = Counter(file.parent for file in files if file.name != "__init__.py")
    assert [folder for folder, count in counts.items() if count > 22] == []


def test_the_core_leaves_freecad_to_the_workbench():
    found = {(m, t[0]) for m, t in imports("coaxind") if t[0] in FREECAD | WINDOW}
    assert found == {(("coaxind", "formats", "cad"), "coaxind_wb")}  # to read CAD files


def test_only_the_gui_needs_a_window():
    assert {m[1] for m, t in imports("coaxind_wb") if t[0] in WINDOW} == {"gui"}
