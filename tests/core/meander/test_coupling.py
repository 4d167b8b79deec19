import pickle
from importlib.util import find_spec

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special

from coaxind import CoaxindError, CoaxindWarning, Conductor, Meander, Section
from coaxind.constants import MU0
from coaxind.meander import Frame, Ring, coupling

PITCH = 0.0256
K = np.pi / PITCH
ENDLESS = Meander(PITCH)
TRAVEL = np.linspace(-PITCH, PITCH, 17) + 1e-3
SQUARE = [(-0.01, -0.01), (0.01, -0.01), (0.01, 0.01), (-0.01, 0.01)]
ARROW = np.array([(0, -0.012), (0.02, 0.003), (0.004, 0.002), (-0.003, 0.03), (-0.011, 0.001)])
THIN_WIRE = Conductor("Ring", Section.circle(0.01, 0, 1e-6))
SECTIONS = {
    "rectangle": Section.rectangle(0.006, 0.014, 0, 0.004),
    "on the axis": Section.polygon([(0, 0), (0.012, 0.002), (0, 0.006)]),
    "holed": Section.polygon(
        [(0.005, 0.001), (0.015, 0), (0.016, 0.008), (0.004, 0.007)],
        [[(0.008, 0.002), (0.012, 0.003), (0.009, 0.005)]],
    ),
    "round": Section.circle(0.01, 0.003, 0.003),
    "tube": Section.circle(0.01, 0.003, 0.003, bore=0.0029),
    "cylinder": Section.sheet((0.01, 0.009), (0.01, 0)),
    "disc": Section.sheet((0, 0), (0.015, 0)),
    "cone": Section.sheet((0.014, 0), (0.004, 0.005)),
}


def assert_close(found, expected, tolerance=1e-9):
    assert np.abs(found - expected).max() <= tolerance * np.abs(expected).max()


def gauss(count):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def neumann(points, steps, wires, y, height):
    """μ0/4π ∮∫ dl·dl′/distance, by quadrature along the loop and along wires 2 km long."""
    u, weights = gauss(400)
    x, dx = 1e-3 * np.sinh(14.5 * (2 * u - 1)), 29e-3 * np.cosh(14.5 * (2 * u - 1)) * weights
    total = 0
    for n in wires:
        across = np.hypot(points[:, 1] + y - n * PITCH, height)[:, None]
        total += (-1) ** n * steps @ (1 / np.hypot(points[:, :1] - x, across)) @ dx
    return MU0 / (4 * np.pi) * total


def circle(radius, count=128):
    angle = 2 * np.pi * np.arange(count) / count
    points = radius * np.c_[np.cos(angle), np.sin(angle)]
    return points, -points[:, 1] * 2 * np.pi / count


def filaments(section):
    """(r, z, weight) that average a smooth function over a section, by rules of our own."""
    u, w = gauss(24)
    if hasattr(section, "start"):
        r, z = np.add(section.start, np.outer(u, np.subtract(section.end, section.start))).T
        return r, z, w
    if hasattr(section, "bore"):
        rho = section.bore + (section.radius - section.bore) * u
        p = section.r + 1j * section.z + np.outer(rho, np.exp(2j * np.pi * np.arange(48) / 48))
        return p.real.ravel(), p.imag.ravel(), np.repeat(rho * w / (rho @ w) / 48, 48)
    points, weights = [], []
    for sign, ring in [(1, section.outline)] + [(-1, hole) for hole in section.holes]:
        a, *rest = [complex(*point) for point in ring]
        for b, c in zip(rest, rest[1:], strict=False):
            points.append(a + np.outer(u, b - a + (c - b) * u))
            weights.append(sign * (np.conj(b - a) * (c - a)).imag * np.outer(u * w, w))
    p, weights = np.ravel(points), np.ravel(weights)
    return p.real, p.imag, weights / weights.sum()


@pytest.mark.parametrize(
    ("wires", "sensor", "expected"),
    [
        (None, Ring(0.01), (6.71790259e-9, 4.02133074e-9)),
        (None, THIN_WIRE, (6.71790259e-9, 4.02133074e-9)),
        (9, Ring(0.01), (6.65867576e-9, 3.99842014e-9)),
        (9, THIN_WIRE, (6.65867576e-9, 3.99842014e-9)),
        (None, Frame(0.02, 0.02), (8.53776794e-9, 4.25963667e-9)),
        (None, SQUARE, (8.53776794e-9, 4.25963667e-9)),
    ],
)
def test_ring_and_square_have_their_tabulated_values(wires, sensor, expected):
    found = Meander(PITCH, wires).mutual(sensor, [0.0128, 0.005], 0.005)
    assert found == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize(("count", "wires"), [(1, [0]), (2, [0, 1]), (5, range(-2, 3))])
