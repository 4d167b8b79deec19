"""The mesh tiles any sections, however they overlap, touch or thin out."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import coaxind as ci
from coaxind.induced.medium.medium import Medium
from coaxind.induced.mesh.region import Region
from random_sections import random_neighbours


@given(st.integers(0, 10_000), st.floats(0.01, 1))
@example(39, 0.1)  # three points of a slanted line once passed for a triangle
@example(43, 0.3)
@example(362, 1.0)  # a wide arc once passed for a parabola
def test_the_elements_have_each_sections_area_and_centre(seed, skin):
    sections = [
        ci.Section.sheet(s.start, s.end, s.length / 1000) if hasattr(s, "start") else s
        for s in random_neighbours(seed, count=3)
    ]
    depth = skin * np.ptp(np.reshape(sections[0].bounds, (2, 2)), axis=1).max()
    regions = [Region(str(n), (section,), conductivity=1e7) for n, section in enumerate(sections)]
    medium = Medium(regions, [], 3, 1 / (4 * np.pi**2 * depth**2))
    assert (medium.elements.area > 0).all()
    for n, section in enumerate(sections):
        points, areas, values = medium.samples(n)
        assert areas.sum() == pytest.approx(section.area, rel=1e-6)
        centre = complex(*section.centroid)
        assert abs(points @ areas / areas.sum() - centre) < 1e-6 * np.abs(points - centre).max()
        if points.real.min() > 0.1 * points.real.max():
            assert values @ medium.one(n) == pytest.approx(1, rel=1e-12)
    medium.factor(1.0)  # which refuses a matrix that is not positive definite
