"""Any section is tiled by its rings, and their inductances agree with the general method's."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg

from coaxind import Conductor, Model, Section
from coaxind.induced.cutting import cut, solids_of
from coaxind.induced.ring_matrix import ring_matrix
from eddy_cases import COPPER, frequency_for, sphere


def rings_of(section, skin, density):
    model = Model([Conductor("Solid", section, resistivity=COPPER, solid=True)])
    return cut(solids_of(model), (0, frequency_for(skin)), density)[0][0]


def random_section(random):
    """Concave, holed, filleted or thin-walled; on the axis or off it; of any size."""
    count = random.integers(3, 12)
    angles = (np.arange(count) + random.uniform(0, 0.8, count)) * 2 * np.pi / count
    points = random.uniform(0.3, 1, count) * np.exp(1j * angles)
    region = shapely.make_valid(shapely.Polygon(np.column_stack([points.real, points.imag])))
    if random.random() < 0.4:
        region = region.buffer(random.uniform(0.02, 0.3), int(random.integers(2, 12)))
    if random.random() < 0.4:
        region = region - region.buffer(-(10 ** random.uniform(-2.3, -0.7)))
    shift, scale = random.choice([0, 0.3, 1.4, 50]), 10 ** random.uniform(-4, 1)
    region = shapely.transform(region, lambda p: (p + [shift, 3]) * scale)
    parts = shapely.get_parts(region & shapely.box(0, 0, 100 * scale, 100 * scale))
    region = max(parts, key=lambda part: part.area)
    return Section.polygon(
        region.exterior.coords, [hole.coords for hole in region.interiors]
    ), scale


@given(st.integers(0, 10**6))
def test_rings_tile_any_polygon(seed):
    random = np.random.default_rng(seed)
    section, scale = random_section(random)
    rings = rings_of(section, scale * 10 ** random.uniform(-2, 0), random.uniform(0.7, 2))
    regions = [ring.to_shapely() for ring in rings]
    assert sum(ring.area for ring in rings) == pytest.approx(section.area, rel=2e-3)
    assert shapely.union_all(regions).area == pytest.approx(sum(shapely.area(regions)), rel=1e-5)
    # The distance is between outlines, so the hairlines that rounding leaves are closed first.
    whole = shapely.union_all(regions).buffer(1e-6 * scale, join_style="mitre")
    assert whole.hausdorff_distance(section.to_shapely()) < 0.03 * scale
    assert min(ring.bounds[0] for ring in rings) >= 0


@pytest.mark.parametrize(
    "section",
    [
        sphere().sections[0],
        Section.rectangle(0, 0.03, 0, 0.01),
        Section.circle(0.03, 0, 0.01, bore=0.005),
        Section.polygon(
            [(0.01, 0), (0.04, 0), (0.04, 0.01), (0.02, 0.01), (0.02, 0.03), (0.01, 0.03)]
        ),
    ],
)
def test_rings_at_the_surface_are_thinner_than_the_skin(section):
    regions = np.array([ring.to_shapely() for ring in rings_of(section, 1e-4, 2)])
    whole = shapely.union_all(regions).buffer(1e-8, join_style="mitre")
    surface = (whole.boundary & shapely.box(1e-3, -1, 1, 1)).buffer(1e-7)
    outer = regions[shapely.intersects(regions, surface)]
    assert (2 * shapely.area(outer) / shapely.length(outer)).max() < 0.5e-4


@pytest.mark.parametrize(
    "section",
    [
        Section.rectangle(1, 1.1, 0, 0.05),
        Section.rectangle(0.1, 0.102, 0, 1),
        Section.circle(0.1, 5, 0.02),
        Section.polygon([(0.1, 0), (0.14, 0), (0.12, 0.01), (0.1, 0.04)]),
    ],
)
def test_every_pattern_of_current_stores_the_energy_that_the_general_method_gives(section):
    rings = rings_of(section, 1e-3, 0.7)
    general = Model(Conductor(str(n), ring) for n, ring in enumerate(rings)).inductance(1e-6).matrix
    quick = ring_matrix(rings)
    assert quick == pytest.approx(general, rel=5e-4)
    assert linalg.eigvalsh(quick, general) == pytest.approx(1, abs=5e-3)


def test_overlapping_rings_keep_their_mutual_inductance():
    rings = [
        Section.rectangle(1, 1.1, 0, 0.01),
        Section.polygon([(1, -0.05), (1.1, 0), (1.05, 0.1)]),
    ]
    general = Model([Conductor("Both", rings, (1, 1))]).inductance(1e-6).matrix[0, 0]
    assert ring_matrix(rings).sum() == pytest.approx(general, rel=2e-5)
