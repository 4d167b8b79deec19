"""Searches for a pair that breaks a bound on the error. The bounds' constants rest on these."""

import itertools

import numpy as np
import pytest
from numpy.polynomial.chebyshev import chebvander
from scipy.special import eval_gegenbauer

from coaxind.field.cell_fields import circle_fields
from coaxind.force import far_pulls, thin_pulls
from coaxind.force.gradients import Axial, Radial, Swelling
from coaxind.force.weak_pulls import TERMS, weak_pulls
from coaxind.geometry.cells import Cells, separation
from coaxind.geometry.rules import chebyshev
from coaxind.inductance import bounds
from coaxind.inductance.close import close_sums
from coaxind.inductance.medium import mean_over_filaments
from coaxind.inductance.quadrupoles import Quadrupoles, clearances
from coaxind.inductance.quantity import SINGLE_ERROR, Circles, Mutual
from coaxind.inductance.strong import are_separate_areas, thin_mutual
from coaxind.inductance.tree import tree_of
from coaxind.inductance.weak import FEW_TERMS, MANY_TERMS, outlines_of, weak_mutual
from coaxind.parallel import Workers


def random_pairs(rng, count, decades, touching=False, radii=(-2, 3)):
    """Trapezoids of about unit size, 10**decades apart, at 10**radii; and their pairs."""

    def sometimes(values, share):
        return values * (rng.random(count) < share)

    def turn():
        return 1j ** rng.integers(4, size=count) * np.exp(
            1j * sometimes(rng.uniform(0, 7, count), 0.6)
        )

    def shape(size):
        u = size * turn()
        v = 1j * u * 10 ** sometimes(rng.uniform(-2, 0, count), 0.8)
        lean = np.exp(1j * sometimes(rng.uniform(-0.5, 0.5, count), 0.5))
        return u, v * lean, sometimes(rng.uniform(-1, 1, count), 0.4)

    first, second = shape(1), shape(10 ** sometimes(rng.uniform(-1.5, 0, count), 0.6))
    step = 10 ** rng.uniform(*decades, count) * turn()
    if touching:
        gap, normal = separation(Cells.of(0 * step, *first), Cells.of(step, *second))
        step += normal * (1e-13 - np.where(gap < 0, gap, sometimes(gap, 0.5)))
    innermost = np.minimum(
        *(Cells.of(*c).bounds()[0] for c in ((0 * step, *first), (step, *second)))
    )
    r = 10 ** rng.uniform(*radii, count) - innermost + 0j
    cells = Cells.joined([Cells.of(r, *first), Cells.of(r + step, *second)])
    return cells, np.arange(2 * count).reshape(2, count)


def mean(kernel, cells, both, orders, precision=np.float64):
    tree = tree_of(cells, np.arange(len(cells)), 1e-6)
    with Workers() as workers:
        return mean_over_filaments(kernel, 0, tree, both, orders, precision, workers)


def assert_holds_and_is_close(errors, bound):
    assert len(errors) > 50
    assert 0.05 < (np.abs(errors) / bound).max() < 1


@pytest.mark.parametrize("f", [1e-3, 0.01, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 0.99])
def test_the_taylor_coefficients_of_m_are_within_their_envelopes(f):
    x, weights = np.polynomial.legendre.leggauss(120)
    phi, weights = np.pi * ((x + 1) / 2) ** 3, weights * (x + 1) ** 2
    middle = (1 + f * f) / (1 - f * f)  # circles (a, z) with this f against the unit one
    at = middle + np.sqrt(middle**2 - 1) * np.exp(1j * np.linspace(0, np.pi, 13))[:, None, None]
    distance = np.sqrt(np.abs(at) ** 2 + 1 - 2 * at.real * np.cos(phi))
    direction = np.exp(1j * np.linspace(0, np.pi, 19))[:, None]
    cosine = ((at - np.cos(phi)) * direction.conj()).real / distance
    density = weights * np.sin(phi) ** 2 / distance**3
    for k in (1, 2, 3, 4, 6, 8, 12, 16):
        terms = density * eval_gegenbauer(k, 1.5, cosine) * (np.abs(at - 1) / distance) ** k
        found = np.abs(terms.sum(axis=-1) / density.sum(axis=-1)).max()
        assert found <= bounds.taylor_growth(k, np.log(f))
        assert k > 4 or found <= (k + 1) * (k + 2) / 2 * (f * f + 0.015) ** (k / 4)


