"""Solids, cores and magnets that move and warm, against independent models and closed forms."""

import math
import pickle
import runpy

import numpy as np
import pytest
from scipy import integrate

import coaxind as ci
from coaxind import Section
from motion_cases import thomson

MU0 = 4e-7 * math.pi

# From models of up to 1,080 uniform rings, extrapolated to infinitely many; good to 3e-5.
TIMES = [1e-4, 2e-4, 3e-4, 5e-4, 1e-3, 2e-3]
THOMSON = {
    "cold": {
        "current": [6169.282, 8705.492, 8201.258, 4067.363, -3608.159, 2366.09],
        "gap": [0.002046134, 0.002501674, 0.003641596, 0.007151928, 0.01685351, 0.03772166],
        "velocity": [1.674972, 7.964048, 14.44187, 19.10018, 20.08317, 21.00229],
        "force": [21187.32, 36677.02, 25436.97, 2279.48, 2108.411, 1.230529],
        "heat": 146.2842,
        "rise": 1.277468,
    },
    "foil_cold": {
        "current": [8259.361, 12469.29, 14093.96, 13333.41, 3522.511, -4640.342],
        "gap": [0.002013494, 0.002140852, 0.002472925, 0.003667532, 0.007186797, 0.01389028],
        "velocity": [0.48, 2.230045, 4.390533, 7.069643, 6.392997, 7.208286],
        "force": [35228.82, 64269.48, 60837.73, 18595.96, -6550.121, 16.17099],
        "heat": 1181.641,
        "rise": 96.74078,
    },
    "foil_hot": {
        "current": [8239.176, 12307.32, 13784.12, 13217.46, 3921.873, -5060.817],
        "gap": [0.002013467, 0.002139108, 0.00245901, 0.003567931, 0.006726852, 0.01257106],
        "velocity": [0.4783083, 2.181548, 4.176321, 6.458782, 5.657061, 6.212897],
        "force": [34961.49, 61192.12, 54376.76, 14626.18, -6633.86, -439.8082],
        "heat": 1143.734,
        "rise": 93.63732,
    },
}
TEAM_TIMES = [0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 1, 1.7]
TEAM_GAP = [
    0.008129381,
    0.01645498,
    0.01724514,
    0.006566719,
    0.01244121,
    0.008545496,
    0.01051387,
    0.01151009,
    0.0110131,
]
TEAM_VELOCITY = [
    0.2281256,
    0.1877832,
    -0.1871467,
    -0.1787748,
    0.1440602,
    -0.1600034,
    0.03127337,
    -0.03586249,
    -0.04497907,
]


def apart(found, expected):
    return np.abs(np.subtract(found, expected)).max() / np.abs(expected).max()


@pytest.mark.parametrize("case", THOMSON)
def test_a_thomson_actuator_throws_its_disc_as_the_ring_models_say(case):
    pulse, expected = thomson(case).transient(TIMES), THOMSON[case]
    found = {
        "current": pulse.current["Coil"],
        "gap": pulse.position["Disc"] + 0.002,
        "velocity": pulse.velocity["Disc"],
        "force": pulse.force["Disc"],
        "heat": pulse.heat["Disc"],
    }
    if case == "foil_hot":
        found["rise"] = pulse.temperature["Disc"][-1]
        assert pulse.temperature_map("Disc")[:, 2].max() == pulse.peak_temperature["Disc"][-1]
    assert max(apart(found[key], expected[key]) for key in found) < pulse.solid_error < 1e-3
    assert pulse.energy.imbalance < 1e-5
    assert pulse.efficiency == pytest.approx(pulse.energy.kinetic / pulse.energy.initial)
    forces = pulse.axial_forces()
    assert apart(forces["Disc"], expected["force"]) < 1e-3
    assert apart(-forces["Coil"], expected["force"]) < 1e-3


