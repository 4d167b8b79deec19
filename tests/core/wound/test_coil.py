import math

import pytest
from scipy import special

import coaxind as ci

pytestmark = pytest.mark.filterwarnings("error")
MU0, INCH = 4e-7 * math.pi, 0.0254
COILS = [
    ci.Coil("solenoid", 0.02, 30, 5e-4),
    ci.Coil("solenoid", 0.02, 12, 1e-3, length=0.05),
    ci.Coil("solenoid", 0.03, 400, 3e-4),
    ci.Coil("spiral", 0.02, 10.5, 8e-5, strands=105, gap=0),
    ci.Coil("multilayer", 0.02, 2000, 2e-4, length=0.015),
]


@pytest.mark.parametrize(("gauge", "inches"), [(-3, 0.46), (10, 0.1019), (36, 0.005)])
def test_gauges_are_those_of_the_table(gauge, inches):
    assert ci.awg_diameter(gauge) == pytest.approx(inches * INCH, rel=1e-4)


def test_a_solenoid_meets_nagaoka_and_rosa_and_its_wire_is_measured():
    coil = ci.Coil("solenoid", 0.039, 50, 1e-3, gap=0)
    m = 0.04**2 / (0.04**2 + 0.05**2)
    whole, half = special.ellipe(m), special.ellipk(m)
    nagaoka = 4 / (3 * math.pi * (1 - m) ** 0.5) * ((1 - m) / m * (half - whole) + whole - m**0.5)
    sheet = MU0 * math.pi * 0.02**2 * 50**2 / 0.05 * nagaoka
    rosa = MU0 * 0.02 * 50 * (1.25 - math.log(2) + 0.3186)  # for 50 touching round wires
    assert coil.inductance == pytest.approx(sheet - rosa, rel=1e-3)
    assert coil.wire_length == pytest.approx(50 * math.hypot(math.pi * 0.04, 1e-3))
    assert coil.resistance == pytest.approx(1.724e-8 * coil.wire_length / (math.pi * 5e-4**2))


def test_a_pack_of_brooks_proportions():
    coil = ci.Coil("multilayer", 0.02, 400, 4e-4, length=0.01, gap=1e-4)
    assert coil.conductor().sections[0].bounds == pytest.approx((0.01, 0.02, 0, 0.01))
    assert coil.inductance == pytest.approx(1.6994e-6 * 0.015 * 400**2, rel=1e-4)
    assert coil.wire_length == pytest.approx(400 * math.pi * 0.03)


@pytest.mark.parametrize("coil", COILS)
def test_what_is_shown_while_typing_is_what_the_model_gives(coil):
    metal = coil.strands * math.pi / 4 * coil.wire_diameter**2
    assert coil.resistance == pytest.approx(1.724e-8 * coil.wire_length / metal)
    winding = coil.conductor("A")
    assert ci.Model([winding]).inductance().matrix[0, 0] == pytest.approx(coil.inductance, rel=1e-3)
    assert winding.strand_diameter == coil.wire_diameter
    assert min(section.bounds[0] for section in winding.sections) >= coil.diameter / 2 - 1e-15


@pytest.mark.parametrize("coil", COILS)
def test_the_turns_for_a_wanted_inductance_give_it(coil):
    wanted = 0.7 * coil.inductance
    found = coil.with_inductance(wanted)
    assert found.inductance == pytest.approx(wanted, rel=1e-4) and found.turns < coil.turns


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ci.Coil("toroid", 0.02, 10, 1e-3), "kind is one of"),
        (lambda: ci.Coil("solenoid", 0.02, 30, 1e-3, length=0.02), "room for at most 20 turns"),
        (lambda: ci.Coil("solenoid", 0.02, 1e200, 1e-3), "a multilayer coil"),
        (lambda: ci.Coil("multilayer", 0.02, 30, 1e-3), "needs the length"),
        (lambda: ci.Coil("spiral", 0.02, 30, 1e-3, length=0.1), "has no length"),
        (lambda: ci.Coil("spiral", -0.02, 30, 1e-3), "diameter must be greater"),
        (lambda: ci.Coil("spiral", 0.02, 30, 1e-3, strands=0), "number of strands"),
        (lambda: COILS[0].with_inductance(1e-9), "One turn already"),
        (lambda: COILS[1].with_inductance(1e-3), "The 50 turns .* Make it longer"),
        (lambda: ci.awg_diameter(99), "out of range"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ci.CoaxindError, match=message):
        make()
