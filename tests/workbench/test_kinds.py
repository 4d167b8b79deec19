"""A body's kind, the cures that an analysis offers, and the format that a document needs."""

import math

import Materials
import pytest

import coaxind as ci
import coaxind_wb as wb
from coaxind_wb.objects import kinds, materials
from solids import App, Part, feature, pair, ring


def card(name):
    return next(m for m in Materials.MaterialManager().Materials.values() if m.Name == name)


def apply(analysis, words):
    cure = next(cure for cure in wb.cures(analysis) if words in cure.text)
    wb.configure(cure.target, **cure.settings)


def test_the_kind_solid_closes_an_unconnected_body_and_the_older_flag_does_not(doc):
    lower, upper = wb.bodies(wb.analyze(pair(doc))).values()
    lower.Kind, upper.Solid = "Solid", True
    assert (lower.Solid, lower.Closed, upper.Kind, upper.Closed) == (True, True, "Solid", False)
    lower.Kind, upper.Solid = "Winding", False
    assert (lower.Solid, lower.Closed, upper.Kind) == (False, False, "Winding")
    wb.configure(lower, Current=5, Kind="Solid")
    assert not lower.Closed


def test_a_bracket_is_left_out_by_the_cure_of_its_refusal(doc):
    coils = pair(doc)
    alone = wb.inductance(wb.analyze(coils)).matrix
    analysis = wb.analyze([feature(doc, "Bracket", Part.makeBox(5, 6, 7)), *coils], strict=False)
    assert "Bracket" in analysis.Status
    apply(analysis, 'Leave out "Bracket"')
    assert analysis.Names == ["Lower", "Upper"] and analysis.Matrix == alone.ravel().tolist()
    assert analysis.Warnings == ['Left out of the analysis: "Bracket".'] and not wb.cures(analysis)
    assert list(wb.bodies(analysis)) == ["Bracket", "Lower", "Upper"]
    assert kinds.fields(wb.bodies(analysis)["Bracket"]) == ["Kind"]


def test_the_format_rises_only_while_something_new_is_used(doc):
    analysis = wb.analyze(pair(doc))
    upper = wb.bodies(analysis)["Upper"]
    upper.Kind = "Solid"
    assert (analysis.FormatVersion, upper.FormatVersion) == (1, 1)
    for kind in ("Core", "Magnet", "Left out"):
        upper.Kind = kind
        assert upper.FormatVersion == 2
    upper.Kind = "Winding"
    assert upper.FormatVersion == 1
    upper.StrandDiameter = 0.1
    assert upper.FormatVersion == 2


def test_a_solid_of_format_1_stays_a_port_when_it_gets_its_kind(doc, tmp_path):
    upper = wb.bodies(wb.analyze(pair(doc)))["Upper"]
    upper.Solid, name = True, upper.Name
    upper.removeProperty("Kind")
    doc.saveCopy(str(tmp_path / "old.FCStd"))
    upper = App.openDocument(str(tmp_path / "old.FCStd")).getObject(name)
    assert (upper.Kind, upper.Solid, upper.Closed, upper.FormatVersion) == ("Solid", True, False, 1)


def test_a_card_with_a_credible_permeability_offers_to_be_a_core(doc):
    bodies = pair(doc)
    bodies[1].ShapeMaterial = card("Iron-Generic")
    analysis = wb.analyze(bodies)
    (cure,) = wb.cures(analysis)
    assert "μr = 5000" in cure.text and cure.about in analysis.Warnings
    assert cure.settings == {"Kind": "Core", "CoreMaterial": "Material card"}


def test_mass_and_heat_capacity_come_from_the_material(doc):
    analysis = wb.analyze(feature(doc, "Coil", ring(0.10, 0.12, 0, 0.03)))
    coil, volume = wb.bodies(analysis)["Coil"], math.pi * (0.12**2 - 0.1**2) * 0.03
    assert materials.mass(coil, wb.model(analysis)["Coil"]) is None
    coil.Body[0].ShapeMaterial = card("Copper-Generic")
    assert materials.thermal(coil).heat_capacity == pytest.approx(3.45e6, rel=0.03)
    wb.configure(coil, Material="Copper", FillFactor=0.5, Temperature=348.15)
    assert materials.mass(coil, wb.model(analysis)["Coil"]) == pytest.approx(4445 * volume)
    assert materials.thermal(coil).coefficient == pytest.approx(1 / (234.5 + 75), rel=1e-3)


def test_a_core_with_no_material_is_refused_with_a_choice(doc):
    analysis = wb.analyze(pair(doc))
    wb.configure(wb.bodies(analysis)["Upper"], Kind="Core")
    with pytest.raises(ci.CoaxindError, match='"Upper" has no permeability yet'):
        wb.model(analysis)
    assert [cure.settings for cure in wb.cures(analysis)] == [
        {"CoreMaterial": "Ferrite N87"},
        {"CoreMaterial": "Steel 1008"},
        {"Kind": "Left out"},
    ]