def test_ring_agrees_with_neumanns_integral(count, wires):
    expected = np.array([neumann(*circle(0.01), wires, y, 0.005) for y in TRAVEL[::3]])
    assert_close(Meander(PITCH, count).mutual(Ring(0.01), TRAVEL[::3], 0.005), expected, 1e-8)


def test_concave_outline_agrees_with_neumanns_integral():
    u, w = gauss(40)
    edges = np.roll(ARROW, -1, axis=0) - ARROW
    points = (ARROW[:, None] + edges[:, None] * u[:, None]).reshape(-1, 2)
    steps = np.outer(edges[:, 0], w).ravel()
    expected = np.array([neumann(points, steps, range(-1, 3), y, 0.005) for y in TRAVEL[::3]])
    assert_close(Meander(PITCH, 4).mutual(ARROW, TRAVEL[::3], 0.005), expected, 1e-8)


def test_multilayer_coil_agrees_with_neumanns_integral():
    u, w = gauss(6)
    expected = 50 * sum(
        w[i] * w[j] * neumann(*circle(0.008 + 0.002 * u[i], 64), (-1, 0, 1), 0.007, 0.005 + z)
        for i in range(6)
        for j, z in enumerate(0.003 * u)
    )
    coil = Conductor("Coil", Section.rectangle(0.008, 0.01, 0, 0.003), 50)
    assert Meander(PITCH, 3).mutual(coil, 0.007, 0.005) == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("section", SECTIONS.values(), ids=SECTIONS)
def test_a_coil_is_the_mean_of_its_rings(section):
    r, z, weight = filaments(section)
    coil, m = Conductor("Coil", section, -7), np.arange(1, 80, 2)[:, None]
    series = (2 * MU0 * r * np.exp(-m * K * (z + 0.005)) * special.j1(m * K * r) / m) @ weight
    assert_close(
        ENDLESS.mutual(coil, TRAVEL, 0.005), -7 * np.sin(K * TRAVEL[:, None] * m.T) @ series
    )
    w = TRAVEL[:, None] + 1j * (z + 0.005)
    one_wire = MU0 * (w - np.sqrt(w - r) * np.sqrt(w + r)).real @ weight
    assert_close(Meander(PITCH, 1).mutual(coil, TRAVEL, 0.005), -7 * one_wire)


@pytest.mark.parametrize("section", SECTIONS.values(), ids=SECTIONS)
def test_the_sum_of_wires_equals_the_sum_of_harmonics(section, monkeypatch):
    coil = Conductor("Coil", section)
    by_wires = ENDLESS.mutual(coil, TRAVEL, 3e-4)
    monkeypatch.setattr(coupling, "_SERIES_ABOVE", 0)
    assert_close(by_wires, ENDLESS.mutual(coil, TRAVEL, 3e-4), 1e-11)


@pytest.mark.parametrize("height", [1e-9, 1e-6, 4e-4, 4.1e-4, 0.02, 1.0])
def test_frame_has_its_closed_form_at_any_height(height):
    def potential(y):
        return mpmath.atanh(mpmath.cos(k * y) / mpmath.cosh(k * height))

    travel = [*TRAVEL, 0.007]  # the last puts a side right over a wire
    with mpmath.workdps(40):
        k = mpmath.pi / PITCH
        sides = [float(potential(y - 0.007) - potential(y + 0.007)) for y in travel]
    expected = 3 * MU0 * 0.05 / (2 * np.pi) * np.array(sides)
    assert_close(ENDLESS.mutual(Frame(0.05, 0.014, 3), travel, height), expected)


@pytest.mark.parametrize("height", [1e-5, 1e-9])
def test_a_disc_that_grazes_a_wire_has_the_integral_of_its_rings(height):
    w = mpmath.mpc(0.006, height)
    near = [0.006 + side * height * 30**n for side in (-1, 1) for n in range(5)]
    cuts = sorted([0, 0.006, 0.015, *(r for r in near if 0 < r < 0.015)])
    mean = mpmath.quad(lambda r: (w - mpmath.sqrt(w - r) * mpmath.sqrt(w + r)).real, cuts) / 0.015
    found = Meander(PITCH, 1).mutual(Conductor("Disc", SECTIONS["disc"]), 0.006, height)
    assert found == pytest.approx(MU0 * float(mean), rel=1e-10, abs=0)


