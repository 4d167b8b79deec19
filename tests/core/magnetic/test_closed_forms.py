"""Cores and magnets whose fields and forces are known exactly."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import coaxind as ci
import iron_cases as cases
from iron_cases import MU0, ball, box, polygon

pytestmark = pytest.mark.filterwarnings("error::coaxind.CoaxindWarning")


def sheets_of(name, bounds, remanence):
    """The currents on the faces of a rectangular magnet with μr = 1, for one ampere."""
    (r0, r1, z0, z1), (radial, axial) = np.array(bounds) / 1e3, remanence
    faces = [
        ((r1, z0), (r1, z1), axial * (z1 - z0)),
        ((r0, z0), (r0, z1), -axial * (z1 - z0) * (r0 > 0)),
        ((r0, z0), (r1, z0), radial * (r1 - r0)),
        ((r0, z1), (r1, z1), -radial * (r1 - r0)),
    ]
    sections, turns = zip(
        *((ci.Section.sheet(a, b), n / MU0) for a, b, n in faces if n), strict=True
    )
    return ci.Conductor(name, sections, turns)


@pytest.mark.parametrize("remanence", [(0, 1.2), (0.9, 0), (-0.5, 0.7)])
def test_a_magnet_of_unit_permeability_is_the_currents_on_its_faces(remanence):
    bounds, coil = (4, 10, -3, 3), ci.Conductor("Coil", box(11, 13, 1, 6), 40)
    model = ci.Model([coil, ci.Core("Magnet", box(*bounds), 1, remanence=remanence)])
    twin = ci.Model([coil, sheets_of("Magnet", bounds, remanence)])
    r, z = np.array([[0, 7, 7, 12, 30], [1, 1, 4, 3, -20]]) / 1e3
    found, exact = model.field([2], r, z), twin.field([2, 1], r, z)
    assert (np.hypot(found.br - exact.br, found.bz - exact.bz) <= 1e-4 * exact.magnitude).all()
    assert found.flux == pytest.approx(exact.flux, rel=1e-4)
    assert model.flux_linkage([2])[0] == pytest.approx(twin.flux_linkage([2, 1])[0], rel=1e-4)
    assert model.axial_forces([2]) == pytest.approx(twin.axial_forces([2, 1]), rel=1e-4)
    assert model.hoop_forces([2])[0] == pytest.approx(
        ci.Model([coil]).hoop_forces([2])[0] + _outward(twin), rel=1e-4
    )


def _outward(twin):
    """I₁I₂ dM/dr of the first conductor."""
    coil, step = twin.conductors[0], 1e-6
    r0, r1, z0, z1 = coil.sections[0].bounds
    wider = (ci.Section.rectangle(r0 + d, r1 + d, z0, z1) for d in (step, -step))
    models = (twin.with_bodies([ci.Conductor("Coil", each, coil.turns)]) for each in wider)
    return 2 * np.subtract(*(each.inductance(1e-10).matrix[0, 1] for each in models)) / (2 * step)


@pytest.mark.parametrize("gap", [2.0, 1e-3, 0.0])
def test_two_magnets_pull_as_their_currents_do_even_in_contact(gap):
    lower, upper = (0, 10, -5, 0), (3, 7, gap, gap + 4)
    magnets = [ci.Core(str(b), box(*b), 1, remanence=1.1) for b in (lower, upper)]
    twin = ci.Model(sheets_of(str(b), b, (0, 1.1)) for b in (lower, upper))
    assert ci.Model(magnets).axial_forces([]) == pytest.approx(twin.axial_forces([1, 1]), rel=1e-4)


def test_a_magnetised_sphere_has_a_uniform_field_inside_and_a_dipoles_outside():
    radius, mu, remanence = 0.01, 3.0, 1.2
    model = ci.Model([ci.Core("Ball", ball(radius), mu, remanence=remanence)])
    inside = 2 * remanence / (mu + 2)
    found = model.field([], [0, 1e-7, 0.004, 0, 0.02], [0, 0.002, -0.005, 0.03, 0])
    assert found.bz == pytest.approx(inside * np.array([1, 1, 1, 1 / 27, -1 / 16]), rel=1e-4)
    assert abs(found.br).max() < 1e-4 * inside
    assert model.peak_fields([]) == pytest.approx([inside], rel=1e-2)
    volume, strength = 4 / 3 * np.pi * radius**3, (remanence - inside) / (MU0 * mu)
    assert model.stored_energy([]) == pytest.approx(remanence * strength * volume / 2, rel=1e-4)


@pytest.mark.parametrize("mu", [50, 1e6])
def test_a_spherical_shell_screens_its_centre(mu):
    loop = ci.Conductor("Loop", ci.Section.circle(0.1, 0, 1e-4))
    model = ci.Model([loop, ci.Core("Shell", ball(0.05, 0.048), mu)])
    left = 9 * mu / ((2 * mu + 1) * (mu + 2) - 2 * (mu - 1) ** 2 * 0.96**3)
    assert model.field([1], 0, 0).bz == pytest.approx(left * MU0 / 0.2, rel=1e-4)


def test_a_barely_magnetic_bead_is_pulled_as_a_dipole():
    loop, mu = ci.Conductor("Loop", ci.Section.circle(0.1, -0.05, 1e-4)), 1.00002
    forces = ci.Model([loop, ci.Core("Bead", ball(2e-4), mu)]).axial_forces([1e3])
    b = MU0 * 1e3 * 0.1**2 / (2 * (0.1**2 + 0.05**2) ** 1.5)
    slope = -3 * 0.05 * b / (0.1**2 + 0.05**2)
    pull = 4 * np.pi * 2e-4**3 * (mu - 1) / (mu + 2) * b * slope / MU0
    assert forces == pytest.approx([-pull, pull], rel=1e-4)


def pot_halves(gap, mu):
    legs = [(2.7, 0), (5.7, 0), (5.7, 5.6), (10.8, 5.6), (10.8, 0), (12.8, 0), (12.8, 8), (2.7, 8)]
    top = polygon([(r, z or gap / 2) for r, z in legs])
    halves = ci.Core("Top", top, mu), ci.Core("Bottom", top.mirrored(), mu)
    return ci.Model([cases.pot_windings()[0], *halves])


def test_halves_that_touch_are_the_whole_core_and_a_micron_adds_its_reluctance():
    whole = cases.MATRICES[cases.closed_pot][0][0]
    assert pot_halves(0, 1e5).inductance().matrix[0, 0] == pytest.approx(whole, rel=1e-4)
    areas = np.pi * np.array([5.7**2 - 2.7**2, 12.8**2 - 10.8**2]) * 1e-6
    gapped = pot_halves(1e-3, 1e5)
    reluctance = 400 / gapped.inductance().matrix[0, 0] - 400 / whole
    # The fringes add a few gaps to each face's width, which is 0.4 % here.
    assert 0.993 < reluctance / np.sum(1e-6 / (MU0 * areas)) < 1


def test_halves_that_touch_hold_with_the_stress_of_their_flux():
    flux = cases.MATRICES[cases.closed_pot][0][0] / 20
    areas = np.pi * np.array([5.7**2 - 2.7**2, 12.8**2 - 10.8**2]) * 1e-6
    uniform = np.sum(flux**2 / (2 * MU0 * areas))  # the legs are long enough for B to even out
    assert pot_halves(0, 1e5).axial_forces([1])[2] == pytest.approx(uniform, rel=3e-4)


@pytest.mark.parametrize("thickness", [2.0, 0.0])
def test_a_winding_on_its_core_is_the_limit_of_one_beside_it(thickness):
    def wound(r):
        ends = (r / 1e3, -0.01), (r / 1e3, 0.01)
        section = box(r, r + thickness, -10, 10) if thickness else ci.Section.sheet(*ends)
        model = ci.Model([ci.Conductor("Coil", section, 20), cases.rod().cores[0]])
        return model.inductance(1e-5).matrix[0, 0]

    assert wound(5) == pytest.approx(2 * wound(5.001) - wound(5.002), rel=2e-5)


def test_five_thousand_noisy_points_give_the_smooth_outlines_value():
    angle = np.linspace(0, 2 * np.pi, 5000, endpoint=False)
    noise = np.random.default_rng(1).standard_normal(5000)
    coil = ci.Conductor("Coil", box(26, 28, -1, 3), 20)

    def digitised(sigma):
        x = (5 + sigma * noise) * np.exp(1j * angle)
        return ci.Model(
            [coil, ci.Core("Ring", polygon(np.column_stack([20 + x.real, x.imag])), 500)]
        )

    exact = ci.Model([coil, ci.Core("Ring", ci.Section.circle(0.02, 0, 0.005), 500)]).inductance(
        1e-6
    )
    assert digitised(1e-3).inductance(1e-3).matrix == pytest.approx(exact.matrix, rel=1e-3)
    with pytest.warns(ci.CoaxindWarning, match="too many rough points"):
        rough = digitised(0.02).inductance()
    assert abs(rough.matrix - exact.matrix) <= rough.error < 0.02 * exact.matrix


def test_a_ring_whose_corner_touches_the_axis_is_the_limit_of_one_with_a_bore():
    def diamond(bore):
        section = polygon([(bore, 0), (4, -4), (8, 0), (4, 4)])
        return ci.Model([ci.Conductor("Coil", box(9, 10, -2, 2)), ci.Core("Ring", section, 500)])

    touching, bored = (diamond(bore).inductance(1e-5).matrix for bore in (0, 1e-3))
    assert touching == pytest.approx(bored, rel=2e-5)


def test_fillets_of_many_lines_are_curves_and_not_noise():
    def filleted(sides):
        shape = box(3, 13, -8, 8).to_shapely().buffer(-1e-3).buffer(1e-3, sides)
        section = ci.Section.polygon(np.array(shape.exterior.coords))
        return ci.Model(
            [ci.Conductor("Coil", box(14, 16, -5, 5), 20), ci.Core("Ring", section, 900)]
        )

    # Few lines are meshed as they are, and an inscribed polygon errs as 1/sides².
    few, more, many = (filleted(n).inductance(1e-5).matrix[0, 0] for n in (4, 8, 300))
    assert many == pytest.approx(more + (more - few) / 3, rel=5e-5)


@settings(max_examples=5)
@given(st.integers(100, 10_000), st.floats(-50, 50))
def test_cores_raise_every_inductance_wherever_the_model_stands(seed, shift):
    model = cases.random_device(seed)
    result, air = model.inductance(1e-3), ci.Model(model.conductors).inductance(1e-6).matrix
    assert np.linalg.eigvalsh(result.matrix + np.diag(result.error.sum(axis=1)) - air).min() > 0
    dz = shift * model.cores[0].sections[0].bounds[1]
    mirrored = [
        ci.Core(b.name, b.sections[0].mirrored(dz), b.permeability)
        if isinstance(b, ci.Core)
        else ci.Conductor(b.name, b.sections[0].mirrored(dz), b.turns)
        for b in model.bodies
    ]
    other = ci.Model(mirrored).inductance(1e-5)
    assert (abs(other.matrix - result.matrix) <= other.error + result.error).all()
