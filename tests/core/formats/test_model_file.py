import json
import tempfile
from dataclasses import fields
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import coaxind as ci
from coaxind.formats import model_file, reading

SAMPLE = Path(__file__).parent / "samples" / "model-1.json"
S = ci.Section
MODEL = ci.Model(
    [
        ci.Conductor(
            "Катушка 1",
            [S.rectangle(0.1, 0.12, 0, 0.2), S.circle(0.3, 0.1, 0.01, 0.004)],
            [120, -2.5],
            1.7e-8,
            fill=0.6,
        ),
        ci.Conductor("Return", S.sheet((0.2, -0.3), (0.25, -0.2), 0.002), 8, resistance=0.25),
        ci.Conductor("Shunt", S.sheet((0.4, -0.1), (0.4, 0.1))),
        ci.Conductor(
            "Screen",
            S.polygon(
                [(0.5, 0), (0.6, 0), (0.6, 0.1), (0.5, 0.1)],
                [[(0.52, 0.02), (0.58, 0.02), (0.55, 0.08)]],
            ),
            resistivity=7.4e-7,
            solid=True,
            closed=True,
        ),
    ],
    [ci.Group("Pair", {"Return": -1, "Shunt": 1}, parallel=True, closed=True)],
)


def test_a_file_of_version_1_still_loads_and_every_field_survives_saving(tmp_path):
    assert ci.load(SAMPLE) == MODEL
    MODEL.save(tmp_path / "model.json")
    assert ci.load(tmp_path / "model.json") == MODEL


NEWER = [
    ci.Conductor("Litz", S.rectangle(0.1, 0.12, 0, 0.02), 9, 1.7e-8, strand_diameter=1e-4),
    ci.Conductor.helix(
        "Helix", (0.02, 0), (0.03, 0.04), -4.5, 0.001, left_handed=True, leads=([(0.1, 0, 0)], [])
    ),
    ci.Conductor("Aside", S.circle(0.05, 0, 0.002)).placed((0.01, 0, 0.2), (0.6, 0, 0.8)),
    ci.Core("Rod", S.rectangle(0, 0.005, 0, 0.05), 800, saturation=0.35),
    ci.Core("Yoke", S.rectangle(0, 0.2, -0.1, -0.08), ci.BHCurve([200, 1e4], [1, 1.8]), 1.4e-7),
    ci.Core("Magnet", S.rectangle(0.3, 0.31, 0, 0.01), 1.05, remanence=(-1.2, 0)),
]


def test_a_model_that_uses_nothing_new_is_written_exactly_as_the_first_release_wrote_it(tmp_path):
    MODEL.save(tmp_path / "model.json")
    assert (tmp_path / "model.json").read_bytes() == SAMPLE.read_bytes().replace(b"\r", b"")


def test_a_file_of_version_2_still_loads_with_its_notes():
    with pytest.warns(ci.CoaxindWarning, match="Cut at 30 degrees"):
        model = ci.load(SAMPLE.with_name("model-2.json"))
    assert model == ci.Model(NEWER) and model.notes == ("Cut at 30 degrees.",)


@pytest.mark.parametrize("body", NEWER, ids=lambda body: body.name)
def test_each_newer_kind_of_body_makes_version_2_and_survives_saving(tmp_path, body):
    model = ci.Model([*MODEL.conductors, body], MODEL.groups)
    model.save(tmp_path / "model.json")
    assert json.loads((tmp_path / "model.json").read_text("utf-8"))["version"] == 2
    assert ci.load(tmp_path / "model.json") == model


def test_the_file_has_a_key_for_every_field_of_a_body():
    keys = {
        ci.Conductor: model_file._CONDUCTOR_KEYS + model_file._NEWER_CONDUCTOR_KEYS,
        ci.Core: ["permeability", *model_file._CORE_KEYS],
    }
    for kind, stored in keys.items():
        assert {field.name for field in fields(kind)} == {"name", "sections", *stored}


def test_version_1_says_that_it_drops_the_notes(tmp_path):
    with pytest.warns(ci.CoaxindWarning, match="no place for notes.*Cut at 30"):
        ci.Model(MODEL.conductors, notes=["Cut at 30 degrees."]).save(tmp_path / "model.json")


@given(st.text(min_size=1).filter(str.strip), st.floats(1e-6, 1e3), st.floats(1e-9, 1e9))
def test_any_name_and_every_digit_survive_saving(name, r, turns):
    model = ci.Model([ci.Conductor(name, S.rectangle(r, 1.1 * r, -r / 3, r / 7), turns)])
    with tempfile.TemporaryDirectory() as folder:
        model.save(Path(folder, "model.json"))
        assert ci.load(Path(folder, "model.json")) == model


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 3', "version 3.*Update CoaxInd"),
        ('"version": 1', '"version": 0', "from 1 to 2"),
        ('"groups": [', '"cores": [], "groups": [', 'Version 1 has no "cores"'),
        ('"turns": 8.0', '"turn": 8.0', '"Return" has an unknown key "turn"'),
        ('"turns": 8.0', '"turns": 8.0, "turns": 9', '"turns" stands twice'),
        ('"turns": 8.0', '"turns": NaN', '"Return".*finite'),
        ('"solid": true', '"solid": "false"', '"Screen": "solid" must be true or false'),
        ('"radius": 0.01', '"radius": 1', '"Катушка 1", section 2.*crosses the axis'),
        ('"groups": [', '"groups": ', "broken or cut short at line"),
        ('"groups": [', '"groups": ' + "[" * 100_000, "nested deeper than the limit of 64"),
    ],
    ids=lambda text: text[:24],
)
def test_a_damaged_file_gets_the_place_and_the_cure(tmp_path, old, new, message):
    (tmp_path / "model.json").write_text(SAMPLE.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(ci.CoaxindError, match=message):
        ci.load(tmp_path / "model.json")


def test_a_file_over_the_limit_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.json", "wb") as file:
        file.truncate(reading.LARGEST_JSON + 1)
    with pytest.raises(ci.CoaxindError, match="limit of 200 MB"):
        ci.load(tmp_path / "huge.json")


def places(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


@pytest.mark.parametrize("sample", ["model-1.json", "model-2.json", "six-shapes.imas.json"])
@pytest.mark.filterwarnings("ignore::coaxind.CoaxindWarning")
def test_a_wrong_value_anywhere_in_json_gives_a_model_or_a_coaxind_error(tmp_path, sample):
    data = json.loads(SAMPLE.with_name(sample).read_text("utf-8"))
    refused = 0
    for node, key in list(places(data)):
        right = node[key]
        for node[key] in (None, "x", -1, 0, 1e308, True, [], [[1]], {"a": 1}):
            (tmp_path / sample).write_text(json.dumps(data))
            try:
                ci.load(tmp_path / sample)
            except ci.CoaxindError:
                refused += 1
        node[key] = right
    assert refused > 300
