import csv
import pickle
import shlex

import numpy as np
import pytest

import coaxind as ci
from coaxind.cli import main
from coaxind.sweep import sweep
from contour_reference import slow_mutual
from iron_cases import YOKE

S = ci.Section
LOWER, RING, UPPER = S.rectangle(1, 2, -1, 0), S.rectangle(0.4, 1, 0, 0.2), S.circle(1.5, 2, 0.2)
MODEL = ci.Model(
    [ci.Conductor("=Lower", LOWER, 3), ci.Conductor("Ring", RING, -2), ci.Conductor("Upper", UPPER)]
)


@pytest.mark.filterwarnings("error")
def test_each_shift_gives_the_values_of_an_independent_inductance():
    shifts = np.linspace(-2, 3, 70)
    found = sweep(MODEL, "Ring", shifts, [5, 7, -11], 1e-6)
    assert found.others == ("=Lower", "Upper")
    turns = -2 * np.array([3, 1])
    own = (
        4 * slow_mutual(RING, RING) * np.array([9, 1]) * [slow_mutual(s, s) for s in (LOWER, UPPER)]
    )
    for row in (0, 25, 69):
        below, mutual, above = (
            turns * [slow_mutual(RING.moved(shifts[row] + h), s) for s in (LOWER, UPPER)]
            for h in (-1e-4, 0, 1e-4)
        )
        gradient = (above - below) / 2e-4
        assert found.mutual[row] == pytest.approx(mutual, rel=1e-6, abs=0)
        assert found.coupling[row] == pytest.approx(mutual / np.sqrt(own), rel=1e-6, abs=0)
        assert found.gradient[row] == pytest.approx(gradient, rel=1e-6, abs=0)
        assert found.force[row] == pytest.approx(7 * gradient @ [5, -11], rel=1e-6, abs=0)


def test_a_sweep_saves_as_a_table_and_pickles(tmp_path):
    found = sweep(MODEL, "Ring", [0, 0.5], {"Ring": 1, "Upper": 2})
    pickle.loads(pickle.dumps(found)).save(tmp_path / "sweep.csv")
    rows = list(csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines()))
    assert [float(row["Shift [m]"]) for row in rows] == [0, 0.5]
    assert float(rows[1]["Force [N]"]) == found.force[1]
    assert float(rows[1]["M =Lower [H]"]) == found.mutual[1, 0]
    assert float(rows[0]["k Upper"]) == found.coupling[0, 1]
    assert float(rows[0]["dM/dz Upper [H/m]"]) == found.gradient[0, 1]
    assert not found.mutual.flags.writeable


def test_without_currents_there_is_no_force():
    found = sweep(MODEL, "Ring", 0.1)
    assert found.force is None and "Force [N]" not in found.table()[0]
    assert not sweep(MODEL, "Ring", 0.1, {"Ring": 1}).force.any()


def test_passing_through_another_conductor_warns_but_touching_does_not():
    with pytest.warns(ci.CoaxindWarning, match='overlaps "=Lower" at the shift -2 m.* 2 of the 4'):
        sweep(MODEL, "Upper", [0, -1.8, -2, -2.5])


def test_progress_can_cancel():
    def stop(done):
        if done:
            raise ci.Cancelled

    with pytest.raises(ci.Cancelled):
        sweep(MODEL, "Upper", np.linspace(0, 1, 200), progress=stop)


@pytest.mark.parametrize(
    ("model", "name", "shifts", "message"),
    [
        (MODEL, "ring", [0], 'no "ring"'),
        (MODEL, "Ring", [], "shifts must be"),
        (MODEL, "Ring", [0, np.nan], "shifts must be"),
        (MODEL, "Ring", [[0, 1]], "shifts must be"),
        (MODEL, "Ring", "far", "shifts must be"),
        (MODEL, "Ring", np.zeros(100_001), "at most 100,000"),
        (ci.Model(MODEL.conductors[1:2]), "Ring", [0], "only conductor"),
    ],
)
def test_bad_input_is_named(model, name, shifts, message):
    with pytest.raises(ci.CoaxindError, match=message):
        sweep(model, name, shifts)


PAD = ci.Conductor("Pad", S.rectangle(0.01, 0.022, -0.001, 0), 10)
PHONE = ci.Conductor("Phone", S.rectangle(0.008, 0.016, 0.007, 0.008), 14)
PADS = ci.Model([PAD, PHONE])


@pytest.mark.filterwarnings("error")
def test_an_offset_gives_the_values_of_neumanns_integral():
    found = PADS.sweep("Phone", [-0.012, 0, 0.012], [2, 3], 1e-6, along="y")
    own = [n * n * slow_mutual(c.sections[0], c.sections[0]) for c, n in ((PAD, 10), (PHONE, 14))]
    centred = 140 * slow_mutual(PAD.sections[0], PHONE.sections[0])
    assert found.mutual[:, 0] == pytest.approx([9.491149e-7, centred, 9.491149e-7], rel=1e-6)
    assert found.coupling == pytest.approx(found.mutual / np.sqrt(np.prod(own)), rel=1e-6)
    assert found.force == pytest.approx(6 * 8.181936e-5 * np.array([1, 0, -1]), abs=1e-9)


