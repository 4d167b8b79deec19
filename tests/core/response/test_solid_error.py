"""`solid_error` must cover whatever is read: Z, each body's loss and force, and the probes."""

import warnings

import numpy as np
import pytest
from scipy import special

import eddy_cases as case
from coaxind import CoaxindWarning, Conductor, Core, Group, Model, Section
from eddy_cases import MU0
from peer_process import Peer

pytestmark = pytest.mark.filterwarnings("ignore:The wire of")
KNOWN = case.known_cases()


def solid(section, name="Disc", resistivity=1.7e-8, **options):
    return Conductor(name, section, resistivity=resistivity, solid=True, **options)


@pytest.mark.parametrize("asked", [1e-2, 1e-4])
@pytest.mark.parametrize("name", KNOWN)
def test_known_cases_are_within_the_reported_error(name, asked):
    model, port, hertz, z, losses, forces = KNOWN[name]
    response = model.frequency_response(hertz, [port], solid_tolerance=asked)
    error, found = response.solid_error, response.impedance[:, 0, 0]
    assert error <= asked
    assert found.real == pytest.approx(z.real, rel=error)
    assert found.imag == pytest.approx(z.imag, rel=error)
    for ours, expected in ((response.losses(), losses), (response.axial_forces(), forces)):
        for body, values in expected.items():
            assert ours[body] == pytest.approx(values, rel=error)
    assert len(response._network.names) < 40


def opposed_loops(thickness):
    loops = [
        Conductor(n, Section.circle(0.1, z, 1e-4), resistance=0)
        for n, z in (("A", 0.05), ("B", -0.05))
    ]
    return [*loops, solid(Section.rectangle(0, 0.03, -thickness / 2, thickness / 2))]


def loss_in_opposed_fields(thickness):
    """The flux is z·∂Φ/∂z, and so odd a current barely screens: ωτ is 3e-3 at most."""
    r, weights = np.polynomial.legendre.leggauss(20)
    r, weights = 0.015 * (r + 1), 0.015 * weights

    def flux(z):
        m = 0.4 * r / ((0.1 + r) ** 2 + z**2)
        return MU0 * np.sqrt(0.1 * r / m) * ((2 - m) * special.ellipk(m) - 2 * special.ellipe(m))

    slope = 2e3 * (flux(0.05 - 1e-6) - flux(0.05 + 1e-6)) / 2e-6
    return (
        (100 * np.pi) ** 2
        / (2 * 1.7e-8)
        * thickness**3
        / 12
        * weights
        @ (slope**2 / (2 * np.pi * r))
    )


def test_a_thin_disc_between_opposed_loops_has_its_small_loss():
    model = Model(opposed_loops(5e-4), [Group("Both", {"A": 1, "B": -1})])
    response = model.frequency_response(50)
    assert loss_in_opposed_fields(5e-4) == pytest.approx(1.231e-7, rel=5e-4)
    assert response.losses([1e3])["Disc"] == pytest.approx(
        loss_in_opposed_fields(5e-4), rel=response.solid_error
    )


def test_the_error_holds_for_a_mix_of_ports_that_cancels():
    response = Model(opposed_loops(2e-3)).frequency_response(50)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        found = response.losses([1e3, -1e3])["Disc"]
    assert found == pytest.approx(7.877e-6, rel=response.solid_error + 1e-4)
    assert found < 1e-4 * response.losses([1e3, 1e3])["Disc"]


def shell_in_loop():
    outer, inner = (case.half_circle(radius, 180) for radius in (0.05, 0.048))
    loop = Conductor("Loop", Section.circle(0.1, 0, 1e-4), resistance=0)
    return Model([loop, solid(Section.polygon([*outer, *inner[::-1]]), "Shell")])


def shell_screening(hertz):
    """B at the centre over the applied B there, from the spherical Bessel functions of order 1."""
    k = np.sqrt(2j * np.pi * np.asarray(hertz) * MU0 / 1.7e-8)
    a, wall = k * 0.048, k * 0.002
    return 3 * a * (0.05 / 0.048) / (3 * a * np.cosh(wall) + (3 + a**2) * np.sinh(wall))


def test_a_probe_behind_a_screen_has_the_reported_error():
    response = shell_in_loop().frequency_response([1e4, 1e5], probes=[(0, 0)], solid_tolerance=1e-2)
    passed = response.probe_field().bz[:, 0] / (MU0 / 0.2)
    assert np.abs(shell_screening([1e4, 1e5])) == pytest.approx([2.815e-3, 1.24e-6], rel=2e-3)
    assert passed == pytest.approx(shell_screening([1e4, 1e5]), rel=response.solid_error)
    assert response.solid_error <= 1e-2 and not response.notes


def test_a_field_too_faint_to_resolve_comes_with_its_floor():
    with pytest.warns(CoaxindWarning, match=r"B at r=0 z=0 is screened.* floor of (\S+) T") as said:
        response = shell_in_loop().frequency_response(2e6, probes=[(0, 0)], solid_tolerance=1e-2)
    floor = float(str(said[0].message).split("floor of ")[1].split()[0])
    with pytest.warns(CoaxindWarning, match="floor"):
        found = response.probe_field().bz[0, 0]
    assert abs(found - shell_screening(2e6) * MU0 / 0.2) <= floor < 1e-7 * MU0 / 0.2
    assert response.solid_error <= 1e-2 and "floor" in response.notes[0]


def random_model(seed):
    """Two windings about a driven ring, a closed one and a conducting core, of random outlines."""
    random = np.random.default_rng(seed)

    def blob(r, z):
        count = random.integers(3, 7)
        angles = (
            2
            * np.pi
            * (np.arange(count) + random.uniform(-0.2, 0.2, count) + random.random())
            / count
        )
        points = r + 1j * z + random.uniform(0.004, 0.009, count) * np.exp(1j * angles)
        return Section.polygon(np.column_stack([points.real, points.imag]))

    places = random.permutation([(0.012, 0), (0.032, 0), (0.012, 0.02), (0.032, 0.02)])
    return Model(
        [
            Conductor("Winding", blob(*places[0]), 9, 1.7e-8),
            solid(blob(*places[1]), "Turn"),
            solid(blob(*places[2]), "Ring", 2.8e-8, closed=True),
            Core("Steel", blob(*places[3]), random.choice([5, 60]), 5e-7),
        ]
    )


@pytest.mark.parametrize("seed", range(1))
def test_random_bodies_agree_with_finite_elements_for_a_random_mix(seed):
    model, ports, drive = random_model(seed), ["Winding", "Turn"], [0.2, -1 + 0.5j]
    ours = model.frequency_response(2e3, ports, probes=[(0.022, 0.01)])
    peer = Peer(model, 6, frequency=2e3).alternating(2e3, ports, drive)
    assert ours.solid_error <= 1e-3
    assert ours.impedance[0] == pytest.approx(peer.impedance, rel=ours.solid_error)
    for found, expected in (
        (ours.losses(drive), peer.losses()),
        (ours.axial_forces(drive), peer.forces()),
    ):
        assert {k: v[0] for k, v in found.items()} == pytest.approx(expected, rel=ours.solid_error)
    field, (br, bz, _) = ours.probe_field(drive), peer.field(0.022, 0.01)
    assert np.hypot(abs(field.br - br), abs(field.bz - bz)) <= ours.solid_error * field.magnitude