def test_the_disc_of_team_28_lifts_off_and_settles(root):
    example = runpy.run_path(str(root / "examples" / "team_28.py"))
    measured = np.array(example["MEASURED_MM"].split(), float) / 1e3
    measured_at = example["MEASURED_EVERY"] * np.arange(len(measured))
    pulse = example["levitation"]().transient(np.union1d(TEAM_TIMES, measured_at))
    gap, modelled = pulse.position["Disc"] + 0.0038, np.isin(pulse.time, TEAM_TIMES)
    assert apart(gap[modelled], TEAM_GAP) < pulse.solid_error < 1e-3
    assert apart(pulse.velocity["Disc"][modelled], TEAM_VELOCITY) < pulse.solid_error
    assert np.sqrt(np.mean((np.interp(measured_at, pulse.time, gap) - measured) ** 2)) < 1e-3
    assert pulse.energy.imbalance < 1e-5
    assert not pulse.impacts


def test_the_state_of_an_instant_has_the_bodies_where_they_are():
    pulse = thomson("cold").transient(4e-4, 5, probes=[(0.02, 0.02)], solid_tolerance=1e-2)
    pulse = pickle.loads(pickle.dumps(pulse))
    state, lift = pulse.state(3e-4), pulse.position["Disc"][3]
    assert state.model["Disc"].sections[0].bounds[2] == pytest.approx(0.002 + lift)
    assert state.field(0.02, 0.02).bz == pytest.approx(pulse.probe_field.bz[3, 0], rel=1e-4)
    # The force again, as J × B of the coil alone, summed over the cells.
    density = state.current_density()
    own = np.array(density.bodies) == "Disc"
    (r, z), areas = density.centres[own].T, np.array([s.area for s in density.sections])[own]
    br = ci.Model([pulse.model["Coil"]]).field([pulse.current["Coil"][3]], r, z, 1e-3).br
    lorentz = -2 * np.pi * np.sum(r * areas * density.values[own] * br)
    assert lorentz == pytest.approx(pulse.force["Disc"][3], rel=2e-2)
    assert pulse.current_density(pulse.time).values[3] == pytest.approx(density.values)


COIL = ci.Conductor("Coil", Section.rectangle(0.01, 0.03, -0.004, 0), 20, resistance=0.01)
TURN = ci.Conductor("Coil", Section.rectangle(0.01, 0.03, -0.004, 0), 1, 1.7e-8, solid=True)
DISC = ci.Conductor("Disc", Section.rectangle(0, 0.03, 0.004, 0.007), 1, 2.8e-8, True, closed=True)
PLATE = ci.Core("Plate", Section.rectangle(0, 0.035, -0.01, -0.006), 50)
STEEL = ci.Core("Disc", Section.rectangle(0, 0.03, 0.004, 0.007), 30, 5e-7)


@pytest.mark.parametrize(
    "bodies", [[TURN, DISC], [COIL, DISC, PLATE], [COIL, STEEL]], ids=["solids", "ferrite", "steel"]
)
def test_a_body_carried_elsewhere_feels_what_it_would_if_it_stood_there(bodies):
    """It coasts to a stop before the bank fires, and is too heavy to leave it."""

    def discharge(model, *, free):
        circuit = ci.Circuit(model)
        circuit.connect("Coil", 1, 0)
        circuit.bank("Bank", 1, 0, 2e-3, 100, close=1e-3, resistance=0.01, inductance=1e-6)
        if free:
            circuit.free("Disc", 1e6, stops=(0, 0.003), velocity=3.1)
        return circuit.transient(1.6e-3, 65, probes=[(0.04, 0.0)], solid_tolerance=5e-3)

    moved = discharge(ci.Model(bodies), free=True)
    still = discharge(ci.Model(bodies).moved("Disc", 0.003), free=False)
    allowed = moved.solid_error + still.solid_error
    assert allowed < 1e-2
    assert apart(moved.current["Coil"], still.current["Coil"]) < allowed
    assert apart(moved.force["Disc"], still.axial_forces()["Disc"]) < allowed
    assert apart(moved.axial_forces()["Coil"], still.axial_forces()["Coil"]) < allowed
    assert apart(moved.probe_field.bz, still.probe_field.bz) < allowed
    assert moved.heat["Disc"] == pytest.approx(still.heat["Disc"], rel=allowed)
    assert apart(*(each.field(0.02, 0.02, 1.2e-3).flux for each in (moved, still))) < 2e-2


