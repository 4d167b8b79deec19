import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import coaxind as ci
from coaxind.constants import MU0
from coaxind.force import cross_gradient, mutual_gradient, stored_energy
from coaxind.geometry.section import RoundSection, SheetSection
from contour_reference import NODES, WEIGHTS, antiderivative, slow_mutual
from hard_pairs import HARD_PAIRS
from random_sections import model_of, random_neighbours

S = ci.Section
SQUARE = S.rectangle(1, 2, 0, 1)
HOLED = S.polygon([(1, 0), (2, 0), (1.4, 1.2)], [[(1.3, 0.2), (1.6, 0.2), (1.4, 0.6)]])
PAIRS = {
    "apart": (SQUARE, S.polygon([(3, 2), (4, 2.5), (3.2, 3)])),
    "touching": (SQUARE, S.rectangle(1.3, 2.4, 1, 1.5)),
    "sharing a corner": (SQUARE, S.rectangle(2, 2.5, 1, 1.5)),
    "overlapping": (SQUARE, S.polygon([(1.5, 0.6), (2.7, 0.3), (2.2, 1.6)])),
    "with a hole": (HOLED, S.rectangle(1.35, 1.5, 0.25, 0.35)),
    "touching wires": (S.circle(1, 0, 0.2), S.circle(1.3, 0.4, 0.3, 0.1)),
    "overlapping wires": (S.circle(1, 0, 0.3), S.circle(1.2, 0.2, 0.25)),
    "wire and block": (S.circle(2, 1.1, 0.3, 0.2), SQUARE),
    "sheet through a block": (S.sheet((0.6, 0.4), (1.7, 1.5)), SQUARE),
    "sheet through a wire": (S.sheet((0.6, 0.1), (1.1, 0.1)), S.circle(1, 0, 0.3)),
    "crossing sheets": (S.sheet((1, 0), (2, 1)), S.sheet((1.2, 1), (1.6, 0))),
}


def shifted(section, step):
    if isinstance(section, RoundSection):
        return S.circle(section.r + step.real, section.z + step.imag, section.radius, section.bore)
    step = np.array([step.real, step.imag])
    if isinstance(section, SheetSection):
        return S.sheet(section.start + step, section.end + step)
    return S.polygon(section.outline + step, [hole + step for hole in section.holes])


def derivative(function, step=3e-5):
    return (function(step) - function(-step)) / (2 * step)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", PAIRS)
def test_forces_are_the_derivatives_of_an_independent_inductance(name):
    first, second = PAIRS[name]
    axial = derivative(lambda h: slow_mutual(shifted(first, 1j * h), second))
    radial = derivative(lambda h: slow_mutual(shifted(first, h + 0j), second))
    own = derivative(lambda h: slow_mutual(*[shifted(first, h + 0j)] * 2)) / 2
    model = model_of([first, second])
    for tolerance in (1e-3, 1e-6):
        close = {"rel": tolerance, "abs": 0}
        assert model.axial_forces([2, 3], tolerance) == pytest.approx(
            [6 * axial, -6 * axial], **close
        )
        assert model.hoop_forces([2, 3], tolerance)[0] == pytest.approx(
            6 * radial + 4 * own, **close
        )
        assert model.hoop_forces([2, 0], tolerance) == pytest.approx([4 * own, 0], **close)
        expected = np.array([[0, axial], [-axial, 0]])
        assert mutual_gradient(model.conductors, tolerance) == pytest.approx(expected, **close)


# These have leaning edges that cross as they part, which `work_to_remove` has no breaks for.
CROSSING = {"overlapping", "leaning walls", "thin cones that meet", "rod in a channel"}