def test_a_round_wire_that_grazes_the_grid_has_the_integral_of_its_rings():
    def ring(rho, angle):
        r, w = 0.01 + rho * np.sin(angle), 0.01 + 1j * (0.003 + 1e-8 - rho * np.cos(angle))
        return rho * (w - np.sqrt(w - r) * np.sqrt(w + r)).real

    total = integrate.dblquad(ring, 0, 2 * np.pi, 0, 0.003, epsabs=0, epsrel=1e-10)[0]
    found = Meander(PITCH, 1).mutual(Conductor("Wire", SECTIONS["round"]), 0.01, 1e-8)
    assert found == pytest.approx(MU0 * total / (np.pi * 0.003**2), rel=1e-9, abs=0)


@pytest.mark.parametrize("height", [1e-5, 0.005])
@pytest.mark.parametrize("sensor", [ARROW + (5, 0.3), Conductor("Coil", SECTIONS["holed"])])
def test_long_grids_tend_to_the_endless_one(sensor, height):
    # One more wire at each end turns the ends' effect about, so the mean of the two has none.
    ends = [Meander(PITCH, n).mutual(sensor, TRAVEL[:3], height) for n in (4001, 4003, 4005)]
    assert_close((ends[0] + 2 * ends[1] + ends[2]) / 4, ENDLESS.mutual(sensor, TRAVEL[:3], height))


@pytest.mark.parametrize("wires", [range(-100, 201), range(3, 100), range(-150, -60)], ids=str)
@pytest.mark.parametrize("sensor", [ARROW + (0, 0.3), Ring(0.4)], ids=["outline", "ring"])
def test_a_long_grid_is_the_sum_of_its_wires_within_and_beyond_its_ends(sensor, wires):
    y, n = np.linspace(-230, 230, 41) * PITCH + 0.01, np.array(wires)
    each = Meander(PITCH, 1).mutual(sensor, y[:, None] - n * PITCH, 0.003)
    assert_close(Meander(PITCH, wires).mutual(sensor, y, 0.003), each @ (-1.0) ** n)


@pytest.mark.parametrize("grid", [ENDLESS, Meander(PITCH, 6)])
def test_a_tiny_coil_measures_the_field(grid):
    expected = np.pi * 1e-14 * grid.field(TRAVEL, 0.004).bz
    assert_close(grid.mutual(Ring(1e-7), TRAVEL, 0.004), expected)


def test_signed_turns_add_up_over_sections():
    low, high = SECTIONS["rectangle"], SECTIONS["cone"].moved(0.005)
    both = ENDLESS.mutual(Conductor("Both", [low, high], [10, -30]), TRAVEL, 1e-4)
    each = [ENDLESS.mutual(Conductor("One", section), TRAVEL, 1e-4) for section in (low, high)]
    assert_close(both, 10 * each[0] - 30 * each[1])


def test_the_current_follows_the_points_of_an_outline():
    forward = ENDLESS.mutual(SQUARE, TRAVEL, 0.005)
    assert_close(ENDLESS.mutual(SQUARE[::-1], TRAVEL, 0.005), -forward)
    assert_close(ENDLESS.mutual([*SQUARE, *SQUARE, SQUARE[0]], TRAVEL, 0.005), 2 * forward)
    eight = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)]) * 0.01
    lobes = [ENDLESS.mutual([(0, 0), *ends], TRAVEL, 0.005) for ends in (eight[:2], eight[:1:-1])]
    assert_close(ENDLESS.mutual(eight, TRAVEL, 0.005), lobes[0] - lobes[1])


@given(
    r=st.floats(0, 2),
    width=st.floats(1e-4, 1),
    tall=st.floats(1e-4, 1),
    cut=st.floats(0.1, 0.9),
    gap=st.floats(-7, 0.5).map(lambda exponent: 10**exponent),
    scale=st.sampled_from([1e-5, 1, 30]),
    wires=st.sampled_from([None, 4]),
)
def test_pieces_in_series_equal_the_whole_at_any_scale(r, width, tall, cut, gap, scale, wires):
    a, b, c, d = np.array([(r, 0), (r + width, 0), (r + width, tall), (r, tall)])
    e, y = b + cut * (c - b), np.linspace(0.1, 0.9, 5)
    whole = Meander(1, wires).mutual(Conductor("Whole", Section.polygon([a, b, c, d])), y, gap)
    pieces = [Section.polygon(scale * np.array(points)) for points in ([a, b, e], [a, e, c, d])]
    found = Meander(scale, wires).mutual(Conductor("Pieces", pieces), scale * y, scale * gap)
    assert_close(found / scale, whole)


def test_positions_and_heights_broadcast():
    table = ENDLESS.mutual(Ring(0.01), [0.0128, 0.005], [[0.005], [0.002], [0.005]])
    assert table.shape == (3, 2)
    assert table[2, 1] == pytest.approx(4.02133074e-9, rel=1e-8, abs=0)
    assert isinstance(ENDLESS.mutual(Ring(0.01), 0, 0.005), float)
    assert ENDLESS.mutual(Ring(0.01), [], 0.005).shape == (0,)


