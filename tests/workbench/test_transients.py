"""The transient study with several drives, loads, motion and heat, against closed forms."""

import math

import numpy as np
import pytest

import coaxind as ci
import coaxind_wb as wb
from coaxind_wb.examples import coilgun, team_28, thomson
from solids import App

RING = ci.Section.rectangle(0.02, 0.03, 0, 0.01)


@pytest.fixture
def pair(doc):
    coils = [
        ci.Conductor("Upper", RING, 100, resistance=1.0),
        ci.Conductor("Lower", RING.moved(-0.02), 100, resistance=1.0),
    ]
    return wb.import_model(ci.Model(coils), doc)


def column(study, title):
    return np.reshape(study.Table, (-1, len(study.Columns)))[:, study.Columns.index(title)]


def test_a_load_on_a_second_port_takes_the_current_of_a_transformer(pair):
    drive = {"Drive": "Current source", "Waveform": "Sine", "Frequency": 1e3, "Phase": 30}
    load = {"Port": "Lower", "Resistance": 4, "Inductance": 1e-4, "SeriesCapacitance": 1e-4}
    study = wb.add_study(pair, "Transient", Port="Upper", **drive, Loads=[load], Duration=0.02)
    (_, mutual), (_, own) = wb.model(pair).inductance().matrix
    s, time = 2e3j * math.pi, column(study, "time [s]")[-50:]
    phasor = -s * mutual / (5 + s * (own + 1e-4) + 1e4 / s) * np.exp(s * time + 1j * math.pi / 6)
    assert column(study, "I Lower [A]")[-50:] == pytest.approx(phasor.imag, abs=1e-5)
    assert study.FormatVersion == 2
    wb.configure(study, Loads=[{"Port": "Lower", "Resistance": 4, "Rectifier": True}])
    assert column(study, "I Load 1 [A]") == pytest.approx(
        abs(column(study, "I Lower [A]")), abs=1e-9
    )


def test_a_second_drive_starts_after_its_delay(pair):
    pulses = {"Drive": "Current source", "Waveform": "Pulses", "Current": 3, "Width": 2.5e-4}
    study = wb.add_study(
        pair, "Transient", Port="Upper", Drives=[{"Port": "Lower", **pulses, "Delay": 1.05e-3}],
        Thyristor=True, Duration=3e-3, Points=31,
    )  # fmt: skip
    on = np.flatnonzero(column(study, "I Lower [A]")).tolist()
    assert on == [11, 12, 21, 22]
    assert column(study, "I Upper [A]").min() > -1e-6


def test_mass_and_heat_come_from_the_material_and_survive_saving(pair, doc, tmp_path):
    moving = {"Bodies": ["Lower"], "Mass": 0.1, "Gravity": 9.81, "LowerStop": True, "Lowest": -0.05}
    drive = {"Port": "Upper", "Drive": "Current source", "Current": 100, "Duration": 0.2}
    with pytest.raises(ci.CoaxindError, match='mass of "Lower" is not known.*Added mass'):
        wb.add_study(pair, "Transient", **drive, Moving=[moving])
    with pytest.raises(ci.CoaxindError, match='material of "Upper" does not say how it warms'):
        wb.add_study(pair, "Transient", **drive, Warming=[{"Bodies": ["Upper"]}])
    for conductor in wb.conductors(pair).values():
        wb.configure(conductor, Material="Copper")
    study = wb.add_study(
        pair, "Transient", **drive, Moving=[moving], Warming=[{"Bodies": ["Upper"]}]
    )
    doc.saveAs(str(tmp_path / "fall.FCStd"))
    App.closeDocument(doc.Name)
    study = App.openDocument(str(tmp_path / "fall.FCStd")).Transient
    study.touch()
    study.Document.recompute()
    volume = math.pi * (0.03**2 - 0.02**2) * 0.01
    assert study.MovingMass.Value == pytest.approx(0.1 + 8890 * volume)
    assert study.ImpactTime.Value == pytest.approx(math.sqrt(0.1 / 9.81))
    assert study.FinalPosition.Value == pytest.approx(-50)
    growth = 3.93e-3 * 1.7241e-8 * 1e16 * 0.2 / (8890 * 385)
    assert study.PeakRise == pytest.approx(math.expm1(growth) / 3.93e-3, rel=1e-4)
    assert list(study.Proxy.plots(study, wb.result(study))) == [
        "Transient",
        "Motion",
        "Temperature",
    ]


def test_the_thomson_example_throws_its_disc_and_leaves_the_document_as_it_is(doc):
    shot = thomson.build()
    pulse = wb.result(shot)
    momentum = np.sum(
        np.diff(pulse.time) * (pulse.force["Disc"][1:] + pulse.force["Disc"][:-1]) / 2
    )
    assert shot.MovingMass.Value == pytest.approx(0.37 + 2700 * math.pi * 0.05**2 * 0.006)
    assert shot.FinalVelocity.Value / 1e3 == pytest.approx(momentum / shot.MovingMass.Value, 1e-4)
    assert (shot.Warnings, shot.Imbalance < 1e-5) == ([], True)
    view = shot.Document.FieldView
    lift = np.interp(3e-4, pulse.time, pulse.position["Disc"])
    assert (view.Moved, view.Shifts) == (["Disc"], pytest.approx([lift]))
    assert min(view.Cells[1::2]) == pytest.approx(2 + 1e3 * lift)
    assert wb.model(shot.Analysis)["Disc"].sections[0].bounds[2] == pytest.approx(0.002)


def test_the_second_stage_of_the_coilgun_fires_at_its_position_and_adds_speed(doc):
    pulse = wb.result(shot := coilgun.build())
    (fired,) = [time for time, name, _ in pulse.switchings if name == "Bank 2 switch"]
    assert np.interp(fired, pulse.time, pulse.position["Sleeve"]) == pytest.approx(0.046, 1e-5)
    assert pulse.velocity["Sleeve"][-1] > 1.2 * np.interp(
        fired, pulse.time, pulse.velocity["Sleeve"]
    )
    assert shot.Warnings == []


def test_the_disc_of_the_team_28_example_peaks_and_settles_as_the_ring_models_say(doc):
    gap = 0.0038 + column(team_28.build(), "Position Disc [m]")
    assert (gap.max(), gap[-1]) == pytest.approx((0.01930576, 0.01151009), rel=1e-3)


def test_a_saved_transient_with_every_kind_of_item_computes_its_saved_table(doc, root):
    study = App.openDocument(str(root / "tests" / "workbench" / "transient_2.FCStd")).Transient
    saved = np.reshape(study.Table, (-1, len(study.Columns)))
    assert [len(getattr(study, each)) for each in ("Drives", "Loads", "Moving", "Warming")] == [
        1
    ] * 4
    for name in ("Position Lower [m]", "I Upper [A]", "I Load 1 [A]", "Rise Upper [K]"):
        header, rows = wb.result(study).table()
        expected = saved[:, study.Columns.index(name)]
        assert rows[:, header.index(name)] == pytest.approx(
            expected, abs=1e-3 * abs(expected).max()
        )
