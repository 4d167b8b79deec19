"""Sweeps, transients and field views as document objects, against closed forms."""

import csv
import math
import shutil
from pathlib import Path

import numpy as np
import pytest

import coaxind as ci
import coaxind_wb as wb
import eddy_cases as case
from solids import TILTED, App, Part, Z, feature, pair, value

SAMPLE = Path(__file__).with_name("studies_1.FCStd")
OWN = case.MU0 * 0.1 * (math.log(800) - 1.75)  # of `coil`, to 2e-5


def coil(doc, placement=None):
    """A thin loop of radius 0.1 m and 10 mΩ."""
    analysis = wb.analyze(feature(doc, "Coil", Part.makeTorus(100, 1), placement))
    wb.configure(doc.Conductor, TypedResistance=0.01)
    return analysis


def column(study, title):
    return np.reshape(study.Table, (-1, len(study.Columns)))[:, study.Columns.index(title)]


def discharge(time, henries, ohms, farads, volts):
    decay = ohms / (2 * henries)
    omega = math.sqrt(1 / (henries * farads) - decay**2)
    return volts / (omega * henries) * np.exp(-decay * time) * np.sin(omega * time)


def bank(analysis, **settings):
    standard = {"Capacitance": 1e-4, "Voltage": 500, "Duration": 1e-4, "Points": 101}
    return wb.add_study(analysis, "Transient", Port="Coil", **standard | settings)


def test_a_real_sphere_changes_a_loops_impedance_as_its_series_says(doc):
    bodies = {"Loop": Part.makeTorus(40, 0.1), "Sphere": Part.makeSphere(20)}
    analysis = wb.analyze([feature(doc, name, shape, TILTED) for name, shape in bodies.items()])
    loop, sphere = wb.conductors(analysis).values()
    wb.configure(loop, Material="Superconductor")
    wb.configure(sphere, TypedResistivity=case.COPPER, Solid=True)
    sweep = wb.add_study(
        analysis, "FrequencySweep", Port="Loop", Current=3, Start=50, Stop=2e5, Points=3
    )
    hertz = column(sweep, "frequency [Hz]")
    change = case.sphere_impedance_change(hertz)
    assert hertz == pytest.approx([50, 1e7**0.5, 2e5]) and sweep.SolidError <= 0.01
    assert column(sweep, "R Loop [ohm]") == pytest.approx(change.real, rel=sweep.SolidError)
    fall = column(sweep, "L Loop [H]") - analysis.Matrix[0]
    assert 2 * np.pi * hertz * fall == pytest.approx(change.imag, rel=sweep.SolidError)
    assert column(sweep, "loss Sphere [W]") == pytest.approx(4.5 * change.real, rel=0.01)


def test_a_bank_rings_down_and_follows_the_turns(doc):
    analysis = coil(doc)
    wb.add_probe(analysis, 0, 0)
    pulse = bank(analysis, Resistance=0.005, Inductance=2e-7)
    for turns in (1, 3):
        wb.configure(doc.Conductor, Turns=turns)
        exact = discharge(column(pulse, "time [s]"), turns**2 * OWN + 2e-7, 0.015, 1e-4, 500)
        assert column(pulse, "I Coil [A]") == pytest.approx(exact, abs=3e-4 * exact.max())
        assert value(pulse.PeakCurrent, "A") == pytest.approx(exact.max(), rel=2e-4)
        middle = case.MU0 * turns * exact / 0.2
        assert column(pulse, "Bz at r=0 z=0 [T]") == pytest.approx(middle, abs=3e-4 * middle.max())
    assert pulse.Imbalance < 1e-6
    wb.configure(pulse, Crowbar=True)
    assert column(pulse, "I Coil [A]").min() >= 0


@pytest.mark.parametrize(
    ("settings", "exact"),
    [
        (
            {"Drive": "Voltage source", "Voltage": 2, "Resistance": 0.03, "Inductance": 1e-6},
            lambda t: 50 * (1 - np.exp(-0.04 * t / (OWN + 1e-6))),
        ),
        (
            {"Drive": "Current source", "Waveform": "Sine", "Current": 7, "Frequency": 2e4},
            lambda t: 7 * np.sin(4e4 * np.pi * t),
        ),
        (
            {"Drive": "Current source", "Waveform": "Table", "Times": [0, 1e-4], "Values": [0, 9]},
            lambda t: 9e4 * t,
        ),
        (
            {"Drive": "Ladder", "Sections": 1, "SectionInductance": 1e-6, "Inductance": 2e-6},
            lambda t: discharge(t, OWN + 3e-6, 0.01, 1e-4, 500),
        ),
    ],
)
def test_each_drive_gives_its_closed_form(doc, settings, exact):
    result = wb.result(bank(coil(doc), **settings))
    expected = exact(result.time)
    assert result.current["Coil"] == pytest.approx(expected, abs=2e-4 * expected.max())


