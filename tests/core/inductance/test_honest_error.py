"""The true error is at most the estimate, which is at most the tolerance."""

import numpy as np
import pytest

import coaxind as ci
from coaxind.inductance import cross_inductance
from contour_reference import antiderivative, slow_matrix, slow_mutual
from random_sections import KINDS, crowd, model_of, random_neighbours, random_section

pytestmark = pytest.mark.filterwarnings("ignore:Conductors overlap")


def assert_honest(model, exact, tolerances=(1e-3, 1e-4, 1e-6)):
    for tolerance in tolerances:
        result = model.inductance(tolerance)
        assert (np.abs(result.matrix - exact) <= result.error).all()
        assert (result.error <= tolerance * result.matrix * (1 + 1e-15)).all()


def test_the_slow_method_gives_the_brooks_coil_and_the_sheet():
    brooks, sheet = ci.Section.rectangle(1, 2, 0, 1), ci.Section.sheet((1, 0), (1, 2))
    assert slow_mutual(brooks, brooks) == pytest.approx(1.5 * 1.699378210944e-6, rel=1e-11, abs=0)
    assert slow_mutual(sheet, sheet) == pytest.approx(1.3588917590e-6, rel=1e-10, abs=0)


@pytest.mark.parametrize("seed", range(16))
def test_random_neighbours(seed):
    sections = random_neighbours(seed)
    assert_honest(model_of(sections), slow_matrix(sections))


@pytest.mark.parametrize(
    "sections",
    [
        [ci.Section.circle(1, 0, 0.3), ci.Section.circle(1.4, 0, 0.1, 0.09)],
        [ci.Section.circle(1, 0, 0.59), ci.Section.rectangle(0.2, 0.41, -0.1, 0.3)],
        [ci.Section.circle(1, 0, 0.2, 0.1), ci.Section.sheet((0, 0.2), (2, 0.2))],
        [ci.Section.sheet((1, 0), (2, 1)), ci.Section.sheet((1, 1), (2, 0))],
        [ci.Section.sheet((1, 0), (1, 1)), ci.Section.rectangle(1, 1.3, 0.5, 2)],
        [ci.Section.sheet((0, 0), (1, 1)), ci.Section.sheet((1, 1), (1, 2))],
    ],
    ids=["wires", "wire and block", "wire on disc", "crossing cones", "sheet on block", "funnel"],
)
def test_touching_wires_and_sheets(sections):
    assert_honest(model_of(sections), slow_matrix(sections), (1e-3, 1e-5, 1e-8))


@pytest.mark.parametrize("seed", [0, 3])
def test_windings_of_touching_wires(seed):
    rng = np.random.default_rng(seed)
    radii = [0.005, 0.02, 0.05, 0.06][seed] * rng.uniform(0.3, 1, 4)
    steps = (radii + np.roll(radii, 1)) * np.exp(1j * rng.uniform(0, 1.5, 4))
    wires = [
        ci.Section.circle(1 + at.real, at.imag, a, a * rng.choice([0, 0.8]))
        for at, a in zip(np.cumsum(steps), radii, strict=True)
    ]
    turns = np.array([[1, 0, 2, 0], [0, 3, 0, 1]])
    model = ci.Model(ci.Conductor(str(n), wires[n::2], turns[n, n::2]) for n in (0, 1))
    assert_honest(model, turns @ slow_matrix(wires) @ turns.T, (1e-3, 1e-4, 1e-6, 1e-8))


def test_a_wire_that_two_windings_share_counts_with_its_own_inductance():
    wires = [ci.Section.circle(1, z, 0.01) for z in (0, 0.02, 0.04)]
    model = ci.Model([ci.Conductor("A", wires[:2], (1, 1)), ci.Conductor("B", wires[1:], (1, 1))])
    turns = np.array([[1, 1, 0], [0, 1, 1]])
    assert_honest(model, turns @ slow_matrix(wires) @ turns.T)
    assert model.inductance().overlaps == [("A", "B")]


