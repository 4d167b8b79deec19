import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import coaxind as ci
from coaxind.geometry.cells import cells_of
from random_sections import random_neighbours

SQUARE = [(1, 0), (2, 0), (2, 1), (1, 1)]


@st.composite
def polygons(draw):
    """Simple shapes, and ragged outlines of many corners with a round hole."""
    seed = draw(st.integers(0, 10**6))
    if draw(st.booleans()):
        return random_neighbours(seed, ("star", "holed", "sliver", "rectangle"))[0]
    corners = draw(st.integers(8, 200))
    turn = np.exp(2j * np.pi * np.arange(corners) / corners)
    rings = [2 + np.random.default_rng(seed).uniform(0.6, 1, corners) * turn, 2 + 0.5 * turn]
    outline, hole = (np.column_stack([ring.real, ring.imag]) for ring in rings)
    return ci.Section.polygon(outline, [hole])


@given(polygons())
def test_trapezoids_are_upright_and_tile_the_polygon(section):
    corners = section.trapezoids()
    assert (corners[:, [0, 1], 0] == corners[:, [3, 2], 0]).all()
    pieces, region = shapely.make_valid(shapely.polygons(corners)), section.to_shapely()
    assert shapely.area(pieces).sum() == pytest.approx(region.area, rel=1e-10, abs=0)
    assert section.area == pytest.approx(region.area, rel=1e-10, abs=0)
    inside = shapely.area(shapely.intersection(pieces, region)).sum()
    assert inside == pytest.approx(region.area, rel=1e-8, abs=0)


@given(polygons())
def test_cells_and_their_halves_keep_the_area_and_the_centroid(section):
    cells, _ = cells_of([section])
    for each in (cells, cells.halves().halves()):
        assert each.measure.sum() == pytest.approx(section.area, rel=1e-10, abs=0)
        assert each.weight @ each.centroid == pytest.approx(complex(*section.centroid), rel=1e-10)


def test_direction_and_a_repeated_last_point_do_not_matter():
    backwards = ci.Section.polygon([*SQUARE, SQUARE[0]][::-1])
    assert backwards.area == 1
    assert set(backwards.outline) == set(SQUARE)


def test_a_wires_polygon_has_its_area():
    wire = ci.Section.circle(1, 0, 0.2, 0.1)
    assert wire.area == pytest.approx(np.pi * 0.03)
    assert wire.to_polygon(8).area == pytest.approx(np.pi * 0.03)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ci.Section.polygon([(1, 0), (2, 1), (2, 0), (1, 1)]), "Self-intersection"),
        (lambda: ci.Section.polygon([(1, 0), (2, 1), (3, 2)]), "no area.*sheet"),
        (lambda: ci.Section.polygon([(1, 0), (2, 1)]), "2 distinct points"),
        (lambda: ci.Section.polygon([(-0.1, 0), (2, 0), (2, 1)]), "crosses the axis.*-0.1"),
        (lambda: ci.Section.polygon([(1, 0), (2, np.nan), (2, 1)]), "point 2"),
        (lambda: ci.Section.polygon([(1, 0), (2,), (2, 1)]), "pair of numbers"),
        (lambda: ci.Section.polygon("square"), "pair of numbers"),
        (lambda: ci.Section.polygon(SQUARE, [[(3, 0), (4, 0), (4, 1)]]), "holes inside"),
        (lambda: ci.Section.rectangle(1, 1, 0, 1), "no area.*sheet"),
        (lambda: ci.Section.rectangle(1, "2", 0, 1), "r1 must be a finite number"),
        (lambda: ci.Section.circle(1, 0, 0), "radius must be greater than zero"),
        (lambda: ci.Section.circle(1, 0, 2), "crosses the axis"),
        (lambda: ci.Section.circle(1, 0, 0.1, 0.1), "bore"),
        (lambda: ci.Section.sheet((1, 0), (1, 0)), "infinite"),
        (lambda: ci.Section.sheet((0, 0), (0, 1)), "on the axis"),
    ],
)
def test_a_bad_section_is_refused_with_the_reason(make, message):
    with pytest.raises(ci.CoaxindError, match=message):
        make()


COORDINATES = st.sampled_from([0.0, 1.0, 1 + 1e-15, -1e-20, 2e9, np.nan]) | st.floats(-1, 3)


@given(st.lists(st.tuples(COORDINATES, COORDINATES), min_size=4, max_size=4))
def test_four_corners_give_the_same_as_a_list_as_they_do_through_the_full_checks(corners):
    def outcome(points):
        try:
            return ci.Section.polygon(points)
        except ci.CoaxindError as error:
            return str(error)

    assert outcome(corners) == outcome(np.array(corners)) == outcome(tuple(corners))