def test_a_circuit_is_a_port_and_an_idle_solid_is_pointed_out(doc):
    analysis = wb.analyze([*pair(doc), feature(doc, "Ring", Part.makeTorus(300, 5))])
    for conductor in wb.conductors(analysis).values():
        conductor.Material, conductor.Solid = "Copper", conductor.BodyName == "Ring"
    wb.connect(analysis, "Coil", {"Lower": 1, "Upper": -1})
    pulse = bank(analysis, Forces=True)
    assert column(pulse, "I Upper [A]") == pytest.approx(-column(pulse, "I Lower [A]"))
    assert column(pulse, "Fz Upper [N]").max() > 0
    assert 'closed ring in a transient, and so is "Ring"' in pulse.Warnings[0]
    wb.configure(pulse, Port="Lower")
    assert "Use the group as the port" in pulse.Status


def test_a_position_sweep_passes_through_the_matrix_of_the_moved_body(doc):
    bodies = pair(doc)
    analysis = wb.analyze(bodies, [20, 30])
    sweep = wb.add_study(analysis, "PositionSweep", Moved="Upper", Start=0, Stop=0.1, Points=3)
    assert "Force [N]" not in sweep.Columns
    for conductor in wb.conductors(analysis).values():
        wb.configure(conductor, Current=10)
    mutual, force = column(sweep, "M Lower [H]")[1], column(sweep, "Force [N]")[1]
    bodies[1].Placement.Base = Z * 50
    doc.recompute()
    assert mutual == pytest.approx(analysis.Matrix[1], rel=2e-4)
    assert force == pytest.approx(value(doc.Conductor001.AxialForce, "N"), rel=2e-4)


def test_field_lines_keep_their_flux_and_cells_their_current(doc):
    analysis = coil(doc, TILTED)
    pulse = bank(analysis)
    view = wb.add_study(pulse, "FieldView", Angle=90)
    assert value(view.Time, "s") == pytest.approx(1.2e-5) and max(view.Shades) == pytest.approx(1)
    points = np.split(1e-3 * np.reshape(view.LinePoints, (-1, 2)), np.cumsum(view.LineLengths)[:-1])
    far = [
        line
        for line in points
        if np.hypot(line[:, 0] - 0.1, line[:, 1] - line[:, 1].mean()).min() > 0.01
    ]
    assert len(far) > 5
    for line in far:
        flux = wb.model(analysis).field([1], *line.T).flux
        assert flux == pytest.approx(flux.mean(), rel=0.03)
    corner = App.Vector(view.Cells[0], 0, view.Cells[1])
    assert doc.Shape.Shape.isInside(view.Plane.multVec(corner), 0.02, True)

    wb.configure(view, Time=3.33e-5)  # between two frames, and in the second half wave
    early, late = discharge(np.array([1.2e-5, 3.33e-5]), OWN, 0.01, 1e-4, 500)
    assert view.Shades == pytest.approx([late / early] * len(view.Shades), rel=3e-3)
    assert view.Annotation.LabelText[0] == "t = 33.3 µs"
    assert f"red +{early / math.pi * 1e-3:.3g} GA/m²" in view.Annotation.LabelText[1]
    wb.configure(view, Time=1)
    assert "outside the transient" in view.Status and view.Shades == view.LinePoints == []


def test_the_steady_field_needs_a_current(doc):
    analysis = coil(doc)
    with pytest.raises(ci.CoaxindError, match='No conductor has a "Current"'):
        wb.add_study(analysis, "FieldView")
    wb.configure(doc.Conductor, Current=-5)
    view = wb.add_study(analysis, "FieldView", FieldLines=False)
    assert set(view.Shades) == {-1} and view.LinePoints == []


@pytest.mark.parametrize(
    ("spoil", "mend", "status"),
    [
        (("Conductor", "Turns", 0), 1, '"CoaxInd" has no results'),
        (("Torus", "Radius2", 0), 1, '"CoaxInd" has no results'),
        (("Conductor", "Material", "Material card"), "Typed resistance", "not known"),
        (("Transient", "Capacitance", 0), 1e-4, "capacitance must be"),
    ],
)
def test_a_fault_anywhere_upstream_leaves_no_old_number(doc, spoil, mend, status):
    torus = doc.addObject("Part::Torus", "Torus")
    torus.Label, torus.Radius1, torus.Radius2 = "Coil", 100, 1
    analysis = wb.analyze(torus)
    wb.configure(doc.Conductor, TypedResistance=0.01)
    pulse = bank(analysis)
    view, table = wb.add_study(pulse, "FieldView"), pulse.Table
    setattr(doc.getObject(spoil[0]), *spoil[1:])
    doc.recompute()
    assert status in pulse.Status and status in view.Status
    assert pulse.Table == view.Shades == view.Annotation.LabelText == []
    assert math.isnan(pulse.PeakCurrent.Value)
    with pytest.raises(ci.CoaxindError):
        wb.result(pulse)
    setattr(doc.getObject(spoil[0]), spoil[1], mend)
    doc.recompute()
    assert pulse.Table == table and view.Shades


