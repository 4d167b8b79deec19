import math
from dataclasses import replace

import numpy as np
import pytest
import skrf
from scipy import special

import coaxind as ci
from coaxind.wound.strand_modes import proximity_modes, skin_modes

S, MU0, COPPER = ci.Section, 4e-7 * math.pi, 1.7e-8
PACK = ci.Conductor(
    "Pack",
    S.rectangle(0.01155, 0.01515, -0.01125, 0.01125),
    100,
    COPPER,
    fill=math.pi * 0.4**2 / 0.9**2,
    strand_diameter=8e-4,
)
WIRES = [
    S.circle(0.012 + 0.0009 * i, -0.0108 + 0.0009 * j, 4e-4) for i in range(4) for j in range(25)
]
PACK_AT_10_KHZ = 0.465901 + 11.212057j  # of those wires, by finite elements of order 7


def impedance(bodies, hertz, **settings):
    return ci.Model(bodies).impedance(hertz, [bodies[0].name], **settings)[:, 0, 0]


def kappa(radius, hertz):
    return radius * np.sqrt(-2j * np.pi * np.asarray(hertz) * MU0 / COPPER)


def cross_loss(radius, hertz):
    """Twice the mean loss [W/m] of a strand in a cross field of 1 T peak."""
    k = kappa(radius, hertz)
    return 4 * np.pi**2 * hertz * radius**2 * abs((special.jv(2, k) / special.jv(0, k)).imag) / MU0


@pytest.mark.parametrize("rate", [0.01, 2, 50, 1000])
@pytest.mark.parametrize("fill", [0, 0.8])
def test_a_few_modes_give_the_bessel_functions(rate, fill):
    s = 1j * rate * np.array([1e-2, 0.3, 1])[:, None]
    k = np.sqrt(-s[:, 0])
    times, weights = skin_modes(rate)
    skin = 1 - np.sum(s * s * weights * times / (1 + s * times), axis=1)
    assert skin.real == pytest.approx((k * special.jv(0, k) / 2 / special.jv(1, k)).real, rel=2e-3)
    times, weights = proximity_modes(rate, fill)
    alone = special.jv(2, k) / special.jv(0, k)
    cross = -np.sum(s * weights * times / (1 + s * times), axis=1)
    assert cross.imag == pytest.approx((alone / (1 - fill * alone)).imag, rel=2e-3)
    assert len(times) <= 8 and times.min() > 0 and weights.min() > 0


@pytest.mark.filterwarnings("error")
def test_a_multilayer_coil_as_a_rectangle_or_as_its_wires():
    wires = replace(PACK, sections=WIRES, fill=1.0)
    known = replace(PACK, resistivity=None, resistance=impedance([PACK], [0])[0].real)
    for winding, within in ((PACK, 0.01), (known, 0.01), (wires, 0.002)):
        found = impedance([winding], [1e4])[0]
        assert found.real == pytest.approx(PACK_AT_10_KHZ.real, rel=within)
        assert found.imag == pytest.approx(PACK_AT_10_KHZ.imag, rel=within / 3)


@pytest.mark.filterwarnings("ignore:The strand")
def test_a_lone_wire_has_its_skin_effect_and_no_more():
    ring = ci.Conductor("Ring", S.circle(1, 0, 1e-3), 1, COPPER, strand_diameter=2e-3)
    hertz = np.array([1e3, 3e4, 1e6])
    k = kappa(1e-3, hertz)
    inside = 2 * COPPER / 1e-6 * k * special.jv(0, k) / 2 / special.jv(1, k)
    found = impedance([ring], hertz, tolerance=1e-6)
    assert found.real == pytest.approx(inside.real, rel=2e-3)
    outside = 2 * np.pi * hertz * MU0 * (math.log(8e3) - 2)
    assert found.imag == pytest.approx(outside + inside.imag, rel=1e-4)


@pytest.mark.filterwarnings("error")
def test_a_ring_of_litz_loses_in_its_own_bundles_field():
    count, strand, bundle, hertz = 400, 2.5e-5, 7e-4, 5e5
    fill = count * (strand / bundle) ** 2
    ring = ci.Conductor("Ring", S.circle(1, 0, bundle), 1, COPPER, fill=fill, strand_diameter=5e-5)
    k, mean_square = kappa(strand, hertz), MU0**2 / (8 * (np.pi * bundle) ** 2)
    skin = COPPER / (count * np.pi * strand**2) * (k * special.jv(0, k) / 2 / special.jv(1, k)).real
    true = 2 * np.pi * (skin + count * cross_loss(strand, hertz) * mean_square)
    assert impedance([ring], [hertz])[0].real == pytest.approx(true, rel=1e-3)
    assert true > 1.05 * 2 * np.pi * skin


