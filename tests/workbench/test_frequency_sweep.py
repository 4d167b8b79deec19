"""The frequency sweep's figures, loads and plots, and the induction heater."""

import math
from dataclasses import replace

import pytest

import coaxind as ci
import coaxind_wb as wb
from coaxind_wb.examples import heater
from peer_process import Peer
from solids import App

TX = ci.Conductor("Tx", ci.Section.rectangle(0.02, 0.03, 0, 0.002), 12, resistance=0.1)
RX = ci.Conductor("Rx", ci.Section.rectangle(0.02, 0.03, 0.01, 0.012), 24, resistance=0.3)
(L1, M), (_, L2) = ci.Model([TX, RX]).inductance(1e-6).matrix


def plots_of(study):
    return study.Proxy.plots(study, wb.result(study))


def test_a_loaded_pair_gives_its_efficiency_leakage_and_ratio_and_keeps_them(doc, tmp_path):
    analysis = wb.import_model(ci.Model([TX, RX]), doc)
    load = {"Port": "Rx", "Resistance": 5, "SeriesCapacitance": 1 / (2e4 * math.pi) ** 2 / L2}
    sweep = wb.add_study(analysis, "FrequencySweep", Port="Tx", Current=2, Loads=[load])
    reflected = (2e4 * math.pi * M) ** 2 / 5.3
    expected = {
        "Resistance": 0.1 + reflected,
        "UsefulPower": 2 * reflected * 5 / 5.3,
        "Efficiency": reflected / (0.1 + reflected) * 5 / 5.3,
        "Leakage": L1 - M**2 / L2,
        "TurnsRatio": M / L2,
    }
    assert {name: getattr(sweep, name) for name in expected} == pytest.approx(expected, rel=1e-3)
    assert list(plots_of(sweep)) == ["Impedance", "Losses", "Forces", "Q", "Efficiency", "Leakage"]
    wb.export(sweep, tmp_path / "efficiency.png", plot="Efficiency")
    assert (tmp_path / "efficiency.png").stat().st_size > 5000
    assert wb.add_study(sweep, "FieldView").Status == "Up to date"

    doc.saveAs(str(tmp_path / "pair.FCStd"))
    (tmp_path / "copy.FCStd").write_bytes((tmp_path / "pair.FCStd").read_bytes())
    opened = App.openDocument(str(tmp_path / "copy.FCStd"))
    opened.SweepLoad.Resistance = 0.0
    opened.recompute()
    assert opened.FrequencySweep.Resistance == pytest.approx(0.1 + reflected * 5.3 / 0.3, rel=1e-3)
    App.closeDocument(opened.Name)
    with pytest.raises(ci.CoaxindError, match='both drives "Tx" and loads it'):
        wb.add_study(analysis, "FrequencySweep", Port="Tx", Loads=[{"Port": "Tx"}])


def test_decay_times_name_their_body(doc):
    analysis = wb.import_model(ci.Model([TX, replace(RX, closed=True)]), doc)
    sweep = wb.add_study(analysis, "FrequencySweep", Port="Tx", Modes=3)
    assert sweep.DecayTimes == pytest.approx([L2 / 0.3], rel=1e-3)
    assert sweep.Decay[0].endswith("s, in Rx") and math.isnan(sweep.Leakage)


def test_a_solid_left_as_a_port_is_warned_of_and_the_cure_closes_it(doc):
    washer = ci.Conductor("Washer", RX.sections, resistivity=1.7e-8, solid=True)
    analysis = wb.import_model(ci.Model([TX, washer]), doc)
    sweep = wb.add_study(analysis, "FrequencySweep", Port="Tx", Points=2, SolidTolerance=0.01)
    assert any('"Washer" is a port that nothing drives' in note for note in sweep.Warnings)
    wb.configure(wb.conductors(analysis)["Washer"], Closed=True)
    doc.recompute()
    assert not any("nothing drives" in note for note in sweep.Warnings)
    whole = Peer(ci.Model([TX, replace(washer, closed=True)]), 4, frequency=1e4)
    expected = whole.impedance([1e4], ["Tx"])[0, 0, 0].imag / (2e4 * math.pi)
    assert sweep.Inductance == pytest.approx(expected, rel=0.01)


def test_the_heater_agrees_with_finite_elements_on_its_turns(doc):
    sweep, (tube, billet) = heater.build(), heater.bodies()
    turns = replace(tube, turns=tube.section_turns, path=None)
    peer = Peer(ci.Model([turns, billet]), 4, frequency=1e4).alternating(1e4, ["Coil"])
    z, losses = peer.impedance[0, 0], peer.losses()
    assert sweep.Resistance == pytest.approx(z.real, rel=2e-3)
    assert sweep.Efficiency == pytest.approx(losses["Billet"] / sum(losses.values()), rel=2e-3)
    # The peer's rings have no pitch, which adds a few per cent to so open a helix.
    assert sweep.Inductance == pytest.approx(z.imag / (2e4 * math.pi), rel=0.03)
    assert "Current density" in plots_of(sweep)