def work_to_remove(lower, upper, tolerance):
    """∫ −dM/dz as `upper` goes to infinity, which is M. Broken wherever corners pass each other."""
    heights = [np.unique(section.trapezoids()[..., 1]) for section in (lower, upper)]
    passing = np.subtract.outer(*heights).ravel()
    reach = max(max(each.bounds[1], np.ptp(each.bounds[2:])) for each in (lower, upper))
    reach += abs(passing).max()
    breaks = np.unique([0, *passing[passing > 1e-12 * reach], *reach * 0.1 ** np.arange(5)])
    shifts = np.append(breaks[:-1, None] + np.outer(np.diff(breaks), NODES), reach / NODES[5:])
    weights = np.append(np.outer(np.diff(breaks), WEIGHTS), (reach * WEIGHTS / NODES**2)[5:])
    copies = [ci.Conductor("upper", upper.moved(shift)) for shift in shifts]
    return -weights @ cross_gradient(copies, [ci.Conductor("lower", lower)], tolerance)[:, 0]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", sorted(HARD_PAIRS.keys() - CROSSING))
def test_the_work_to_part_a_hard_pair_is_its_inductance(name):
    lower, upper = sorted(HARD_PAIRS[name], key=lambda section: section.centroid[1])
    assert work_to_remove(lower, upper, 1e-6) == pytest.approx(slow_mutual(lower, upper), rel=1e-6)


@pytest.mark.parametrize("wire", [1e-4, 1e-6])
@pytest.mark.parametrize("tolerance", [1e-3, 1e-6])
def test_a_thin_ring_bursts_with_the_classical_force(wire, tolerance):
    expected = MU0 / 2 * (np.log(8 / wire) - 0.75)
    found = model_of([S.circle(1, 7, wire)]).hoop_forces([1], tolerance)
    assert found == pytest.approx([expected], rel=tolerance, abs=0)


def test_a_long_sheet_solenoid_bears_the_magnetic_pressure():
    radius, length = 1.0, 2000.0
    # Half the derivative of L = μ0 π R²/l · (1 − 8R/(3πl) + R²/(2l²)).
    expected = MU0 * (np.pi * radius / length - 4 * (radius / length) ** 2 + np.pi / length**3)
    found = model_of([S.sheet((radius, 0), (radius, length))]).hoop_forces([1], 1e-8)
    assert found == pytest.approx([expected], rel=1e-8, abs=0)


@pytest.mark.parametrize("gap", [0.3, 0.02, 1e-4])
def test_close_cylinders_have_the_derivatives_of_their_closed_form(gap):
    def mutual(a, z):
        ends = antiderivative(2, a, 1 + gap, z + np.array([0.6, -1.9, -0.9, -0.4]))
        return ends @ [1, 1, -1, -1] / 1.5

    model = model_of([S.sheet((1, 0), (1, 1)), S.sheet((1 + gap, 0.4), (1 + gap, 1.9))])
    axial, radial = derivative(lambda h: mutual(1, h)), derivative(lambda h: mutual(1 + h, 0))
    pushed = (model.hoop_forces([1, 1], 1e-7) - model.hoop_forces([1, -1], 1e-7)) / 2
    assert model.axial_forces([1, 1])[0] == pytest.approx(axial, rel=1e-6, abs=0)
    assert pushed[0] == pytest.approx(radial, rel=1e-6, abs=0)


def test_halves_of_a_sheet_solenoid_attract_finitely():
    lower, upper = S.sheet((1, -1), (1, 0)), S.sheet((1, 0), (1, 1))
    # Moving a cylinder along itself adds a loop at one end and removes one at the other.
    ends = [slow_mutual(S.sheet((1, z - 1e-10), (1, z)), upper) for z in (0, -1)]
    found = model_of([lower, upper]).axial_forces([1, 1])
    assert found[0] == pytest.approx(ends[0] - ends[1], rel=1e-6, abs=0)


@pytest.mark.filterwarnings("ignore::coaxind.CoaxindWarning")
@given(st.integers(0, 10**6))
def test_action_equals_reaction_whichever_body_is_taken_as_the_moved_one(seed):
    model = model_of(random_neighbours(seed))
    first = model.axial_forces([1, 1], 1e-7)[0]
    second = ci.Model(model.conductors[::-1]).axial_forces([1, 1], 1e-7)[0]
    assert mutual_gradient(model.conductors, 1e-7)[0, 1] == pytest.approx(
        first, rel=1e-5, abs=1e-14
    )
    assert first == pytest.approx(-second, rel=2e-7, abs=1e-18)
    assert model.axial_forces([1, 1], 1e-3)[0] == pytest.approx(first, rel=1e-3, abs=1e-14)


