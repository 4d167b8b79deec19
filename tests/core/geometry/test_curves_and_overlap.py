import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import coaxind as ci
from coaxind.geometry.curves import arc_centre, arc_corners, circle_corners, keep_area
from coaxind.geometry.overlap import overlapping
from random_sections import random_neighbours

S = ci.Section


def area(corners):
    return (corners.conj() * np.roll(corners, -1)).imag.sum() / 2


@given(st.floats(0.01, 6), st.sampled_from([-1, 1]), st.integers(8, 200))
def test_an_arc_keeps_the_area_of_its_segment(sweep, sign, sides):
    end = 2 * np.exp(1j * sign * sweep)
    corners = arc_corners(2 + 0j, end, sign * sweep, sides)
    segment = sign * 2 * (sweep - np.sin(sweep))
    assert area(np.append(corners, end) - 2) == pytest.approx(segment, rel=1e-8, abs=0)
    assert abs(arc_centre(2 + 0j, end, sign * sweep)) < 1e-12
    assert np.ptp(np.abs(corners[1:])) < 0.1 * (sweep / sides) ** 4 + 1e-10


def test_a_circle_and_a_parabola_keep_their_areas():
    assert area(circle_corners(5)) == pytest.approx(np.pi, rel=1e-14, abs=0)
    x = np.array([-1, -0.7, -0.1, 0.2, 0.8, 1])
    corners = keep_area(x + 1j * x**2, np.diff(x) ** 3 / 6)
    assert area(corners) == pytest.approx(4 / 3, rel=1e-9, abs=0)
    assert corners[[0, -1]].tolist() == [-1 + 1j, 1 + 1j]


BLOCK, TUBE = S.rectangle(1, 2, 0, 1), S.circle(1.5, 0.5, 0.3, 0.2)
FRAME = S.polygon(BLOCK.outline, [S.rectangle(1.2, 1.8, 0.2, 0.8).outline])


@pytest.mark.parametrize(
    ("first", "touching", "entering"),
    [
        (BLOCK, BLOCK.moved(1), BLOCK.moved(0.999)),
        (BLOCK, S.circle(2.1, 0.5, 0.1), S.circle(2.099, 0.5, 0.1)),
        (BLOCK, S.sheet((1, 0), (1, 2)), S.sheet((1.001, 0), (1, 2))),
        (FRAME, TUBE, TUBE.moved(0.001)),
        (TUBE, S.circle(1.6, 0.5, 0.1), S.circle(1.601, 0.5, 0.1)),
        (TUBE, S.circle(1.8, 0.9, 0.2), S.circle(1.8, 0.899, 0.2)),
        (TUBE, S.rectangle(1.4, 1.62, 0.4, 0.66), S.rectangle(1.4, 1.62, 0.4, 0.661)),
        (S.sheet((1, 0), (1, 1)), S.sheet((1, 1), (1, 2)), S.sheet((0.5, 0.5), (2, 0.5))),
    ],
)
def test_touching_is_not_overlapping(first, touching, entering):
    assert overlapping([first], [touching, entering]).tolist() == [[0, 1]]
    assert overlapping([touching, entering], [first]).tolist() == [[1, 0]]
    assert overlapping([first, touching]).shape == overlapping([], [first]).shape == (0, 2)


@pytest.mark.filterwarnings("ignore:Conductors overlap")
@given(st.integers(0, 10**6))
def test_the_matrix_finds_the_same_overlaps_on_its_way(seed):
    sections = random_neighbours(seed, ("star", "holed", "sliver", "rectangle"), count=4)
    result = ci.Model(ci.Conductor(str(n), s) for n, s in enumerate(sections)).inductance(1e-3)
    assert [[int(a), int(b)] for a, b in result.overlaps] == overlapping(sections).tolist()