def test_endless_field_has_its_closed_form_and_is_the_limit_of_a_long_grid():
    y, z = TRAVEL[:, None] + 7 * PITCH, np.array([-0.01, 0, 1e-4, 0.03])
    by, bz = ENDLESS.field(y, z)
    c = np.cosh(K * z)
    assert_close(bz, MU0 / (2 * PITCH) * c * np.sin(K * y) / (c**2 - np.cos(K * y) ** 2))
    ends = [np.array(Meander(PITCH, n).field(y, z)) for n in (8001, 8003)]
    assert_close((ends[0] + ends[1]) / 2, np.array([by, bz]))
    assert ENDLESS.field(0.01, 1e3) == (0, 0)


def test_finite_field_agrees_with_magpylib(require):
    require(find_spec("magpylib"), "this needs magpylib")
    import magpylib

    wires = [
        magpylib.current.Polyline(
            current=(-1) ** n, vertices=[(-500, n * PITCH, 0), (500, n * PITCH, 0)]
        )
        for n in (-1, 0, 1, 2)
    ]
    y, z = 3 * TRAVEL, np.linspace(-0.01, 0.02, len(TRAVEL))
    expected = magpylib.getB(wires, np.c_[0 * y, y, z], sumup=True)
    assert_close(np.transpose(Meander(PITCH, 4).field(y, z)), expected[:, 1:], 1e-7)


def test_grids_and_sensors_pickle():
    things = (Meander(PITCH, 9), Ring(0.01, 2), Frame(1, 2))
    assert pickle.loads(pickle.dumps(things)) == things


def test_a_solid_sensor_is_warned_of():
    with pytest.warns(CoaxindWarning, match='"Block" is solid'):
        ENDLESS.mutual(Conductor("Block", SECTIONS["round"], solid=True), 0, 0.01)


def test_a_helix_is_said_to_be_taken_as_its_turns():
    with pytest.warns(CoaxindWarning, match='"Coil" is taken as its coaxial turns'):
        ENDLESS.mutual(Conductor.helix("Coil", (0.01, 0), (0.01, 0.01), 2.5, 2e-4), 0, 0.01)


COIL = Conductor("Pickup", Section.rectangle(0.008, 0.01, -0.002, 0.002))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Meander(0), "pitch must be greater than zero"),
        (lambda: Meander(-1), "pitch must be greater than zero"),
        (lambda: Meander(np.nan), "pitch must be a finite number"),
        (lambda: Meander(1, 0), "whole number from 1"),
        (lambda: Meander(1, 2.5), "whole number from 1"),
        (lambda: Meander(1, 10**9), "whole number from 1 to 100,000"),
        (lambda: Meander(1, range(0, 9, 2)), "consecutive"),
        (lambda: Meander(1, range(0)), "consecutive"),
        (lambda: Meander(1e300), "out of range"),
        (lambda: ENDLESS.mutual(SQUARE, 1e20, 1), "past the limit"),
        (lambda: ENDLESS.mutual(Ring(0.01), 0.01, 1e-200), "touches"),
        (lambda: Ring(0), "radius"),
        (lambda: Frame(1, -1), "width"),
        (lambda: Frame(1, 1, 0), "no turns"),
        (lambda: ENDLESS.mutual(COIL, 0, 0.001), '"Pickup" cuts.* height above 0.002 m'),
        (lambda: ENDLESS.mutual(COIL, 0, [0.01, 0.002]), "cuts or touches the wires' plane"),
        (lambda: ENDLESS.mutual(COIL, 0, -0.01), "lies below"),
        (lambda: ENDLESS.mutual(SQUARE, 0, 0), "cuts or touches.* above 0 m"),
        (lambda: ENDLESS.mutual(SQUARE, np.inf, 1), "y must be"),
        (lambda: ENDLESS.mutual(SQUARE, 0, "1"), "height must be"),
        (lambda: ENDLESS.mutual(SQUARE, [0, 1], [1, 2, 3]), "shape"),
        (lambda: ENDLESS.mutual([(0, 0), (1, 1), (2, 2)], 0, 1), "no area"),
        (lambda: ENDLESS.mutual([(0, 0), (1, 1), (2,)], 0, 1), "A sensor is"),
        (lambda: ENDLESS.mutual(SECTIONS["round"], 0, 1), "A sensor is"),
        (lambda: Meander(1e-6).mutual(Ring(10), 0, 1), "pitches wide"),
        (lambda: ENDLESS.field([0.001, 3 * PITCH], 0), "y = 0.0768 m, z = 0 is on a wire"),
    ],
)
def test_bad_input_gets_a_clear_error(call, message):
    with pytest.raises(CoaxindError, match=message):
        call()