def test_a_rod_in_the_bore_of_a_tube():
    sections = [ci.Section.circle(1, 0, 0.2, 0.18), ci.Section.circle(1.08, 0, 0.1)]
    assert_honest(model_of(sections), slow_matrix(sections))


@pytest.mark.parametrize("height", [0.01, 1])
def test_a_loose_tolerance_with_bodies_on_the_axis_beside_one_of_many_cells(height):
    """Cells on the axis then take longer rules than any that a cluster of cells is prepared for."""
    discs = [ci.Section.rectangle(0, 1, n * height, (n + 1) * height) for n in (0, 1)]
    sections = [*discs, ci.Section.polygon([(2, 0), (2.5, 0), (2.5, 0.5), (2.3, 0.2), (2, 0.6)])]
    assert_honest(model_of(sections), slow_matrix(sections), (0.1, 0.01))


def test_a_corner_that_rests_on_an_edge_far_along_the_axis():
    """Rounding decides there whether edges cross, and the logarithm's branch must not care."""
    outline = np.array([[0.02, 0], [0.09, 0.01], [0.09, 0.02], [0.02, 0.06]])
    exact = slow_matrix([ci.Section.polygon(outline)])
    assert_honest(model_of([ci.Section.polygon(outline + [0, 30])]), exact, (1e-5, 1e-6, 1e-7))


@pytest.mark.filterwarnings("error")
def test_a_piece_that_rounding_has_flattened_is_dropped():
    """This leaning rectangle is cut, and one of its pieces has three corners on one line."""
    outline = [
        (1.1164132132255002, 1.012060556621295),
        (1.1163584685944252, 1.0120048339621446),
        (1.1163604015325173, 1.0120029349504256),
        (1.1164151461635925, 1.012058657609576),
    ]
    section = ci.Section.polygon(outline)
    sides, r = np.hypot(*np.diff(outline[:3], axis=0).T), section.centroid[0]
    x = sides / sides[::-1]  # Maxwell's geometric mean distance of a rectangle from itself
    terms = 2 / 3 * x * np.arctan(1 / x) - x * x / 12 * np.log1p(1 / x**2)
    exact = 4e-7 * np.pi * r * (np.log(8 * r / np.hypot(*sides)) - terms.sum() + 25 / 12 - 2)
    for tolerance in (1e-4, 1e-8, 1e-10):
        found = model_of([section]).inductance(tolerance).matrix[0, 0]
        assert found == pytest.approx(exact, rel=max(tolerance, 1e-9), abs=0)


def filaments(section):
    """A fine product rule on the section's upright trapezoids, or in polar coordinates."""
    x, dx = np.polynomial.legendre.leggauss(5)
    s, t, weight = (x[:, None] + 1) / 2, (x + 1) / 2, np.outer(dx, dx)
    if hasattr(section, "bore"):
        rho = np.sqrt(section.bore**2 + s * (section.radius**2 - section.bore**2))
        points = complex(*section.centroid) + rho * np.exp(2j * np.pi * np.arange(10) / 10)
        return points.ravel(), np.repeat(dx, 10) / 20
    a, b, c, d = (section.trapezoids() @ [1, 1j]).T[:, :, None, None]
    low, high = a + (b - a) * s, d + (c - d) * s
    weights = weight * ((b - a).real * (high - low).imag if section.area else 1 + 0 * a.real)
    return (low + (high - low) * t).ravel(), weights.ravel() / weights.sum()


def test_distant_bodies_of_every_kind_at_any_radius():
    rng = np.random.default_rng(5)
    sections = [
        random_section(rng, KINDS[n % 6], 10 ** rng.uniform(-1, 3), 12 * 1.25**n - 40, size)
        for n, size in enumerate(10 ** rng.uniform(-2, -0.8, 24))
    ]
    rules = [filaments(section) for section in sections]
    pairs = np.tril_indices(len(sections), -1)
    exact = [
        u @ antiderivative(0, p.real[:, None], q.real, p.imag[:, None] - q.imag) @ v
        for (p, u), (q, v) in ((rules[i], rules[j]) for i, j in zip(*pairs, strict=True))
    ]
    for tolerance in (1e-3, 1e-5, 1e-7):
        result = model_of(sections).inductance(tolerance)
        assert (np.abs(result.matrix[pairs] - exact) <= result.error[pairs]).all()
        assert "weak" in result.methods[pairs]
    assert "medium" in result.methods[pairs]