def planned(quantity, cells, owner, both):
    """By Gauss points and halving, to the tolerance of `quantity`."""
    tolerance = np.full(both.shape[1], quantity.tolerance)
    with Workers() as workers:
        tree = tree_of(cells, owner, quantity.tolerance)
        return close_sums(quantity, tree, both, tolerance, workers).value


def with_sheets(rng, cells):
    kept = rng.random(len(cells)) < 0.3
    return Cells.of(cells.centre, cells.u, cells.v * kept, cells.taper * kept)


def separate_bodies(kind, count=1200, decades=(0.2, 2.5), radii=(-2, 3)):
    """Cells, their bodies, and pairs of those."""
    rng = np.random.default_rng(0)
    cells, both = random_pairs(rng, count, decades, radii=radii)
    owner, (r, z) = np.arange(2 * count), (cells.centre.real, cells.centre.imag)

    def in_two(centres, u, v, share):
        columns = centres, u, v, (0 * r, 0 * r), (share, 1 - share)
        return Cells.of(*(np.column_stack(each).ravel() for each in columns)), np.repeat(owner, 2)

    if kind == "sheets":
        cells = with_sheets(rng, cells)
    elif kind == "wires":
        a, hollow = np.minimum(cells.size, 0.45 * r), rng.choice([0, 0.5, 0.99], len(r))
        span = 1.1 * a**2 / (r + np.sqrt(r * r - a * a))
        cells = Cells.of(cells.centre, span, 0, radius=a, bore=a * hollow)
    elif kind == "lopsided":
        size, share = 10 ** rng.uniform([[-2.5], [-3]], [[-0.8], [-0.3]], (2, len(r)))
        ends = cells.centre + 0.7 * cells.u, cells.centre - 0.7 * cells.u
        cells, owner = in_two(ends, [cells.u * size] * 2, [cells.v * size] * 2, share)
    elif kind == "with a faint turn at another radius":
        factor, share, lift = 10 ** rng.uniform(
            [[-3], [-8], [0.5]], [[0.5], [-3], [2]], (3, len(r))
        )
        radii = np.array([r * factor, r]) + 0j
        z = z + np.repeat([0, 1], count) * np.roll(r, count) * lift
        cells, owner = in_two(radii + 1j * z, radii / 100, radii * 0.01j, share)
    bodies = outlines_of(cells, owner, FEW_TERMS, np.float64)
    return cells, owner, both[:, bodies.distance(*both) > 1.02 * bodies.reach[both].sum(axis=0)]


BODIES = ["trapezoids", "sheets", "wires", "lopsided", "with a faint turn at another radius"]


@pytest.mark.parametrize("kind", BODIES)
def test_circles_at_the_geometric_mean_distance_are_within_their_bound(kind):
    cells, owner, both = separate_bodies(kind)
    exact = planned(Mutual(1e-11), cells, owner, both)
    for terms, spare in itertools.product((FEW_TERMS, MANY_TERMS), (0, np.inf)):
        double, single = (
            weak_mutual(*map(outlines_of(cells, owner, terms, floats).of, both), 1e-14, spare)
            for floats in (np.float64, np.float32)
        )
        bound = double.series_error + double.bend_error + 2e-11
        k = bound < 0.02
        assert_holds_and_is_close((double.value / exact - 1)[k], bound[k])
        assert_holds_and_is_close((single.value / double.value - 1)[k], SINGLE_ERROR)


