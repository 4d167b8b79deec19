"""Where a conductor's resistance comes from."""

import math

import Materials
import pytest

import coaxind as ci
import coaxind_wb as wb
from coaxind_wb.objects.materials import CHOICES, METALS
from solids import App, feature, ring

LENGTH_OVER_AREA = 2 * math.pi * 0.11 / (0.02 * 0.03)


def coil(doc, card=None, turns=1, **values):
    """The conductor object and the analysis of the ring r 0.10…0.12, z 0…0.03."""
    body = feature(doc, "Coil", ring(0.10, 0.12, 0, 0.03))
    analysis = wb.analyze(body, turns)
    if card:
        cards = Materials.MaterialManager().Materials.values()
        body.ShapeMaterial = next(each for each in cards if each.Name == card)
    conductor = wb.conductors(analysis)["Coil"]
    for name, value in values.items():
        setattr(conductor, name, value)
    doc.recompute()
    return conductor, analysis


def ohms(conductor):
    return conductor.Resistance.getValueAs("Ohm").Value


def test_a_copper_winding_has_the_resistance_of_its_wire(doc):
    conductor, _ = coil(doc, turns=50, Material="Copper", FillFactor=0.6)
    assert ohms(conductor) == pytest.approx(50**2 * LENGTH_OVER_AREA / 0.6 / 58e6, rel=1e-4)


def test_copper_at_75_degrees_follows_the_winding_rule(doc):
    """R rises as 234.5 + T [°C]."""
    conductor, _ = coil(doc, Material="Copper", Temperature="348.15 K")
    assert ohms(conductor) == pytest.approx(LENGTH_OVER_AREA / 58e6 * 309.5 / 254.5, rel=1e-4)


def test_every_listed_metal_conducts_over_its_whole_range():
    assert set(METALS) < set(CHOICES)
    for resistivity, coefficient, *_ in METALS.values():
        assert 1.5e-8 < resistivity < 2e-6 and 0 < coefficient * 120 < 0.5


def test_an_unknown_resistance_is_never_zero_and_blocks_a_netlist(doc, tmp_path):
    conductor, analysis = coil(doc)
    assert math.isnan(ohms(conductor)) and analysis.Warnings == []
    assert analysis.Spreadsheet.C10 == "unknown"
    with pytest.raises(ci.CoaxindError, match='"Coil" is not known'):
        wb.export(analysis, tmp_path / "coil.cir")


def test_a_sound_card_gives_the_resistivity(doc):
    conductor, analysis = coil(doc, "Copper-Generic")
    assert ohms(conductor) == pytest.approx(LENGTH_OVER_AREA / 5.959e7, rel=1e-4)
    assert analysis.Warnings == []


def test_a_card_that_is_a_hundred_times_off_is_not_believed(doc):
    card = next(
        m for m in Materials.MaterialManager().Materials.values() if m.Name == "Copper-Generic"
    )
    card.setPhysicalValue("ElectricalConductivity", "5.9e5 S/m")
    conductor, analysis = coil(doc)
    conductor.Body[0].ShapeMaterial = card
    doc.recompute()
    assert math.isnan(ohms(conductor)) and "not credible" in analysis.Warnings[0]


@pytest.mark.parametrize(
    ("card", "magnetic"),
    [
        ("Iron-Generic", True),
        ("Steel-S235JR", True),
        ("Steel-X39CrMo17-1", True),
        ("Invar-Generic", True),
        ("Steel-X5CrNi18-10", False),
        ("Steel-X5CrNiMo17-12-2", False),
        ("Ti-6Al-4V", False),
    ],
)
def test_a_magnetic_card_gets_a_warning_whatever_gives_the_resistance(doc, card, magnetic):
    _, analysis = coil(doc, card, Material="Copper")
    assert any("magnetic" in note and '"Coil"' in note for note in analysis.Warnings) == magnetic


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"TypedResistivity": 2e-9}, 2e-9 * LENGTH_OVER_AREA),
        ({"TypedResistance": App.Units.Quantity("0.25 Ohm")}, 0.25),
        ({"Material": "Superconductor"}, 0),
    ],
)
def test_a_typed_value_takes_over_from_the_card(doc, values, expected):
    assert ohms(coil(doc, "Copper-Generic", **values)[0]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"Material": "Typed resistivity"}, 'no "Typed resistivity" yet'),
        ({"Material": "Typed resistance"}, 'no "Typed resistance" yet'),
        ({"Material": "Copper", "Temperature": 77}, "-196.1 °C.* type the resistivity"),
        ({"FillFactor": 60}, "fraction up to 1"),
    ],
)
def test_a_value_that_makes_no_sense_is_refused(doc, values, message):
    with pytest.raises(ci.CoaxindError, match=f'"Coil".*{message}'):
        wb.model(coil(doc, **values)[1])


def test_a_temperature_that_is_not_applied_gets_a_warning(doc):
    _, analysis = coil(doc, TypedResistivity=2e-9, Temperature=77)
    assert "temperature applies only to listed metals" in analysis.Warnings[0]