def test_a_small_loop_that_tilts_follows_the_cosine():
    rings = [ci.Conductor(n, S.circle(r, 0.3, 1e-6)) for n, r in (("Big", 1.0), ("Small", 1e-3))]
    angles, most = np.radians([0, 30, 90, 180]), 2e-7 * np.pi**2 * 1e-6
    found = ci.Model(rings).sweep("Small", angles, [2, 3], along="tilt x")
    assert found.mutual[:, 0] == pytest.approx(most * np.cos(angles), abs=1e-4 * most)
    assert found.force == pytest.approx(-6 * most * np.sin(angles), abs=6e-4 * most)
    header, rows = found.table()
    assert header[:2] == ["Tilt about x [deg]", "Torque [N·m]"] and rows[1][0] == pytest.approx(30)


@pytest.mark.parametrize("along", ["z", "x", "tilt y"])
def test_the_load_on_all_that_moves_is_the_reaction_to_that_on_the_rest(along):
    rider = ci.Conductor("Rider", S.circle(0.005, 0.012, 0.001), 9)
    if along != "z":
        rider = rider.placed((0.002, 0.001, 0), (0.1, 0.2, 1))
    model, currents = ci.Model([PAD, PHONE, rider]), [2, 3, -5]
    found = model.sweep("Phone", [0.004], currents, 1e-6, along=along, carrying=["Rider"])
    # Moving the pad the other way is the same, and for a tilt it is the same about any one point.
    if along == "tilt y":
        turn = np.array([np.sin(-0.004), 0, np.cos(0.004)])
        pad = PAD.placed(np.array(PHONE.centre) - PHONE.centre[2] * turn, turn)
        loads = model.with_bodies([pad]).forces(currents)
        arm = np.subtract(pad.centre, PHONE.centre)
        reaction = (loads.torque[0] + np.cross(arm, loads.force[0]))[1]
    else:
        axis = "xyz".index(along)
        reaction = (
            model.with_bodies([PAD.placed(-0.004 * np.eye(3)[axis])])
            .forces(currents)
            .force[0, axis]
        )
    assert found.others == ("Pad",) and found.force[0] == pytest.approx(-reaction, rel=1e-5)


@pytest.mark.parametrize("along", ["z", "x"])
def test_helices_keep_their_pitch_in_a_sweep(along):
    coils = [
        ci.Conductor.helix(n, (0.015, z), (0.015, z + 0.03), 3, 5e-4)
        for n, z in (("A", 0), ("B", 0.04))
    ]
    ring = ci.Conductor("Ring", S.circle(0.025, 0.01, 1e-6))
    model = ci.Model([*coils, ring])
    found = model.sweep("A", [0, 0.003], along=along)
    there = model.with_bodies([coils[0].placed(0.003 * np.eye(3)["xyz".index(along)])]).inductance()
    assert found.mutual[0, 1] == pytest.approx(4.753055e-8, rel=1e-3)  # Neumann's integral
    assert found.coupling[1] == pytest.approx(there.coupling[0, 1:], rel=2e-4)


def test_sliding_through_another_winding_is_noted_in_the_file(tmp_path):
    with pytest.warns(ci.CoaxindWarning, match='overlaps "Pad" at the shift 0.01 m.* 1 of the 2'):
        found = PADS.moved("Phone", -0.0075).sweep("Phone", [0.01, 0.05], None, 0.05, along="x")
    found.save(tmp_path / "sweep.csv")
    assert "overlaps" in (tmp_path / "sweep.csv").read_text()


