"""Programs written against a release keep working: its names, arguments and flags are all here."""

from importlib.util import find_spec

import pytest

from released.surface import (
    RELEASES,
    find,
    members,
    parameters,
    recorded,
    same_default,
    shell_flags,
)

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)

# What 0.1.0 took as **options, which its record cannot show.
SOLVING = "ports frequency solid_tolerance reuse progress"
EXPORTING = f"{SOLVING} resistance resistivity modes bench frequencies table imas_version"
OPTIONS = {
    "coaxind:Model.network": SOLVING,
    "coaxind:Model.impedance": "tolerance solid_tolerance progress",
    "coaxind:Model.export": EXPORTING,
    "coaxind.formats:export": EXPORTING,
}


def broken(path, promised):
    owner, _, member = path.rpartition(".")
    if ":" in owner and promised is None:
        return [] if member in members(find(owner)) else ["is gone"]
    try:
        found = find(path)
    except (AttributeError, ImportError):
        return ["is gone"]
    return [] if promised is None else list(changes(promised, parameters(found)))


def changes(promised, present):
    for place, (name, by_position, default) in enumerate(promised):
        now = next((each for each in present if each[0] == name), None)
        if now is None:
            yield f"lost {name}"
        elif by_position and not (now[1] and present.index(now) == place):
            yield f"moved {name}"
        elif default is not None and not same_default(name, default, now[2]):
            yield f"changed the default of {name} from {default} to {now[2]}"
    old = [name for name, _, _ in promised]
    yield from (f"requires {n}" for n, _, default in present if n not in old and default is None)


@each_release
@pytest.mark.parametrize("package", ["coaxind", "coaxind_wb"])
def test_names_and_arguments_stay(release, package, require):
    require(package == "coaxind" or find_spec("freecad"), "the workbench needs FreeCAD")
    faults = [
        f"{path} {fault}"
        for path, promised in recorded(release, "python").items()
        if path.split(":")[0].split(".")[0] == package
        for fault in broken(path, promised)
    ]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("path", OPTIONS)
def test_options_are_named_parameters(path):
    assert set(OPTIONS[path].split()) <= {name for name, _, _ in parameters(find(path))}


@each_release
def test_shell_flags_stay(release):
    promised, present, faults = recorded(release, "shell"), shell_flags(), []
    wider = [(None, "?"), (None, "+"), (None, "*"), ("+", "*")]
    for flag, old in promised.items():
        new = present.get(flag)
        if not (
            new
            and (new["nargs"] == old["nargs"] or (old["nargs"], new["nargs"]) in wider)
            and new["required"] <= old["required"]
            and same_default(flag, old["default"], new["default"])
            and (not new["choices"] or set(new["choices"]) >= set(old["choices"] or [None]))
        ):
            faults.append(f"{flag} was {old}, and is {new}")
    for flag in present.keys() - promised.keys():
        if present[flag]["required"] and f"{flag.rpartition(' ')[0]} -h" in promised:
            faults.append(f"{flag} is newly required")
    assert not faults, "\n".join(faults)


def test_each_kind_of_break_is_seen():
    old = [["a", True, None], ["b", True, "1"]]
    assert list(changes(old, [*old, ["c", False, "0"]])) == []
    assert list(changes(old, old[::-1])) == ["moved a", "moved b"]
    assert list(changes(old, [old[0], ["c", True, None]])) == ["lost b", "requires c"]
    assert "default of b" in next(changes(old, [old[0], ["b", True, "2"]]))
    assert broken("coaxind:Model.absent", None) == broken("coaxind:absent", []) == ["is gone"]