@pytest.mark.parametrize("kind", BODIES)
def test_the_pulls_of_those_circles_are_within_their_bound(kind):
    cells, owner, both = separate_bodies(kind)
    exact = planned(Axial(1e-10), cells, owner, both)
    for terms in (TERMS, MANY_TERMS):
        double, single = (
            weak_pulls(*map(outlines_of(cells, owner, terms, floats).of, both), 1e-14)
            for floats in (np.float64, np.float32)
        )
        bound = double.series_error + double.bend_error + 2e-10 * double.steepness
        k = bound < 0.02 * double.steepness
        assert_holds_and_is_close((double.value - exact)[k], bound[k])
        rounding = SINGLE_ERROR * double.steepness
        assert_holds_and_is_close((single.value - double.value)[k], rounding[k])


@pytest.mark.parametrize("kind", BODIES)
@pytest.mark.parametrize("terms", [FEW_TERMS, TERMS])
def test_a_shortened_series_has_no_less_of_a_tail_than_the_true_one(kind, terms):
    cells, owner, _ = separate_bodies(kind, 200)
    short = outlines_of(cells, owner, MANY_TERMS, np.float64).shortened(terms, np.float64)
    points, weights = cells.mean_rule(16)
    points += cells.centre[:, None]
    weights *= cells.weight[:, None] * np.sqrt(points.real)
    sizes = np.abs(points - (short.r + 1j * short.z)[owner, None]) ** (terms + 1)
    mean = np.bincount(owner, (weights * sizes).sum(axis=1)) / np.bincount(
        owner, weights.sum(axis=1)
    )
    assert_holds_and_is_close(mean ** (1 / (terms + 1)), short.tail)


@pytest.mark.parametrize("sheets", [False, True])
@pytest.mark.parametrize("placed", ["touching", "by chance", "on itself"])
def test_the_series_for_thin_cells_is_within_its_bound(placed, sheets):
    rng = np.random.default_rng(5)
    cells, both = random_pairs(rng, 250, (-1.5, 0.8), placed == "touching")
    cells = with_sheets(rng, cells) if sheets else cells
    both = both[[0, 0]] if placed == "on itself" else both
    found, bound, _ = thin_mutual(cells, both)
    k = (bound > 1e-8) & np.isfinite(bound)
    exact = planned(Mutual(1e-9), cells, np.arange(len(cells)), both[:, k])
    assert_holds_and_is_close(found[k] / exact - 1, bound[k] + 1e-9)


@pytest.mark.parametrize("kind", BODIES[:4])
@pytest.mark.parametrize("allowed", [1e-3, 4e-5, 1e-6])
def test_quadrupoles_are_within_what_is_allowed_past_their_clearance(kind, allowed):
    cells, owner, both = separate_bodies(kind, 4000, decades=(0.5, 2), radii=(2, 4.5))
    outlines = outlines_of(cells, owner, MANY_TERMS, np.float64)
    margin = outlines.distance(*both) / clearances(outlines, 0.95 * allowed / 2)[both].max(axis=0)
    both = both[:, (margin > 1) & (margin < 2)][:, :300]
    quadrupoles = Quadrupoles(outlines, allowed, np.float64)
    found = [quadrupoles.mutual(*pair[:, None])[0].item() for pair in both.T]
    assert_holds_and_is_close(found / planned(Mutual(1e-9), cells, owner, both) - 1, allowed)


@pytest.mark.parametrize("order", thin_pulls.ORDERS)
@pytest.mark.parametrize("touching", [True, False])
def test_the_pulls_of_thin_cells_are_within_their_bound(touching, order):
    rng, quantity = np.random.default_rng(6), Axial(1e-12)
    cells, both = random_pairs(rng, 500, (-0.5, 1), touching, radii=(0.5, 3))
    found, rounding = thin_pulls.thin_pulls(cells, both, order, 1e-16)
    bound = thin_pulls.thin_pull_error(cells, both, order) + rounding
    k = np.isfinite(bound)
    both = both[:, k]
    exact, doubt = quantity.direct(cells, both, 1e-11 * quantity.sizes(cells, both)[0])
    assert_holds_and_is_close(found[k] - exact, bound[k] + doubt)