def test_the_shell_tilts_in_degrees_and_plots(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    PADS.moved("Phone", 0.02).save("m.json")
    command = "sweep m.json --move Phone --along tilt-y --shifts 0:180:3 -o s.csv --plot s.png"
    assert not main(shlex.split(command))
    mutual = np.loadtxt("s.csv", delimiter=",", skiprows=1)[:, 1]
    centred = 140 * slow_mutual(PAD.sections[0], PHONE.sections[0].moved(0.02))
    assert mutual == pytest.approx(centred * np.array([1, 0, -1]), abs=1e-4 * centred)
    assert (tmp_path / "s.png").stat().st_size


@pytest.mark.parametrize(
    ("extra", "arguments", "message"),
    [
        ([], {"along": "r"}, 'along one of "z", "x"'),
        ([], {"along": "tilt x", "shifts": [30]}, "Give radians"),
        ([], {"carrying": ["Pad"]}, "carries all the other bodies"),
        ([], {"carrying": ["Plate"]}, 'no "Plate"'),
        ([ci.Core("Plate", S.rectangle(0, 0.02, 0.01, 0.011), 900)], {"along": "x"}, "up to 3 mm"),
        ([ci.Core("Plate", S.rectangle(0, 0.02, 0.01, 0.011), 900)], {}, 'runs into "Plate"'),
    ],
)
def test_a_motion_that_cannot_be_is_named(extra, arguments, message):
    with pytest.raises(ci.CoaxindError, match=message):
        ci.Model([PAD, PHONE, *extra]).sweep("Phone", **{"shifts": [0, 0.003]} | arguments)


SOLENOID = ci.Model(
    [
        ci.Conductor("Coil", S.rectangle(0.008, 0.016, 0.006, 0.034), 500),
        ci.Core("Yoke", S.polygon(1e-3 * np.array(YOKE)), 1000),
        ci.Core("Plunger", S.rectangle(0, 0.006, 0.017, 0.05), 1000, saturation=1.5),
    ]
)


@pytest.mark.filterwarnings("error")
def test_a_plunger_does_the_work_that_its_inductance_gains(tmp_path):
    nodes, weights = np.polynomial.legendre.leggauss(3)
    found = SOLENOID.sweep("Plunger", [0, 0.001, *(0.0005 * (nodes + 1))], [1])
    # The first position by finite elements of order 9, with the air meshed.
    assert found.inductance[0, 0] == pytest.approx(0.02586987, rel=1e-4)
    assert found.flux[0, 0] == pytest.approx(0.02586987, rel=1e-4)
    assert found.force[0] == pytest.approx(-3.766323, rel=1e-4)
    gained = (found.inductance[1, 0] - found.inductance[0, 0]) / 2
    assert 0.0005 * weights @ found.force[2:] == pytest.approx(gained, rel=1e-3)
    assert found.table()[0] == ["Shift [m]", "Force [N]", "L Coil [H]", "Flux Coil [Wb]"]
    panels = [axes.get_ylabel().split(" [")[0] for axes in ci.plots.plot_sweep(found).axes]
    assert panels == ["Self inductance", "Flux linkage", "Force along z"]


def test_saturation_along_a_sweep_is_warned_of_once():
    with pytest.warns(ci.CoaxindWarning) as caught:
        SOLENOID.sweep("Plunger", [0, -0.001], [10], 1e-2)
    assert ['in "Plunger" at the shift -0.001 m' in str(w.message) for w in caught] == [True]


def test_a_saturating_core_is_swept_at_the_currents_or_says_that_it_has_none():
    coil = ci.Conductor("Coil", S.rectangle(0.006, 0.01, -0.01, 0.01), 400)
    steel = ci.BHCurve([100, 300, 1000, 10_000, 100_000], [0.5, 1.1, 1.45, 1.8, 2.0])
    model = ci.Model([coil, ci.Core("Rod", S.rectangle(0, 0.005, 0, 0.03), steel)])
    with pytest.warns(ci.CoaxindWarning, match='"Rod" can saturate.*at zero current'):
        idle = model.sweep("Rod", [0], tolerance=1e-2)
    driven = model.sweep("Rod", [0], [200], 1e-2)
    air = ci.Model([coil]).inductance().matrix[0, 0]
    assert air * 0.99 < driven.inductance[0, 0] < 1.2 * air  # the rod is saturated
    linear = ci.Model([coil, ci.Core("Rod", model["Rod"].sections, 4000)]).inductance(1e-3)
    assert idle.inductance[0, 0] == pytest.approx(linear.matrix[0, 0], rel=1e-2)


def test_a_coil_that_carries_its_plate_is_the_other_pad_moved_back():
    plates = [
        ci.Core(n, S.rectangle(0, 0.025, z, z + 0.001), 900)
        for n, z in (("P", -0.0025), ("Q", 0.0085))
    ]
    model = ci.Model([PAD, PHONE, *plates])
    found = model.sweep("Phone", [0.002], [2, 3], 1e-3, carrying=["Q"])
    there = model.moved("Pad", -0.002).moved("P", -0.002)
    assert found.others == ("Pad",) and found.gradient is None
    assert found.coupling[0, 0] == pytest.approx(there.inductance().coupling[0, 1], rel=2e-3)
    assert found.force[0] == pytest.approx(-there.axial_forces([2, 3])[[0, 2]].sum(), rel=2e-3)
    assert model.sweep("Q", [0.002], None, 1e-2).others == ("Pad with Phone",)


def test_two_distant_magnets_pull_as_dipoles_with_no_current():
    cylinder = S.rectangle(0, 0.001, -0.000866, 0.000866)  # this length has no octupole
    model = ci.Model(
        [ci.Core(n, cylinder.moved(z), 1, remanence=1.2) for n, z in (("A", 0), ("B", 0.008))]
    )
    mu0, found = 4e-7 * np.pi, model.sweep("B", [0.002], tolerance=1e-4)
    moment = 1.2 / mu0 * np.pi * 1e-6 * 0.001732
    assert found.force[0] == pytest.approx(-3 * mu0 * moment**2 / (2 * np.pi * 0.01**4), rel=5e-3)
    assert found.table()[0] == ["Shift [m]", "Force [N]"] and ci.plots.plot_sweep(found).axes
