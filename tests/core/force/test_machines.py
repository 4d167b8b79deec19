"""Forces in whole machines, against J × B and against the gradients of pairs."""

import itertools

import numpy as np
import pytest

import coaxind as ci
from coaxind.force import mutual_gradient, stored_energy
from coaxind.geometry.rules import gauss
from random_sections import crowd, model_of

S = ci.Section


def lorentz_forces(model, currents, conductor, order=12):
    """∫ J × B over a rectangle from the field at points: the hoop force, the axial, the virial."""
    r0, r1, z0, z1 = conductor.sections[0].bounds
    x, weights = gauss(order)
    x, weights = np.sin(np.pi / 2 * x), weights * np.pi / 2 * np.cos(np.pi / 2 * x)
    r, z = np.meshgrid((r0 + r1 + x * (r1 - r0)) / 2, (z0 + z1 + x * (z1 - z0)) / 2)
    found = model.field(currents, r, z, 1e-8)
    load = 2 * np.pi * r * np.outer(weights, weights) * conductor.turns * currents[conductor.name]
    outward, upward = load * found.bz, -load * found.br
    return outward.sum(), upward.sum(), (r * outward + z * upward).sum()


def test_the_forces_on_a_stack_are_its_lorentz_forces_and_their_virial_is_its_energy():
    boxes = [(1, 1.4, 0, 0.5), (1, 1.4, 0.5, 0.8), (1.4, 1.6, 0, 0.5), (2.5, 2.7, -1, -0.8)]
    model = ci.Model(ci.Conductor(f"C{n}", S.rectangle(*box), 10) for n, box in enumerate(boxes))
    currents = {"C0": 500, "C1": 300, "C2": -200, "C3": 800}
    hoop, axial, virial = np.transpose(
        [lorentz_forces(model, currents, conductor, 20) for conductor in model.conductors]
    )
    assert model.hoop_forces(currents) == pytest.approx(hoop, rel=1e-6)
    assert model.axial_forces(currents) == pytest.approx(axial, rel=1e-6)
    assert stored_energy(model, currents) == pytest.approx(virial.sum(), rel=1e-6)


@pytest.mark.filterwarnings("error")
def test_the_pull_of_iters_coils_on_the_rest_is_their_lorentz_force(machine):
    rings = machine("iter").rings
    model = ci.Model(
        ci.Conductor(str(n), S.polygon(ring["outlines"][0], ring["outlines"][1:]), ring["turns"])
        for n, ring in enumerate(rings)
    )
    currents = dict(zip(model.names, np.random.default_rng(0).normal(0, 2e4, 323), strict=True))
    forces = model.axial_forces(currents)
    coils = [conductor for conductor in model.conductors if conductor.turns > 100]
    by_field = [lorentz_forces(model, currents, coil)[1] for coil in coils]
    rest = [
        force for name, force in zip(model.names, forces, strict=True) if model[name].turns <= 100
    ]
    assert len(coils) == 12
    assert abs(sum(by_field) + sum(rest)) < 1e-6 * abs(sum(rest))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("ring", [0, 3])
def test_distant_blocks_give_the_forces_of_the_pairs_in_them(ring, monkeypatch):
    """`mutual_gradient` takes each pair alone. Random currents make many of the sums cancel."""
    model = model_of(crowd(300, ring))
    currents = np.random.default_rng(0).normal(size=300)
    pulls = mutual_gradient(model.conductors, 1e-8) * np.outer(currents, currents)
    axial, gross = pulls.sum(axis=1), np.abs(pulls).sum(axis=1)
    for tolerance in (1e-3, 1e-4, 1e-6):
        found = model.axial_forces(currents, tolerance)
        assert (np.abs(found - axial) <= tolerance * np.abs(axial) + 1e-9 * gross).all()
    hoop = model.hoop_forces(currents, 1e-4)
    monkeypatch.setattr("coaxind.force.assembly.PAIR_COSTS", (0, 0))  # so that no block pays
    alone = model.hoop_forces(currents, 1e-6)
    assert hoop == pytest.approx(alone, rel=1e-4) and (hoop != alone).all()


def rings(kind):
    """A pack whose pulls come by series, or a wall of touching trapezoids, by closed forms."""
    if kind == "pack":
        corners = itertools.product(np.arange(1, 1.2, 0.01), np.arange(0, 0.2, 0.01))
        return [S.rectangle(r, r + 0.008, z, z + 0.006) for r, z in corners]
    grid = 6 + np.outer(np.linspace(2, 2.04, 4), np.exp(1j * np.linspace(0, 3, 121)))
    corners = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], -1)
    return [S.polygon(each.view(float).reshape(4, 2)) for each in corners.reshape(-1, 4)]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", ["pack", "wall"])
def test_forces_in_a_crowd_of_close_rings_are_the_sums_over_their_pairs(kind):
    model = model_of(rings(kind))
    gradient = mutual_gradient(model.conductors, 1e-8)
    random = np.random.default_rng(1).normal(size=len(gradient))
    # One current is chosen so that the pulls on the first ring cancel to 1e-4 of their sizes.
    pulls = gradient[0] * random
    random[1] -= (pulls.sum() - 1e-4 * np.abs(pulls).sum()) / gradient[0, 1]
    for currents in (np.ones(len(gradient)), random):
        pulls = gradient * np.outer(currents, currents)
        axial, gross = pulls.sum(axis=1), np.abs(pulls).sum(axis=1)
        for tolerance in (1e-2, 1e-4, 1e-6):
            error = np.abs(model.axial_forces(currents, tolerance) - axial)
            assert (error <= tolerance * np.abs(axial) + 1e-9 * gross).all()


def test_the_hoop_force_of_a_fine_outline_is_that_of_the_wire_that_it_draws():
    wire = S.circle(1, 0, 0.3)
    expected = model_of([wire]).hoop_forces([1], 1e-8)
    assert model_of([wire.to_polygon(500)]).hoop_forces([1]) == pytest.approx(expected, rel=1e-6)