@pytest.mark.parametrize("kind", [Mutual, Axial, Radial, Swelling])
def test_gauss_rules_on_separate_cells_are_within_their_bound(kind):
    rng, quantity = np.random.default_rng(1), kind(1e-12)
    cells, both = random_pairs(rng, 2000, (0.3, 2))
    gap = bounds.gap_between(cells, both)
    orders, bound = bounds.medium_orders(
        bounds.directions_of(cells, 10)[..., both],
        np.maximum(gap, 1e-3),
        cells.innermost[both].prod(axis=0),
        10 ** rng.uniform(-8, -2, len(gap)),
        steep=bool(kind.shift),
    )
    both, orders, bound = (each[..., bound < 1e-2] for each in (both, orders, bound))
    found, exact = (mean(quantity.kernel, cells, both, each) for each in (orders, orders + 2))
    size, scale = quantity.settled_sizes(exact, *quantity.sizes(cells, both))
    assert_holds_and_is_close(found - exact, bound * scale)
    if kind is not Radial:
        single = mean(kind(1e-5).kernel, cells, both, orders, np.float32)
        assert_holds_and_is_close(single - found, SINGLE_ERROR * size)


@pytest.mark.parametrize("kind", [Axial, Radial, Swelling])
def test_closed_forms_of_the_gradients_agree_with_the_integrals_along_the_edges(kind):
    quantity = kind(1e-12)
    cells, both = random_pairs(np.random.default_rng(2), 120, (-1, 0.8), touching=True)
    gap, normal = separation(cells[both[0]], cells[both[1]])
    apart = are_separate_areas(cells[both[0]], cells[both[1]], gap)
    both, gap, normal = both[:, apart], gap[apart], normal[apart]
    pair, size = (cells[both[0]], cells[both[1]], gap, normal), quantity.sizes(cells, both)[0]
    exact, doubt = quantity.direct(cells, both, 1e-10 * size)
    for allowed in (1e-3, 1e-6, 1e-8):
        orders, bound = bounds.strong_orders(*pair, allowed * size, kind.shift)
        found = quantity.singular_part(*pair) + mean(quantity.remainder, cells, both, orders)
        assert_holds_and_is_close(found - exact, bound + doubt)


def strips_in_a_row(rng, count):
    """Pairs of like rectangles end to end, as in a winding. Chance seldom lines them up."""
    r, height, gap = 10 ** rng.uniform([[0.3], [-1], [-1]], [[2], [0], [0]], (3, count))
    cells = Cells.of(np.append(r, r + 2 + gap) + 0j, 1, 1j * np.tile(height, 2))
    return cells, np.arange(2 * count).reshape(2, count)


@pytest.mark.parametrize("placed", ["touching", "by chance", "in a row"])
def test_gauss_rules_on_the_remainder_of_m_are_within_their_bound(placed):
    rng, quantity = np.random.default_rng(4), Mutual(1e-12)
    if placed == "in a row":
        cells, both = strips_in_a_row(rng, 200)
    else:
        cells, both = random_pairs(rng, 60, (-1, 0.5), placed == "touching")
    pair = cells[both[0]], cells[both[1]]
    exact = mean(quantity.remainder, cells, both, np.full((2, *both.shape), 16))
    for allowed in (1e-4, 1e-7):
        size = allowed * quantity.sizes(cells, both)[0]
        orders, bound = bounds.strong_orders(*pair, *separation(*pair), size, "")
        assert_holds_and_is_close(mean(quantity.remainder, cells, both, orders) - exact, bound)


