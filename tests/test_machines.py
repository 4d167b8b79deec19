"""The stored matrices of ITER and DIII-D are those of the geometry that OMAS installs."""

import numpy as np
import pytest

from coaxind import Section
from contour_reference import slow_mutual


@pytest.mark.parametrize("name", ["iter", "d3d"])
def test_stored_entries_are_those_of_the_slow_integral(machine, name):
    rings, stored = machine(name).rings, machine(name).single_turn
    for i, far in np.random.default_rng(0).integers(1, len(rings), (6, 2)):
        for j in (i, i - 1, far):
            sections = (Section.polygon(rings[n]["outlines"][0]) for n in (i, j))
            assert stored[i, j] == pytest.approx(slow_mutual(*sections), rel=1e-9)


def test_approx_is_relative_for_the_smallest_henries():
    assert pytest.approx(1e-13) != 2e-13 and pytest.approx(1e-9, rel=1e-7) != 1.0001e-9
    assert pytest.approx({"L": 1e-13}) != {"L": 2e-13} and pytest.approx([1, 0]) == [1, 1e-16]