@pytest.mark.parametrize("direction", [(0, 0, 1), (1, 2, 0.5)])
@pytest.mark.filterwarnings("error")
def test_an_open_winding_loses_in_the_field_of_another(direction):
    drive = ci.Conductor("Drive", S.circle(0.5, 0, 1e-3), resistance=0)
    pack = S.rectangle(0.002, 0.004, -0.001, 0.001)
    idle = ci.Conductor("Idle", pack, 50, COPPER, fill=0.1, strand_diameter=1e-4)
    response = ci.Model([drive, idle.placed((0, 0, 0), direction)]).frequency_response([1e5])
    length = 0.1 * 4e-6 * 2 * np.pi * 0.003 / (np.pi * 5e-5**2)
    # Where B is not along its axis, part of it runs along the strands and loses half as much.
    along = (1 - direction[2] ** 2 / np.dot(direction, direction)) / 2
    true = length * cross_loss(5e-5, 1e5) * MU0**2 * (1 - along / 2)
    assert response.impedance[0, 0, 0].real == pytest.approx(true, rel=2e-3)
    assert response.losses({"Drive": 1})["Idle"] == pytest.approx([true / 2], rel=2e-3)


def test_the_fringing_field_of_a_gap_is_in_the_loss():
    half = [(0, 2), (5, 2), (5, 8), (10, 8), (10, 0), (12, 0), (12, 10), (0, 10)]
    upper = S.polygon(1e-3 * np.array(half))
    core = ci.Core("Pot", [upper, upper.mirrored()], 2000)
    wires = [
        S.circle(0.006 + 0.001 * i, 0.001 * j - 0.0025, 2.5e-4) for i in range(2) for j in range(6)
    ]
    stranded = ci.Conductor("Coil", wires, [1] * 12, COPPER, strand_diameter=5e-4)
    solid = replace(stranded, solid=True, strand_diameter=None)
    found, true = (
        impedance([each, core], [3e4], solid_tolerance=3e-3)[0] for each in (stranded, solid)
    )
    assert found.real == pytest.approx(true.real, rel=0.01)
    assert found.real > 1.05 * impedance([stranded], [3e4])[0].real


@pytest.mark.filterwarnings("ignore:The strand")
def test_the_circuit_is_passive_however_full_the_winding():
    for winding in (replace(PACK, fill=0.9), replace(PACK, sections=WIRES, fill=1.0)):
        network = ci.Model([winding]).network(frequency=1e8)
        assert len(network.names) > 2 and np.linalg.eigvalsh(network.inductance).min() > 0
        assert np.linalg.eigvalsh(network.resistance).min() > 0


def test_touchstone_has_the_loss(tmp_path):
    ci.Model([PACK]).export(tmp_path / "pack.s1p", frequencies=[1e4])
    found = skrf.Network(tmp_path / "pack.s1p").z[0, 0, 0]
    assert found.real == pytest.approx(PACK_AT_10_KHZ.real, rel=0.01)


@pytest.mark.parametrize(
    ("change", "quiet", "message"),
    [
        ({}, 2.6e4, r'strand of "Pack" \(0.8 mm\) is thicker than 2 skin depths above 2.69e\+04'),
        ({"strand_diameter": None}, 6.7e3, r'wire of "Pack" \(0.8 mm\) .* above 6.73e\+03 Hz'),
    ],
)
def test_wire_that_is_too_thick_is_warned_of_from_its_own_frequency(
    change, quiet, message, recwarn
):
    impedance([replace(PACK, **change)], [quiet])
    assert not recwarn.list
    with pytest.warns(ci.CoaxindWarning, match=message):
        impedance([replace(PACK, **change)], [1.1 * quiet])


def test_a_forgotten_fill_is_warned_of():
    with pytest.warns(ci.CoaxindWarning, match="cannot fill more than 0.91"):
        impedance([replace(PACK, fill=1.0)], [1e3])
