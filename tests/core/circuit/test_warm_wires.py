"""Strands, pitch and leads in a winding that warms or moves."""

import math

import pytest

import coaxind as ci

RESISTIVITY, CAPACITY, AMPERES = 1.7e-8, 3.45e6, 1000
LEADS = [(0.13, 0, 0)], [(0, 0.13, 0.06)]
RING = ci.Conductor("Ring", ci.Section.circle(0.03, 0.1, 1e-3), resistance=1.0)

pytestmark = pytest.mark.filterwarnings(
    "error", "ignore:The leads and pitch", "ignore:.*coaxial turns", "ignore:L of .*thin wire"
)


def driven(conductors, waveform):
    circuit = ci.Circuit(ci.Model(conductors))
    circuit.connect("Coil", 1, 0)
    circuit.current_source("Source", 1, 0, waveform)
    return circuit


def helix(turns, **options):
    return ci.Conductor.helix("Coil", (0.03, 0), (0.03, 0.06), turns, 1e-3, RESISTIVITY, **options)


@pytest.mark.parametrize("solid", [False, True])
@pytest.mark.parametrize(("turns", "leads"), [(3, LEADS), (2.6, ((), ())), (3.3, ((), ()))])
def test_a_helix_warms_as_any_piece_of_its_wire(turns, leads, solid):
    circuit = driven([helix(turns, leads=leads, solid=solid)], AMPERES)
    circuit.warm("Coil", CAPACITY, 0)
    rise = RESISTIVITY * (AMPERES / (math.pi * 1e-6)) ** 2 / CAPACITY * 0.1
    assert circuit.transient(0.1, 3).temperature["Coil"][-1] == pytest.approx(rise, rel=1e-3)


def test_a_solid_helix_keeps_its_resistance_beside_a_moving_body():
    circuit = driven([helix(3.3, solid=True), RING], AMPERES)
    circuit.free("Ring", 1.0)
    ohms = RESISTIVITY * math.hypot(3.3 * 2 * math.pi * 0.03, 0.06) / (math.pi * 1e-6)
    result = circuit.transient(0.1, 3, solid_tolerance=1e-2)
    assert result.voltage["Coil"][-1] == pytest.approx(AMPERES * ohms, rel=1e-3)


def test_the_eddy_loss_in_strands_warms_them_and_falls_as_they_warm():
    def pack(resistivity):
        section = ci.Section.rectangle(0.012, 0.015, 0, 0.02)
        return ci.Conductor("Coil", section, 100, resistivity, fill=0.5, strand_diameter=6e-4)

    def watts(resistivity):
        return ci.Model([pack(resistivity)]).impedance([1e4])[0, 0, 0].real * AMPERES**2 / 2

    # The heat balance of the mean loss, in small steps of the rise.
    capacity, rise = CAPACITY * 0.5 * 2 * math.pi * 0.0135 * 0.003 * 0.02, 0.0
    for _ in range(4):
        halfway = rise + watts(RESISTIVITY * (1 + 0.004 * rise)) * 2.5e-4 / capacity
        rise += watts(RESISTIVITY * (1 + 0.004 * halfway)) * 5e-4 / capacity
    circuit = driven([pack(RESISTIVITY)], ci.Sine(AMPERES, 1e4))
    circuit.warm("Coil", CAPACITY, 0.004)
    assert circuit.transient(2e-3, 3).temperature["Coil"][-1] == pytest.approx(rise, rel=2e-3)


def test_a_helix_is_said_to_move_past_a_ring_as_its_turns():
    circuit = driven([helix(3), RING], AMPERES)
    circuit.free("Ring", 1.0)
    assert any('pitch and leads of "Coil"' in note for note in circuit.transient(1e-3, 3).notes)
