"""A transient's solids follow what its sources and circuit hold, wherever its points fall."""

import math

import numpy as np
import pytest
from scipy import special

import coaxind as ci
from eddy_cases import SPHERE_DECAY, sphere_in_loop

MU0 = 4e-7 * math.pi


def sphere_modes(count=4000):
    """The decay time and M²/L of each mode of a 20 mm sphere in a loop of 40 mm."""
    times, weights = [], []
    for n in range(1, 16, 2):
        zeros = (np.arange(1, count + 1) + (n - 1) / 2) * math.pi  # of the Bessel function j(n − 1)
        zeros -= n * (n - 1) / 2 / zeros
        for _ in range(8):
            zeros -= special.spherical_jn(n - 1, zeros) / special.spherical_jn(n - 1, zeros, True)
        whole = (
            MU0 * math.pi * 0.04 * special.lpmv(1, n, 0) ** 2 / (n * (n + 1)) * 0.5 ** (2 * n + 1)
        )
        times.append(SPHERE_DECAY * (math.pi / zeros) ** 2)
        weights.append(whole * 2 * (2 * n + 1) / zeros**2)
    return np.concatenate(times), np.concatenate(weights)


def heat_of_lines(knots, amperes):
    """Each mode's exact heat under a current of straight lines, which ends at the last knot."""
    tau, weight = sphere_modes()
    x = heat = 0 * tau
    for width, slope in zip(np.diff(knots), np.diff(amperes) / np.diff(knots), strict=True):
        steady, gone = -slope * tau, -np.expm1(-width / tau)
        rest = x - steady
        heat = (
            heat
            + steady**2 * width / tau
            + 2 * steady * rest * gone
            + rest**2 * gone * (1 - gone / 2)
        )
        x = steady + rest * (1 - gone)
    return weight @ heat


def driven(duration, points, *waveforms):
    circuit = ci.Circuit(sphere_in_loop())
    circuit.connect("Loop", 1, 0)
    for n, waveform in enumerate(waveforms):
        circuit.current_source(f"I{n}", 1, 0, waveform)
    return circuit.transient(duration, points)


@pytest.mark.parametrize("points", [2, 1001])
def test_a_pulse_between_the_points_heats_the_sphere_as_its_modes_say(points):
    knots, amperes = [0, 1.003e-3, 1.013e-3, 1.023e-3, 0.03], [0, 0, 1e3, 0, 0]
    pulse = driven(0.03, points, ci.Table(knots, amperes))
    assert pulse.heat["Sphere"] == pytest.approx(
        heat_of_lines(knots, amperes), rel=pulse.solid_error
    )
    assert pulse.solid_error < 1e-3


def test_a_probe_that_is_too_faint_to_resolve_gets_its_floor():
    circuit = ci.Circuit(sphere_in_loop())
    circuit.connect("Loop", 1, 0)
    circuit.current_source("I", 1, 0, ci.Table([0, 2e-5], [0, 100]))
    with pytest.warns(ci.CoaxindWarning, match="B at r = 0, z = 5 m stays under"):
        circuit.transient(2e-5, 3, probes=[(0.039, 0), (0, 5)], solid_tolerance=1e-2)


def test_a_faint_fast_ripple_adds_its_heat_to_a_ramp():
    pulse = driven(0.01, 101, ci.Table([0, 0.01], [0, 1e3]), ci.Sine(10, 1e6))
    (tau, weight), omega = sphere_modes(100_000), 2e6 * math.pi
    ripple = 50 * 0.01 * weight @ (omega**2 * tau / (1 + (omega * tau) ** 2))
    expected = heat_of_lines([0, 0.01], [0, 1e3]) + ripple
    assert ripple > 0.1 * expected
    assert pulse.heat["Sphere"] == pytest.approx(expected, rel=1e-3)


def test_a_transient_keeps_the_note_that_a_solid_sees_a_helix_as_its_turns():
    coil = ci.Conductor.helix("Coil", (0.02, 0), (0.02, 0.03), 3, 5e-4, resistance=0.1)
    disc = ci.Section.rectangle(0, 0.02, 0.04, 0.042)
    circuit = ci.Circuit(ci.Model([coil, ci.Conductor("Disc", disc, resistivity=3e-8, solid=True)]))
    circuit.connect("Coil", 1, 0)
    circuit.voltage_source("Mains", 1, 0, ci.Sine(1, 50))
    with pytest.warns(ci.CoaxindWarning, match="as its coaxial turns"):
        notes = circuit.transient(0.02).notes
    assert sum('the helix "Coil" as its coaxial turns' in note for note in notes) == 1