def test_a_magnet_sinks_through_a_tube_at_the_speed_that_its_field_sets():
    """So slowly that the eddy currents' own field is nothing: the drag is v ∫ σ Br² dV."""
    magnet = ci.Core("Magnet", Section.rectangle(0, 0.004, 0.004, 0.01), 1, remanence=1.2)
    wall = Section.rectangle(0.007, 0.008, -0.025, 0.025)
    tube = ci.Conductor("Tube", wall, 1, 1.7e-8, solid=True, closed=True)
    circuit = ci.Circuit(ci.Model([tube, magnet]))
    circuit.free("Magnet", 1e-3, gravity=9.81, stops=(-0.012, 0))
    fall = circuit.transient(0.1, 11, solid_tolerance=1e-2)
    sheet = Section.sheet((0.004, 0.004), (0.004, 0.01))
    r, z = np.meshgrid(np.linspace(0.007, 0.008, 5), np.linspace(-0.025, 0.025, 101))
    alike = ci.Model([ci.Conductor("Sheet", sheet)]).moved("Sheet", fall.position["Magnet"][-1])
    power = 2 * np.pi * r * alike.field([1.2 * 0.006 / MU0], r, z).br ** 2 / 1.7e-8
    drag = integrate.simpson(integrate.simpson(power, x=r[0]), x=z[:, 0])
    speed = 9.81e-3 / drag * -math.expm1(-0.1 * drag / 1e-3)
    assert -fall.velocity["Magnet"][-1] == pytest.approx(speed, rel=5e-3)
    assert fall.energy.imbalance < 1e-5


def test_a_magnet_comes_to_float_where_the_static_force_carries_it():
    lower = ci.Core("Lower", Section.rectangle(0, 0.005, 0, 0.005), 1.05, remanence=1.2)
    upper = ci.Core("Upper", Section.rectangle(0, 0.005, 0.02, 0.025), 1.05, remanence=-1.2)
    model = ci.Model([lower, upper])
    circuit = ci.Circuit(model)
    circuit.free("Upper", 0.1, gravity=9.81, damping=5)
    rest = circuit.transient(1, 3).position["Upper"][-1]
    assert model.moved("Upper", rest).axial_forces([])[1] == pytest.approx(0.981, rel=1e-3)


def test_a_recoiling_coil_and_its_disc_part_as_one_body_of_their_reduced_mass():
    both = thomson("cold", free=False)
    both.free("Disc", 0.75)
    both.free("Coil", 1.5)
    pulse = both.transient(TIMES)
    gap = 0.002 + pulse.position["Disc"] - pulse.position["Coil"]
    assert apart(gap, THOMSON["cold"]["gap"]) < 1e-3
    assert pulse.velocity["Disc"] == pytest.approx(-2 * pulse.velocity["Coil"], rel=1e-5)


def test_a_solid_that_stands_still_warms_point_by_point():
    """A slow current in a washer falls as 1/r, so the rise falls as 1/r²."""
    circuit = ci.Circuit(ci.Model([TURN]))
    circuit.connect("Coil", 1, 0)
    circuit.current_source("I", 1, 0, ci.Table([0, 1], [0, 1e3]))
    circuit.warm("Coil", 3.45e6, 0)
    r, _, rise = circuit.transient(1, 3).temperature_map("Coil").T
    density = 1e3 / (0.004 * math.log(3) * r)
    assert rise == pytest.approx(1.7e-8 * density**2 / 3 / 3.45e6, rel=5e-3)


@pytest.mark.parametrize("calls", [1, 20, 60])
def test_a_shot_reports_rising_progress_and_can_be_cancelled_at_any_stage(calls):
    told = []

    def progress(done):
        told.append(done)
        if len(told) == calls:
            raise ci.Cancelled

    with pytest.raises(ci.Cancelled):
        thomson("foil_cold").transient(2e-3, progress=progress)
    assert told == sorted(told) and told[-1] < 1
