"""Documents that a release saved from its window open whole, and compute the same numbers."""

import shutil
from importlib.util import find_spec

import numpy as np
import pytest

from released.surface import RELEASES, class_of, find, plain, properties, recorded, same_default
from window import in_window

TEXTS = ("Status", "Warnings", "Columns")
ESTIMATES = ("RelativeError", "SolidError", "Imbalance")


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_properties_keep_their_types_defaults_and_choices(release, require):
    require(find_spec("freecad"), "the workbench needs FreeCAD")
    kinds = recorded(release, "workbench")
    for path in kinds.keys() - {"commands"}:
        present = {each.name: each for each in find(path).properties}
        for name, (kind, is_input, default) in kinds[path].items():
            assert present[name].kind == kind, (path, name)
            if kind == "Enumeration":  # a document holds the number of the choice
                assert present[name].default[: len(default)] == default, (path, name)
            elif is_input:
                assert not present[name].flags & 1, (path, name, "is read-only")
                assert same_default(name, default, plain(present[name].default)), (path, name)


def columns(values):
    names = values["Columns"][1]
    return dict(zip(names, np.reshape(values["Table"][1], (-1, len(names))).T, strict=True))


def assert_same(found, saved, tolerance, what):
    if np.asarray(saved, object).size and isinstance(np.ravel(np.asarray(saved, object))[0], float):
        floor = tolerance * np.nanmax(np.abs(np.append(saved, 0))) + 1e-15
        np.testing.assert_allclose(found, saved, rtol=0, atol=floor, err_msg=what)
    else:
        assert found == saved, what


def assert_whole(document, objects, tolerance, skipped=()):
    for name, saved in objects.items():
        obj = document.getObject(name)
        assert (obj.Label, obj.Visibility) == (saved["label"], saved["visible"]), name
        assert obj.isValid(), name
        if "proxy" not in saved:
            continue
        assert class_of(obj.Proxy) == saved["proxy"]
        assert class_of(obj.ViewObject.Proxy) == saved["view"]
        present = properties(obj)
        for key, (kind, value) in saved["properties"].items():
            assert present[key][0] == kind
            if key == "Table":  # later releases may add columns
                found = columns(present)
                for title, column in columns(saved["properties"]).items():
                    assert_same(found[title], column, tolerance, f"{name}: {title}")
            elif key not in skipped:
                assert_same(present[key][1], value, tolerance, f"{name}.{key}")


def reopen(name, folder, tolerance):
    import FreeCAD as App

    for release in RELEASES:
        objects = recorded(release, name)
        document = App.openDocument(shutil.copy(release / f"{name}.FCStd", folder))
        assert_whole(document, objects, 1e-9)
        for obj in document.Objects:
            obj.touch()
        document.recompute()
        assert_whole(document, objects, tolerance, TEXTS + ESTIMATES + ("Arrows",))
        for obj in document.Objects:
            assert getattr(obj, "Status", "Up to date") == "Up to date", obj.Name
            if hasattr(obj, "LinePoints"):
                assert obj.LinePoints and (obj.Shades or not obj.Study), obj.Name
        App.closeDocument(document.Name)


@in_window
def test_windings_circuits_probes_and_their_studies(tmp_path):
    reopen("steady", tmp_path, 5e-3)  # saved at a tolerance of 1e-3


@in_window
def test_a_solid_with_its_studies_and_field_views(tmp_path):
    reopen("eddy", tmp_path, 2e-2)  # saved at a solid tolerance of 1e-2


@in_window
def test_a_grid_and_its_sensor(tmp_path):
    reopen("meander", tmp_path, 1e-3)


@in_window
def test_the_commands_that_users_toolbars_name_stay():
    import FreeCADGui as Gui

    Gui.activateWorkbench("CoaxIndWorkbench")
    for release in RELEASES:
        assert set(recorded(release, "workbench")["commands"]) <= set(Gui.listCommands())