@pytest.mark.parametrize("steep", [False, True])
def test_grids_on_two_boxes_are_within_their_bound_at_any_two_points(steep):
    rng, ratios = np.random.default_rng(3), []
    for _ in range(150):
        half = 10 ** rng.uniform(-1.5, 0, (2, 2)) @ [1, 1j]
        step = np.abs(half).sum() * 10 ** rng.uniform(0.2, 1.5) * np.exp(7j * rng.random())
        centre = np.array([0, step]) + 10 ** rng.uniform(-2, 3)
        centre -= min((centre - half).real.min(), 0)
        allowed = 10 ** rng.uniform(-7, -2)
        orders, bound = bounds.grid_orders(half[:, None], centre[:, None], allowed, 12, steep)
        x = rng.choice([-1, 1, *rng.uniform(-1, 1, 2)], (2, 2, 12))
        points, nodes, weights = [], [], []
        for side in (0, 1):
            (r, to_r), (z, to_z) = (chebyshev(n) for n in orders[:, side, 0].tolist())
            across = half[side].real, 1j * half[side].imag
            points.append(centre[side] + across @ x[side])
            nodes.append(centre[side] + np.add.outer(across[0] * r, across[1] * z).ravel())
            in_r, in_z = (
                chebvander(t, len(w) - 1) @ w.T for t, w in zip(x[side], (to_r, to_z), strict=True)
            )
            weights.append((in_r[:, :, None] * in_z[:, None]).reshape(12, -1))

        def fields(p, q):
            a, b, apart = p.real[:, None], q.real, p[:, None] - q
            return circle_fields(Circles(a, b, apart.real, apart.imag, a, b), 1e-16)

        exact, lever = fields(*points), 2 * points[0].real[:, None]
        errors = weights[0] @ fields(*nodes) @ weights[1].T - exact
        worst = np.abs(errors[2] / exact[2]).max()
        if steep:
            sizes = [np.hypot(lever * each[0], each[1]) for each in (errors, exact)]
            worst = max(worst, (sizes[0] / sizes[1]).max())
        ratios.append(worst / bound[0])
    assert_holds_and_is_close(np.array(ratios), 1)


@pytest.mark.parametrize("axial", [True, False])
def test_tables_over_two_radii_and_the_step_in_height_are_within_their_bound(axial):
    rng, ratios = np.random.default_rng(7), []
    for _ in range(400):
        half = 10 ** rng.uniform(-1.5, 0, (2, 1, 2)) @ [1, 1j]
        turn = np.exp(7j * rng.random()) if rng.random() < 0.6 else 1j ** rng.integers(4)
        step = np.abs(half).sum() * 10 ** rng.uniform(0, 1) * turn
        centre = np.array([[0], [step]]) + 10 ** rng.uniform(-2, 3)
        centre -= min((centre - half).real.min(), 0)
        allowed = 10 ** rng.uniform(-12, -4)
        orders, bound = far_pulls.folded_orders(half, centre, allowed)
        if bound[0] > allowed:
            continue
        (n_a, n_b), (n, _) = orders[..., 0].tolist()
        rules, x = [chebyshev(each) for each in (n_a, n_b, n)], np.cos(np.linspace(0, np.pi, 15))

        def table(places, half=half, centre=centre):
            found = far_pulls._kernel(far_pulls._circles(half, centre, *places), axial, 1e-16)
            return found.reshape([len(each) for each in places[::-1]])

        weights = [chebvander(x, len(nodes) - 1) @ to_weights.T for nodes, to_weights in rules]
        at_nodes = table([nodes for nodes, _ in rules])
        found = np.einsum("zba,ia,jb,kz->kji", at_nodes, *weights, optimize=True)
        steepest = far_pulls._sizes(half, centre, axial)[1]
        # The bound is on the force over a·b², and the axial table holds it over a²b².
        lever = (centre[0].real + half[0].real * x) ** axial
        ratios.append(np.abs(lever * (found - table([x] * 3))).max() / (bound * steepest)[0])
    assert_holds_and_is_close(np.array(ratios), 1)
