"""Our IMAS files in imas-python, and its netCDF and HDF5 files in CoaxInd."""

import json
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

import coaxind as ci
from coaxind.formats.machines import imas_files

S = ci.Section
RELEASES = {3: "3.41.0", 4: "4.0.0"}
MODEL = ci.Model(
    [
        ci.Conductor("Four sides", S.polygon([(1, 0), (1.3, 0.1), (1.2, 0.4), (1, 0.2)]), -12),
        ci.Conductor("Box", S.rectangle(2, 2.1, 0, 0.3), 5, resistance=0.1),
        ci.Conductor("Tube", S.circle(3, 0, 0.1, 0.05), 2),
        ci.Conductor("Sheet", S.sheet((4, 0), (4.2, 1)), resistance=1e-3, closed=True),
        ci.Conductor("Wedge", S.polygon([(5, 0), (5.3, 0), (5, 0.4)]), resistance=2, closed=True),
    ]
)


@pytest.fixture(scope="module")
def imas(require):
    require(find_spec("imas"), "imas-python is not installed")
    import imas

    return imas


def fill(node, data):
    """imas-python refuses a name, a type or a shape that its dictionary does not have."""
    for key, value in data.items():
        if isinstance(value, dict):
            fill(node[key], value)
        elif isinstance(value, list) and isinstance(value[0], dict):
            node[key].resize(len(value))
            for item, content in zip(node[key], value, strict=True):
                fill(item, content)
        else:
            node[key] = value
    return node


def structures(imas, path, version):
    factory = imas.IDSFactory(RELEASES[version])
    data = json.loads(path.read_text())
    found = {name: fill(factory.new(name), content) for name, content in data.items()}
    for ids in found.values():
        ids.validate()
    return found


def stored(imas, found, address, version):
    with imas.DBEntry(address, "w", dd_version=RELEASES[version]) as entry:
        for ids in found.values():
            entry.put(ids)


def assert_same_machine(found):
    assert [(c.name, c.turns, c.resistance, c.closed) for c in found.conductors] == [
        (c.name, c.turns, c.resistance, c.closed) for c in MODEL.conductors
    ]
    for ours, theirs in zip(MODEL.conductors, found.conductors, strict=True):
        assert (
            ours.sections[0].to_shapely().hausdorff_distance(theirs.sections[0].to_shapely())
            < 1e-14
        )


@pytest.mark.parametrize(("written", "read"), [(3, 3), (4, 4), (3, 4), (4, 3)])
def test_both_versions_are_valid_and_survive_both_conversions(imas, tmp_path, written, read):
    MODEL.export(tmp_path / "x.imas.json", imas_version=written)
    found = structures(imas, tmp_path / "x.imas.json", written)
    coupling = found.pop("em_coupling")
    block = coupling.mutual_active_active if written == 3 else coupling.coupling_matrix[0].data
    assert np.array_equal(block, MODEL.inductance().matrix[:3, :3])
    found = {name: imas.convert_ids(ids, RELEASES[read]) for name, ids in found.items()}
    outline = found["pf_active"].coil[0].element[0].geometry.outline
    assert list(outline.r) == [1, 1.3, 1.2, 1] + [1] * (read == 4)
    stored(imas, found, str(tmp_path / "x.nc"), read)
    assert_same_machine(ci.load(tmp_path / "x.nc"))


@pytest.mark.parametrize("version", [3, 4])
def test_a_circuit_of_parallel_coils_is_valid(imas, tmp_path, version):
    model = ci.Model(MODEL.conductors, [ci.Group("Both", {"Box": 1, "Tube": -1}, parallel=True)])
    model.export(tmp_path / "x.imas.json", imas_version=version)
    [circuit] = structures(imas, tmp_path / "x.imas.json", version)["pf_active"].circuit
    assert circuit.connections.shape == (2, 8 if version == 3 else 4)
    with pytest.warns(ci.CoaxindWarning, match="circuit was not read"):
        ci.load(tmp_path / "x.imas.json")


def test_an_hdf5_entry_opens_by_its_folder_or_any_of_its_files(imas, tmp_path, monkeypatch):
    MODEL.export(tmp_path / "x.imas.json")
    found = structures(imas, tmp_path / "x.imas.json", 3)
    stored(imas, found, f"imas:hdf5?path={tmp_path / 'my entry'}", 3)
    for name in ("", "master.h5", "pf_active.h5"):
        assert_same_machine(ci.load(tmp_path / "my entry" / name))
    monkeypatch.setattr(imas_files, "MOST_NUMBERS", 100)
    with pytest.raises(ci.CoaxindError, match="limit of 100 numbers"):
        ci.load(tmp_path / "my entry")


def test_other_files_of_those_formats_get_a_cure(imas, tmp_path, monkeypatch):
    import netCDF4

    netCDF4.Dataset(tmp_path / "x.nc", "w").close()
    (tmp_path / "x.h5").write_bytes((tmp_path / "x.nc").read_bytes())
    with pytest.raises(ci.CoaxindError, match="imas-python cannot read this.*as JSON"):
        ci.load(tmp_path / "x.nc")
    with pytest.raises(ci.CoaxindError, match=r"master\.h5"):
        ci.load(tmp_path / "x.h5")
    monkeypatch.setitem(sys.modules, "imas", None)
    with pytest.raises(ci.CoaxindError, match="pip install.*imas-python"):
        ci.load(tmp_path / "x.nc")


def test_a_passive_loop_of_several_elements_with_no_turns_gets_a_warning(tmp_path):
    elements = [
        {"geometry": {"rectangle": {"r": r, "z": 0, "width": 0.1, "height": 0.1}}} for r in (1, 2)
    ]
    loops = [{"name": "Two", "element": elements}, {"name": "One", "element": elements[:1]}]
    Path(tmp_path, "x.json").write_text(json.dumps({"pf_passive": {"loop": loops}}))
    with pytest.warns(ci.CoaxindWarning, match=r'one turn, in series.*: "Two"\.$'):
        ci.load(tmp_path / "x.json")