def test_parts_of_a_conductor_add_up_across_tiles_and_signs():
    wires = [S.circle(1 + 0.01 * (n % 7), 0.01 * (n // 7), 0.004) for n in range(70)]
    turns = np.resize([2, -1, 3], 70)
    coils = [
        ci.Conductor(str(n), wires[part], turns[part])
        for n, part in enumerate((slice(1), slice(1, 50), slice(50, 70)))
    ]
    apart = mutual_gradient(model_of(wires).conductors) * np.outer(turns, turns)
    expected = np.add.reduceat(np.add.reduceat(apart, [0, 1, 50]), [0, 1, 50], axis=1)
    assert mutual_gradient(coils) == pytest.approx(expected, rel=1e-6, abs=1e-12)
    assert cross_gradient(coils[1:], coils[:1]) == pytest.approx(expected[1:, :1], rel=1e-6)
    rigid = mutual_gradient(coils, bodies=["a", "b", "a"])
    expected[0, 2] = expected[2, 0] = 0
    assert rigid == pytest.approx(expected, rel=1e-6, abs=1e-12)


def test_the_tolerance_holds_for_what_is_left_of_opposed_pulls():
    middle, above = S.rectangle(1, 1.3, -0.1, 0.1), S.polygon([(1, 1), (1.6, 1.1), (1.2, 1.5)])
    pull = derivative(lambda h: slow_mutual(middle.moved(h), above), 1e-4)
    model = model_of([middle, above, above.mirrored()])
    found = model.axial_forces([1, 1, 0.999], 1e-3)[0]
    assert found == pytest.approx(pull / 1000, rel=1e-3, abs=0)


def test_the_energy_is_half_l_i_squared_even_for_opposed_currents():
    brooks = model_of([SQUARE])
    assert stored_energy(brooks, [3]) == pytest.approx(4.5 * 1.5 * 1.699378210944e-6, rel=1e-6)
    assert stored_energy(brooks, [0]) == 0
    first, second = S.rectangle(1, 2, 0, 0.01), S.rectangle(1, 2, 0.01, 0.02)
    expected = slow_mutual(first, first) - slow_mutual(first, second)
    found = stored_energy(model_of([first, second]), [1, -1], 1e-3)
    assert found == pytest.approx(expected, rel=1e-3, abs=0)


def test_sheets_that_lie_on_each_other_give_the_mean_of_both_sides_and_a_warning():
    fixed = S.sheet((1, 0), (2, 1))

    def force(dz):
        return model_of([S.sheet((1.5, 0.5 + dz), (3, 2 + dz)), fixed]).axial_forces([1, 1])[0]

    with pytest.warns(ci.CoaxindWarning, match='"0" and "1" lie on each other'):
        between = force(0)
    assert abs(force(1e-9) - force(-1e-9)) > abs(between)
    assert between == pytest.approx((force(1e-9) + force(-1e-9)) / 2, rel=1e-5)


def test_a_tolerance_that_rounding_defeats_is_named():
    leaves = model_of([S.rectangle(1, 2, 0, 1e-7), S.rectangle(1, 2, 2e-7, 3e-7)])
    with pytest.warns(ci.CoaxindWarning, match='force on "[01]" misses the tolerance'):
        leaves.axial_forces([1, 1], 1e-9)
    with pytest.warns(ci.CoaxindWarning, match='dM/dz of "0" misses the tolerance'):
        mutual_gradient(leaves.conductors, 1e-9)


@pytest.mark.filterwarnings("error")
def test_nothing_to_push_against_gives_no_force():
    model = model_of([S.sheet((1, 0), (2, 0)), S.sheet((2, 0), (3, 0))])
    for currents in ([0, 0], [1, 0], [1, 1]):
        assert not model.axial_forces(currents).any()
    assert cross_gradient([], model.conductors).shape == (0, 2)
    assert mutual_gradient([]).shape == (0, 0)
