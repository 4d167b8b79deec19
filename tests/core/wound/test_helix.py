import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import coaxind as ci
import neumann_reference as neumann
from coaxind.geometry.overlap import overlapping
from coaxind.parts.resistance import resistance
from coaxind.wound.assumptions import assumptions
from coaxind.wound.curves import Legs
from coaxind.wound.leg_integral import between_legs
from coaxind.wound.pitch import no_check_in, pitch_correction
from neumann_reference import MU0, extrapolated, helix_points, line_points

helix, S = ci.Conductor.helix, ci.Section
SOLENOID = helix("Coil", (0.02, 0), (0.02, 0.0315), 10.5, 0.001, 1.7e-8)
THIN = 2e-5  # the radius of a wire whose section hardly matters

# Start, end, turns, wire radius and L; a circle (r, z) and M with it. From Neumann's integral.
THIN_WIRES = [
    ((0.02, 0), (0.02, 0.0315), 10.5, 1e-3, 3.400278e-6, (0.03, 0.04), 1.301458e-7),
    ((0.015, 0), (0.015, 0.03), 3, 5e-4, 2.744683e-7, (0.025, 0.01), 4.753055e-8),
    ((0.01, 0), (0.023, 0), 10, 5.5e-4, 3.712290e-6, (0.018, 0.006), 2.298758e-7),
    ((0.1, 0), (0.2, 0.06), 7.25, 3e-3, 1.880896e-5, (0.05, 0.1), 1.662175e-7),
]


def matrix(*conductors, tolerance=1e-4):
    return ci.Model(conductors).inductance(tolerance).matrix


@pytest.mark.parametrize(("start", "end", "turns", "radius", "own", "ring", "mutual"), THIN_WIRES)
@pytest.mark.filterwarnings("error", "ignore:L of .*thin wire")
def test_solenoids_spirals_and_cones_on_any_axis(start, end, turns, radius, own, ring, mutual):
    pair = helix("Coil", start, end, turns, radius), ci.Conductor("Ring", S.circle(*ring, 1e-6))
    tilted = [each.placed((0.1, -0.2, 0.3), (1, 2, -2)) for each in pair]
    assert matrix(*pair)[0] == pytest.approx([own, mutual], rel=1e-3)
    assert matrix(*tilted) == pytest.approx(matrix(*pair), rel=1e-9)


