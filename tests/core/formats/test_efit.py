"""EFIT's mhdin.dat, against the IMAS twins in the OMAS package and against typed geometry."""

import tempfile
import warnings
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import coaxind as ci
from coaxind.formats.machines.namelist import namelists

S = ci.Section
MACHINE = """A title
 &IN3
 RF = 2*0.9, 1.6   ZF = .4 -4.d-1 0  ! two of them are a pair
 WF = 3*0.1  HF = 2*0.3 0.2  AF(3) = 45
 FCID = 1 1 2  FCTURN = 1 -0.5 1  TURNFC = 40 20  FCNAME = 'Pair  ' 'It''s/one'
 RE = 0.5 ZE = 0 WE = 0.1 HE = 1 ECID = 1 ECTURN = 7
 RVS = 1.2 ZVS = 0 WVS = 0.02 HVS = 0.2 AVS2 = 135 RSISVS = 2e-3
 /
RF = 'notes after the end are not read'
"""


@pytest.fixture
def load(tmp_path):
    def written_and_loaded(text):
        (tmp_path / "mhdin.dat").write_text(text)
        return ci.load(tmp_path / "mhdin.dat")

    return written_and_loaded


def assert_region(section, corners):
    assert section.to_shapely().hausdorff_distance(S.polygon(corners).to_shapely()) < 1e-14


@pytest.mark.filterwarnings("error::coaxind.CoaxindWarning")
def test_groups_turns_and_angles_are_efits(load):
    model = load(MACHINE)
    assert [(c.name, c.turns, c.resistance, c.closed) for c in model.conductors] == [
        ("Pair", (40, -20), None, False),
        ("It's/one", 20, None, False),
        ("E1", 7, None, False),
        ("V1", 1, 2e-3, True),
    ]
    tilted, leaning = model["It's/one"].sections[0], model["V1"].sections[0]
    assert_region(tilted, [(1.55, -0.15), (1.65, -0.05), (1.65, 0.15), (1.55, 0.05)])
    assert_region(leaning, [(1.29, -0.1), (1.31, -0.1), (1.11, 0.1), (1.09, 0.1)])


def test_older_files_give_their_geometry_in_rows_after_the_namelist(load):
    model = load(
        " $IN3 TURNFC=5,6 RSI=1.0 ECTURN=3 VSID=1 $\n"
        "0.900000E+000.400000E+000.100000E+000.300000E+00\n"
        "0.9 -0.4 0.1 0.3 0 0\n"
        "       0.5       0.0       0.1       1.0    1\n"
        "1.2 0 0.02 0.2 0 90\n".replace("TURNFC", "FCID=1,2 TURNFC")
    )
    assert [c.turns for c in model.conductors] == [5, 6, 3, 1]
    bounds = [c.sections[0].bounds for c in model.conductors]
    expected = [(0.85, 0.95, 0.25, 0.55), (0.85, 0.95, -0.55, -0.25), (0.45, 0.55, -0.5, 0.5)]
    np.testing.assert_allclose(bounds, [*expected, (1.19, 1.21, -0.1, 0.1)])


@pytest.mark.parametrize("name", ["d3d/181292", "iter/000002", "east", "nstxu/01152015Av1_0"])
@pytest.mark.filterwarnings("ignore::coaxind.CoaxindWarning")
def test_real_machines_have_the_conductors_of_their_imas_twins(require, name):
    require(spec := find_spec("omas"), "the machines come with the OMAS package")
    folder = Path(spec.origin).parent / "machine_mappings" / "support_files" / name
    ours, twin = (ci.load(folder / file) for file in ("mhdin.dat", "mhdin_ods.json"))

    def moments(conductor):
        """Turns, and sums over its sections that tell any change of shape or place."""
        corners = [np.array(section.outline) for section in conductor.sections]
        rows = [[1, *c.mean(axis=0), *(1e3 * np.cov(c.T).ravel())] for c in corners]
        return [conductor.closed, *(np.array(conductor.section_turns) @ rows)]

    left = np.array([moments(conductor) for conductor in twin.conductors])
    for conductor in ours.conductors:
        same = np.isclose(left, moments(conductor), rtol=1e-6, atol=1e-6).all(axis=1)
        assert same.any(), conductor.name
        left = np.delete(left, same.argmax(), axis=0)
    assert not len(left)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ZF = .4 -4.d-1 0", "ZF = .4 -.4", r"ZF\(3\) has no value"),
        ("40 20", "40", r"TURNFC\(2\) has no value"),
        ("WE = 0.1", "WE = wide", r'WE\(1\) is "wide"'),
        ("FCID = 1", "FCID = 0", r"FCID\(1\) is 0"),
        ("WF = 3*0.1", "WF = 0.1 5 0.1", r'"Pair" at RF\(2\).*crosses the axis'),
        ("3*0.1", "999999999*0.1", "limit of 100,000"),
        (" /\nRF = 'notes after the end are not read'", "", "&IN3 breaks off"),
        ("&IN3", "&IN5", "&IN3.* missing"),
    ],
)
def test_a_fault_is_named(load, old, new, message):
    with pytest.raises(ci.CoaxindError, match=message):
        load(MACHINE.replace(old, new))


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("&IN5 IECOIL=0 /", "E-coils were taken as placeholders"),
        ("&IN5 IVESEL=0 /", "IVESEL = 0"),
        ("&IN5 IACOIL=1 RACOIL=1.7 /", "RACOIL was not read"),
        ("&MACHINEIN nfcoil=2 /", "the first 2 were read"),
    ],
)
def test_what_is_left_out_is_named(load, more, message):
    with pytest.warns(ci.CoaxindWarning, match=message):
        load(MACHINE + more)


@given(
    st.lists(st.tuples(st.integers(1, 4), st.floats(-1e9, 1e9) | st.text("a/!,=' &")), max_size=6),
    st.sampled_from([",", " ", " , ", ",\n", " ! a / 'comment\n"]),
)
def test_any_array_comes_back_from_a_namelist(runs, separator):
    def written(value):
        return repr(value) if isinstance(value, float) else "'" + value.replace("'", "''") + "'"

    items = separator.join(f"{count}*{written(value)}" for count, value in runs)
    arrays = namelists(f"&in3 a={items} b(2)=1,,3/")["in3"].arrays
    assert arrays == {"a": [v for n, v in runs for _ in range(n)], "b": [None, 1, None, 3]}


@given(st.randoms(use_true_random=True))
def test_a_garbled_machine_gives_a_model_or_a_coaxind_error(random):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", ci.CoaxindWarning)
        for _ in range(20):
            letters = list(MACHINE)
            for _ in range(2):
                letters[random.randrange(len(letters))] = random.choice(
                    [*"',*/=(-9e0 \n", "", "e300"]
                )
            Path(folder, "mhdin.dat").write_text("".join(letters))
            try:
                assert ci.load(Path(folder, "mhdin.dat")).names
            except ci.CoaxindError as error:
                assert "mhdin.dat" in str(error)


def test_a_placeholder_across_the_axis_is_refused_until_it_has_no_turns(load):
    text = "&IN3 RF=1e-6 0.6 ZF=1 1 WF=151 0.2 HF=3 0.2 TURNFC=1 72 FCTURN={} 1 /"
    with pytest.raises(ci.CoaxindError, match=r"151 m by 3 m about r = 1e-06 m.*FCTURN to 0"):
        load(text.format(1))
    with pytest.warns(ci.CoaxindWarning, match='Skipped.*"F1"'):
        assert [(c.name, c.turns) for c in load(text.format(0)).conductors] == [("F2", 72)]