def test_a_study_is_computed_past_a_strangers_fault_and_not_twice(doc):
    analysis = coil(doc)
    pulse = bank(analysis)
    first = wb.result(pulse)
    doc.Shape.touch()
    assert wb.result(pulse) is first
    analysis.addObject(doc.addObject("Part::Cut", "Broken"))
    wb.configure(pulse, Voltage=1000)
    assert column(pulse, "I Coil [A]") == pytest.approx(2 * first.current["Coil"])


@pytest.mark.parametrize(
    ("kind", "settings", "message"),
    [
        ("Pulse", {}, 'Choose one of "FrequencySweep"'),
        ("Transient", {}, 'has no "Port"'),
        ("Transient", {"Port": "Coi"}, 'cannot be "Coi"'),
        ("Transient", {"Port": "Coil", "Volts": 1}, 'no setting "Volts". It has "Port"'),
        ("Transient", {"Port": "Coil", "Status": "x"}, 'no setting "Status"'),
        ("Transient", {"Port": "Coil", "Voltage": "1 kV"}, "must be a finite number"),
        ("Transient", {"Port": "Coil", "Drive": "Battery"}, 'Choose one of "Bank"'),
        ("Transient", {"Port": "Coil", "Points": 2.5}, "whole number"),
        ("Transient", {"Port": "Coil", "Points": 10**6}, "Give 1 to 100,000"),
        ("Transient", {"Port": "Coil", "Duration": -1}, "duration must be"),
        (
            "Transient",
            {"Port": "Coil", "Drive": "Current source", "Waveform": "Table"},
            "no points",
        ),
        ("FrequencySweep", {"Port": "Coil", "Start": 0}, "above 0 Hz"),
        ("PositionSweep", {"Moved": "Coil"}, "only conductor"),
        ("GridCoupling", {}, '"CoaxInd" is no grid'),
    ],
)
@pytest.mark.parametrize("undo", [0, 1])
def test_a_bad_study_is_explained_and_changes_nothing(doc, kind, settings, message, undo):
    doc.UndoMode = undo
    analysis = coil(doc)
    before = doc.Objects
    with pytest.raises(ci.CoaxindError, match=message):
        wb.add_study(analysis, kind, **settings)
    assert doc.Objects == before


def test_one_undo_removes_a_study_and_its_table_and_plot_are_exported(doc, tmp_path):
    analysis = coil(doc)
    before, pulse = doc.Objects, bank(analysis)
    wb.export(pulse, tmp_path / "pulse.csv")
    wb.export(pulse, tmp_path / "pulse.png")
    header, *rows = csv.reader((tmp_path / "pulse.csv").read_text().splitlines())
    assert header == pulse.Columns and [float(x) for row in rows for x in row] == pulse.Table
    assert (tmp_path / "pulse.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(ci.CoaxindError, match="for its table"):
        wb.export(pulse, tmp_path / "pulse.cir")
    doc.undo()
    assert doc.Objects == before


def test_a_small_capacitance_keeps_its_digits_in_a_saved_document(doc, tmp_path):
    bank(coil(doc), Capacitance=123.4e-12, Duration=1e-7)
    doc.saveAs(str(tmp_path / "small.FCStd"))
    App.closeDocument(doc.Name)
    pulse = App.openDocument(str(tmp_path / "small.FCStd")).Transient
    assert pulse.Capacitance == pytest.approx(123.4e-12, rel=1e-9, abs=0)


def test_the_studies_of_format_1_still_open_and_recompute(doc, tmp_path):
    """Saved with one of each kind of study, on `pair` in copper and over a grid."""
    document = App.openDocument(str(shutil.copy(SAMPLE, tmp_path)))
    names = ["FrequencySweep", "Transient", "PositionSweep", "GridCoupling"]
    stored = {name: document.getObject(name).Table for name in names}
    shades, force, field = (
        document.FieldView.Shades,
        document.Conductor.AxialForce,
        document.Probe.Bz,
    )
    for obj in document.Objects:
        obj.touch()
    document.recompute()
    for name, table in stored.items():
        assert table and document.getObject(name).Table == pytest.approx(table, rel=1e-3), name
    assert shades and document.FieldView.Shades == pytest.approx(shades, rel=1e-3)
    assert document.Conductor.AxialForce.Value == pytest.approx(force.Value, rel=2e-4)
    assert document.Probe.Bz.Value == pytest.approx(field.Value, rel=2e-4) != 0