@pytest.mark.parametrize("hand", [1, -1])
def test_leads_and_layers_are_in_the_inductance_and_the_resistance(hand):
    leads = [(0.03, 0.01, -0.004)], [(0.0, -0.03, 0.0), (0.03, -0.03, -0.01)]
    coil = helix(
        "Coil", (0.01, 0), (0.01, 0.008), 3.5, THIN, 2e-8, layers=2, layer_pitch=0.004,
        left_handed=hand < 0, start_angle=0.3, leads=leads,
    )  # fmt: skip

    def wire(count):
        inner = helix_points((0.01, 0), (0.01, 0.008), 1.75 * hand, count, 0.3)
        outer = helix_points(
            (0.014, 0.008), (0.014, 0), 1.75 * hand, count, 0.3 + 3.5 * np.pi * hand
        )
        before = line_points(*leads[0], inner[0], pieces=count)[:-1]
        step = line_points(inner[-1], outer[0], pieces=count // 4)[1:-1]
        after = line_points(outer[-1], *leads[1], pieces=count)[1:]
        return np.vstack([before, inner, step, outer, after])

    def circle(count):
        return helix_points((0.02, 0.012), (0.02, 0.012), 1, count)

    found = matrix(coil, ci.Conductor("Ring", S.circle(0.02, 0.012, THIN)))
    own = extrapolated(lambda count: neumann.own(wire(count), THIN), 48)
    mutual = extrapolated(lambda count: hand * neumann.mutual(wire(count), circle(count)), 48)
    assert found[0] == pytest.approx([own, mutual], rel=1e-4)
    length = extrapolated(lambda n: np.linalg.norm(np.diff(wire(n), axis=0), axis=1).sum(), 48)
    assert resistance(coil) == pytest.approx(2e-8 * length / (np.pi * THIN**2), rel=1e-6)


@pytest.mark.parametrize(
    ("origin", "direction", "angle", "turns"),
    [
        ((0, 0, 0), (0, 0, 1), np.pi, 2.5),  # the second start of a two-start winding
        ((0, 0, 0.03), (0, 0, -1), 1.0, -1.75),
        ((0.012, 0.003, 0.02), (0.3, -0.2, 1), 0.5, 2.25),
        ((0.03, 0, 0), (1, 0, 0), 0.0, -2.0),
    ],
)
@pytest.mark.filterwarnings("error")
def test_two_helices_couple_as_their_wires_do(origin, direction, angle, turns):
    first = helix("A", (0.01, 0), (0.01, 0.012), 2.5, THIN, leads=([(0.02, 0.01, -0.01)], []))
    second = helix(
        "B", (0.01, 0), (0.01, 0.012), -abs(turns), THIN, left_handed=turns < 0, start_angle=angle
    ).placed(origin, direction)

    def mutual(count):
        ours = helix_points((0.01, 0), (0.01, 0.012), 2.5, count)
        ours = np.vstack([line_points((0.02, 0.01, -0.01), ours[0], pieces=9)[:-1], ours])
        theirs = helix_points((0.01, 0), (0.01, 0.012), turns, count, angle)
        theirs = (second.placement or ci.Placement()).to_model(theirs)
        return -np.sign(turns) * neumann.mutual(ours, theirs)

    assert matrix(first, second)[0, 1] == pytest.approx(extrapolated(mutual, 48), rel=3e-5)


@pytest.mark.parametrize("ramp", [1e-9, 2e-4, 3e-3, 0.1])
def test_a_steep_ramp_between_layers(ramp):
    corners, turns = [(0.02, 0), (0.02, 0.01), (0.026, 0.016), (0.026, 0.02)], [1.5, ramp, 1.25]
    path = ci.WirePath(corners, turns, THIN)

    def wire(count):
        legs = zip(corners, corners[1:], turns, path.angles, strict=False)
        runs = [helix_points(a, b, n, count / min(n, 1), angle) for a, b, n, angle in legs]
        return np.vstack([runs[0], *(run[1:] for run in runs[1:])])

    found = matrix(ci.Conductor("Coil", path.sections, path.total_turns, path=path))[0, 0]
    assert found == pytest.approx(extrapolated(lambda n: neumann.own(wire(n), THIN), 64), rel=1e-4)


def test_helices_of_opposite_hands_in_one_layer_are_said_to_overlap():
    other = helix("Other", (0.02, 0.0015), (0.02, 0.033), 10.5, 0.0004, left_handed=True)
    with pytest.warns(ci.CoaxindWarning, match='overlap: "Coil" and "Other"'):
        matrix(SOLENOID, other, tolerance=1e-2)


def bundle_inductance(radius, pitch, turns, rules, distance):
    """L of a thick solenoid as the mean over pairs of helical filaments, from two Gauss rules.

    Their M has a logarithm of their distance apart, whose mean is that of `distance`.
    """
    rise = pitch / (2 * np.pi)
    stretch, angle = math.hypot(1, rise / radius), np.array([[0, 2 * np.pi * turns]])

    def filament(at):
        r, z = radius + at.real, at.imag * stretch
        return Legs(angle, np.full((1, 2), r), z + rise * angle), math.hypot(r, rise) * angle[0, 1]

    total = 0.0
    for at, weight in zip(*rules[0], strict=True):
        for other, other_weight in zip(*rules[1], strict=True):
            (first, length), (second, other_length) = filament(at), filament(other)
            value = between_legs(first, second, abs(at - other) / 2, no_check_in)
            value += (length + other_length) * math.log(abs(at - other) / distance)
            total += weight * other_weight * value
    return MU0 / (4 * np.pi) * total


def in_rectangle(width, height, order):
    nodes, weights = np.polynomial.legendre.leggauss(order)
    points = np.add.outer(width * nodes, 1j * height * nodes) / 2
    return points.ravel(), np.outer(weights, weights).ravel() / 4


def in_tube(radius, bore, order):
    nodes, weights = np.polynomial.legendre.leggauss(order)
    radii = np.sqrt(bore**2 + (radius**2 - bore**2) * (nodes + 1) / 2)
    return np.outer(radii, np.exp(2j * np.pi * np.arange(6) / 6)).ravel(), weights.repeat(6) / 12


@pytest.mark.parametrize(("pitch", "turns"), [(0.005, 3.4), (0.005, 8), (0.03, 2.6), (0.006, 0.7)])
@pytest.mark.parametrize("wire", ["round", "hollow", "flat"])
@pytest.mark.filterwarnings("ignore:L of")
def test_the_error_covers_a_thick_wire(wire, pitch, turns):
    a, b = 0.002, 0.0015
    if wire == "flat":  # 4 mm by 2 mm, whose mean distance is 0.223646 of their sum
        size, distance = {"wire_size": (2 * a, a)}, 0.223646 * 3 * a
        rules = [in_rectangle(2 * a, a, order) for order in (3, 4)]
    else:
        b *= wire == "hollow"
        logarithm = b**4 / (a * a - b * b) ** 2 * math.log(a / b) if b else 0
        distance = a * math.exp((3 * b * b - a * a) / (4 * (a * a - b * b)) - logarithm)
        size, rules = {"wire_radius": a, "bore": b}, [in_tube(a, b, order) for order in (1, 2)]
    coil = helix("Coil", (0.02, 0), (0.02, pitch * turns), turns, **size)
    found, true = (
        ci.Model([coil]).inductance(),
        bundle_inductance(0.02, pitch, turns, rules, distance),
    )
    assert abs(found.matrix[0, 0] - true) <= found.error[0, 0] <= 0.02 * true


def test_the_pitch_correction_is_what_the_wire_adds_to_its_turns():
    turns = replace(SOLENOID, turns=SOLENOID.section_turns, path=None)
    change, error = pitch_correction(SOLENOID)
    assert change + matrix(turns)[0, 0] == pytest.approx(3.400278e-6, rel=1e-3)
    assert 0 < error < 0.01 * change and pitch_correction(turns) == (0, 0)


def test_flux_and_energy_have_the_pitch_too():
    model = ci.Model([helix("Coil", (0.015, 0), (0.015, 0.03), 3, 5e-4)])
    with pytest.warns(ci.CoaxindWarning, match='L of "Coil" is good to'):
        assert model.flux_linkage([2])[0] == pytest.approx(2 * 2.744683e-7, rel=1e-3)
    with pytest.warns(ci.CoaxindWarning, match="The energy, .* is good only to .*thin wire"):
        assert model.stored_energy([2]) == pytest.approx(2 * 2.744683e-7, rel=1e-3)


def test_a_tolerance_beyond_the_thin_wire_is_warned_of_also_on_reuse():
    model = ci.Model([SOLENOID])
    with pytest.warns(ci.CoaxindWarning, match='L of "Coil" is good to .*thin wire'):
        result = model.inductance(1e-7)
    with pytest.warns(ci.CoaxindWarning, match="thin wire"):
        assert model.inductance(1e-7, reuse=result).misses == result.misses != []


def test_reuse_never_mixes_a_wire_with_its_turns():
    turns = ci.Model([replace(SOLENOID, path=None)])
    wire = ci.Model([SOLENOID])
    for model, other in ((turns, wire), (wire, turns)):
        assert model.inductance(reuse=other.inductance()).matrix == model.inductance().matrix


def test_it_survives_replace_moved_and_pickling():
    coil = replace(SOLENOID, path=replace(SOLENOID.path, leads=([(0.05, 0, 0)], [])))
    own = matrix(coil)[0, 0]
    for same in (
        replace(coil, name="B", turns=-10.5),
        coil.moved(3),
        pickle.loads(pickle.dumps(coil)),
    ):
        assert matrix(same)[0, 0] == pytest.approx(own, rel=1e-9)
    assert own > 1.003 * matrix(SOLENOID)[0, 0]
    for change in ({"turns": 21}, {"sections": S.circle(1, 0, 0.1)}):
        with pytest.raises(ci.CoaxindError, match="follow from the path.*path=None"):
            replace(coil, **change)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.floats(0.05, 30), st.floats(0, math.pi), st.floats(1, 3), st.integers(1, 3))
