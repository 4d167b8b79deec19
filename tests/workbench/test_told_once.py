"""What an analysis says of its accuracy. It knows some of the core's warnings by their words."""

import json
import math
import warnings

import pytest

import coaxind as ci
import coaxind_wb as wb
from coaxind.constants import MU0
from solids import Part, feature, helix_line, ring, swept, value

# Few turns of thick wire: its error lies between the default tolerance and 1e-3.
COIL = ci.Conductor.helix("Coil", (0.01, 0), (0.01, 0.015), 3, 5e-4, 1.7e-8)
RING = ci.Conductor("Ring", ci.Section.rectangle(0.02, 0.022, 0.03, 0.032), resistivity=1.7e-8)
ROD = ci.Core("Rod", ci.Section.rectangle(0, 0.004, 0, 0.015), 10)
LONG_ROD = ci.Core("Rod", ci.Section.rectangle(0, 0.007, -0.03, 0.045), 1000)


def driven(doc, bodies, **currents):
    analysis = wb.import_model(ci.Model(bodies), doc)
    for name, amperes in currents.items():
        wb.configure(wb.bodies(analysis)[name], Current=amperes)
    return analysis


def test_a_solid_is_not_said_to_carry_a_uniform_current(doc):
    analysis = wb.analyze(feature(doc, "Ring", ring(0.02, 0.03, 0, 0.005)))
    wb.configure(wb.bodies(analysis)["Ring"], Kind="Solid", Material="Copper")
    assert analysis.Matrix[0] > 0 and analysis.Warnings == []


@pytest.mark.parametrize("cored", [False, True])
def test_a_missed_tolerance_is_told_once_with_its_cause(doc, cored):
    helix = doc.addObject("Part::Helix", "Helix")
    helix.Radius, helix.Pitch, helix.Height = 10, 6, 12
    analysis = wb.analyze(helix, strict=False)
    wb.configure(wb.bodies(analysis)["Helix"], WireDiameter=0.004)
    if cored:
        (rod,) = wb.add_bodies(analysis, feature(doc, "Rod", ring(0, 0.005, -0.01, 0.02)))
        wb.configure(rod, Kind="Core", Permeability=100)
    (warning,) = analysis.Warnings
    assert "out of reach" in warning and ("beside a core" if cored else "thin wire") in warning


@pytest.mark.parametrize("other", [RING, ROD], ids=["air", "core"])
def test_a_helix_with_a_current_gets_one_warning_whose_cure_clears_it(doc, tmp_path, other):
    analysis = driven(doc, [COIL, other], Coil=2)
    (warning,), (cure,) = analysis.Warnings, wb.cures(analysis)
    assert warning.endswith(f"Ask for a tolerance of {cure.settings['Tolerance']:g}.")
    assert value(analysis.StoredEnergy, "J") == pytest.approx(2 * analysis.Matrix[0], rel=1e-4)
    sweep = wb.add_study(analysis, "PositionSweep", Moved=other.name, Stop=0.002, Points=2)
    with pytest.warns(ci.CoaxindWarning) as caught:
        wb.export(analysis, tmp_path / "coil.json")
    for notes in (sweep.Warnings, [str(each.message) for each in caught]):
        assert [note for note in notes if "tolerance" in note] == [warning]
    wb.configure(cure.target, **cure.settings)
    assert analysis.Warnings == sweep.Warnings == []


def test_the_energy_of_a_helix_is_not_held_to_half_the_tolerance(doc):
    analysis = driven(doc, [COIL], Coil=2)
    wb.configure(analysis, Tolerance=1.5 * analysis.RelativeError)
    assert analysis.Warnings == []


def test_a_magnet_beside_a_helix_keeps_its_energy(doc):
    """With μr = 1, that is Br²/2μ0 over its volume, less the energy of its sheet of current."""
    magnet = ci.Core("Magnet", ci.Section.rectangle(0, 0.004, 0, 0.015), 1, remanence=1.2)
    analysis = driven(doc, [COIL, magnet], Coil=1e-3)
    sheet = ci.Conductor("Sheet", ci.Section.sheet((0.004, 0), (0.004, 0.015)), 1.2 * 0.015 / MU0)
    energy = 1.2**2 / (2 * MU0) * math.pi * 0.004**2 * 0.015 - ci.Model([sheet]).stored_energy([1])
    assert value(analysis.StoredEnergy, "J") == pytest.approx(energy, rel=1e-4)
    assert len(analysis.Warnings) == 1


@pytest.mark.parametrize("cores", [[], [LONG_ROD]], ids=["air", "core"])
def test_opposed_helices_are_told_that_their_energy_is_worse_than_their_matrix(doc, cores):
    twin = ci.Conductor.helix("Twin", (0.0112, 0), (0.0112, 0.015), 3, 5e-4, 1.7e-8)
    analysis = driven(doc, [COIL, twin, *cores], Coil=1, Twin=1)
    (cure,) = wb.cures(analysis)
    wb.configure(cure.target, **cure.settings)
    assert analysis.Warnings == []
    wb.configure(wb.bodies(analysis)["Twin"], Current=-1)
    (warning,), (cure,) = analysis.Warnings, wb.cures(analysis)
    assert "currents cancel" in warning
    wb.configure(cure.target, **cure.settings)
    assert analysis.Warnings == []


def test_an_export_of_a_curved_body_gives_the_error_with_its_cutting(doc, tmp_path):
    analysis = wb.analyze(feature(doc, "Ring", Part.makeSphere(30).cut(Part.makeSphere(20))))
    wb.export(analysis, tmp_path / "ring.json")
    assert f"error is up to {analysis.RelativeError:.2g}." in (tmp_path / "ring.json").read_text()


def test_an_export_of_a_swept_wire_speaks_only_of_the_tolerance_that_was_set(doc, tmp_path):
    line = helix_line((0.02, 0), (0.02, 0.036), 4.5).Shape
    analysis = wb.analyze(feature(doc, "Coil", swept(line, 3e-3)), tolerance=1e-4)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        wb.export(analysis, tmp_path / "coil.json")
    written = json.loads((tmp_path / "coil.json").read_text())
    assert "2.5e-05" not in " ".join([*(str(each.message) for each in caught), *written["notes"]])
    assert written["tolerance"] == 1e-4 and written["L"] == [analysis.Matrix]