@pytest.mark.parametrize("thickness", [1e-8, 1e-10])
def test_a_sliver_tends_to_its_sheet(thickness):
    sliver = ci.Section.polygon([(1, 0), (2, 1), (2, 1 + thickness), (1, thickness)])
    sheet = ci.Section.sheet((1, 0), (2, 1))
    result = model_of([sliver]).inductance(1e-6)
    assert not result.misses
    assert abs(result.matrix[0, 0] - slow_mutual(sheet, sheet)) <= result.error[0, 0]


def test_a_tolerance_out_of_reach_is_reported_with_its_entries():
    film = ci.Conductor("Film", ci.Section.rectangle(1, 2, 0, 1e-14))
    coil = ci.Conductor("Coil", ci.Section.rectangle(5, 5.01, 3, 3.01))
    with pytest.warns(ci.CoaxindWarning, match='out of reach for "Film" with "Film"'):
        result = ci.Model([film, coil]).inductance(1e-10)
    assert [miss[:2] for miss in result.misses] == [("Film", "Film")]
    disc = ci.Section.sheet((1, 0), (2, 0))
    assert abs(result["Film", "Film"] - slow_mutual(disc, disc)) <= result.error[0, 0]
    assert result.error[0, 0] > 1e-10 * result["Film", "Film"]


@pytest.mark.parametrize(("ring", "tolerance"), [(0, 1e-4), (3, 1e-3), (3, 1e-6)])
def test_distant_blocks_are_as_good_as_they_say(ring, tolerance, monkeypatch):
    sections = crowd(700, ring)
    if tolerance == 1e-3:  # in this order the blocks are written in runs
        sections.sort(key=lambda section: section.centroid[1])
    coils = [ci.Conductor(str(n), section, n % 5 - 2.5) for n, section in enumerate(sections[:-9])]
    model = ci.Model([*coils, ci.Conductor("Mixed", sections[-9:], [2, -1, 3] * 3)])
    result = model.inductance(tolerance)
    cross, error = cross_inductance(model.conductors[:450], model.conductors[200:], tolerance)
    monkeypatch.setattr("coaxind.inductance.target.FEW_ENTRIES", np.inf)  # each pair alone
    alone = model.inductance(tolerance / 100)
    assert (result.matrix == result.matrix.T).all() and not result.misses
    assert (np.abs(result.matrix - alone.matrix) <= result.error + alone.error).all()
    assert (np.abs(cross - alone.matrix[:450, 200:]) <= error + alone.error[:450, 200:]).all()
    assert np.isclose(result.error / np.abs(result.matrix), tolerance, atol=0).mean() > 0.4
    far = np.abs([s.centroid[1] - sections[0].centroid[1] for s in sections[:-9]]).argmax()
    (p, u), (q, v) = filaments(sections[0]), filaments(sections[far])
    exact = u @ antiderivative(0, p.real[:, None], q.real, p.imag[:, None] - q.imag) @ v
    assert (
        abs(result.matrix[0, far] - exact * coils[0].turns * coils[far].turns)
        <= result.error[0, far]
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("turns", [1e-12, 1e12])
def test_distant_blocks_keep_their_digits_at_any_number_of_turns(turns):
    sections = crowd(700, 0)
    one_turn = model_of(sections).inductance(1e-6).matrix
    result = ci.Model(ci.Conductor(str(n), s, turns) for n, s in enumerate(sections)).inductance()
    assert np.abs(result.matrix / turns**2 / one_turn - 1).max() < 1e-4