def test_the_turns_add_up_and_never_overlap(turns, slope, spacing, layers):
    run = 0.002 * spacing * turns / layers
    end = 0.3 + run * math.cos(slope), run * math.sin(slope)
    coil = (
        helix("Coil", (0.3, 0), end, -turns, 0.001, layers=layers) if turns > layers else SOLENOID
    )
    assert sum(coil.section_turns) == pytest.approx(coil.turns)
    assert not len(overlapping(coil.sections))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"turns": 20}, "turns overlap: they lie 0.0015 m apart"),
        ({"turns": 0}, "from 0.01 to 10,000 turns"),
        ({"turns": 1e200}, "from 0.01 to 10,000 turns"),
        ({"turns": "ten"}, "finite number"),
        ({"start": (0.0005, 0)}, "crosses the axis"),
        ({"start": (0.02, 0, 0)}, "two numbers"),
        ({"end": (0.02, 0)}, "turns overlap"),
        ({"wire_radius": None}, "wire_radius for a round wire"),
        ({"wire_size": (1e-3, 1e-3)}, "wire_radius for a round wire"),
        ({"wire_radius": None, "wire_size": (1e-3, -1e-3)}, "greater than zero"),
        ({"bore": 0.001}, "leaves no wire"),
        ({"layers": 0}, "number of layers"),
        ({"layers": 2, "layer_pitch": 0.001}, "overlap"),
        ({"leads": [[(0, 0, 0)]]}, "two leads"),
        ({"leads": [[(0, 0)], []]}, "three numbers"),
        ({"strand_diameter": 0.1}, "does not fit"),
        ({"strand_diameter": 1e-4, "solid": True}, "solid has no strands"),
    ],
)
def test_bad_input_is_named(change, message):
    good = {"start": (0.02, 0), "end": (0.02, 0.03), "turns": 10, "wire_radius": 0.001}
    with pytest.raises(ci.CoaxindError, match=f'Conductor "Coil": .*{message}'):
        helix("Coil", **good | change)


@pytest.mark.parametrize("turns", [1e200, [1, -1e200], 1e-200])
def test_turns_that_would_overflow_are_refused(turns):
    with pytest.raises(ci.CoaxindError, match="turns are out of range"):
        ci.Conductor("Coil", [S.circle(1, 0, 0.1), S.circle(1, 1, 0.1)], turns)


def test_a_file_is_told_of_missing_leads_and_of_each_axis():
    led = replace(SOLENOID, name="Led", path=replace(SOLENOID.path, leads=([(0.05, 0, 0)], [])))
    with_leads, without, axis = assumptions([SOLENOID, led.placed((0.006, 0, 0), (0, 3, 4))])
    assert '"Led"' in with_leads and "leads as given" in with_leads
    assert '"Coil"' in without and "no leads" in without
    assert "from (6, 0, 0) mm along (0, 0.6, 0.8)" in axis
    assert not assumptions([replace(SOLENOID, path=None)])
