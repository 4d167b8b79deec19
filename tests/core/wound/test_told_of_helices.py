"""A helix that misses the tolerance is told of once, wherever its L is used."""

import re
import warnings
from dataclasses import replace

import pytest

import coaxind as ci
from coaxind.cli import main

# Few turns of thick wire: its error lies between the default tolerance and 1e-3.
COIL = ci.Conductor.helix("Coil", (0.01, 0), (0.01, 0.015), 3, 5e-4, 1.7e-8)
RING = ci.Conductor("Ring", ci.Section.circle(0.02, 0.03, 1e-3), resistivity=1.7e-8, closed=True)
DISC = ci.Conductor("Disc", ci.Section.rectangle(0, 0.01, 0.03, 0.032), 1, 3e-8, solid=True)
ROD = ci.Core("Rod", ci.Section.rectangle(0, 0.004, 0, 0.015), 10)
MISS = 'L of "Coil" is good to'


def told(work):
    """What `work` gives, and the text of its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return work(), [str(each.message) for each in caught]


def pulse(model, free=None, **options):
    circuit = ci.Circuit(model)
    circuit.connect("Coil", 1, 0)
    circuit.voltage_source("Battery", 1, 0, 1e-3)
    if free:
        circuit.free(free, 1.0)
    return circuit.transient(1e-4, 5, **options)


@pytest.mark.parametrize("others", [[], [RING], [ROD]], ids=["alone", "ring", "core"])
@pytest.mark.parametrize("method", ["inductance", "stored_energy"])
def test_the_tolerance_that_a_warning_names_is_met(method, others):
    model = ci.Model([COIL, *others])

    def at(tolerance):
        currents = [] if method == "inductance" else [{"Coil": 1}]
        texts = told(lambda: getattr(model, method)(*currents, tolerance))[1]
        return re.findall(r"Ask for a tolerance of (\S+)\.", " ".join(texts))

    (named,) = at(1e-4)
    assert 1e-4 < float(named) <= 0.1 and not at(float(named))


@pytest.mark.parametrize(
    "work",
    [
        lambda: ci.Model([COIL]).network(),
        lambda: ci.Model([COIL]).frequency_response(50),
        lambda: ci.Model([COIL, DISC]).frequency_response(50, solid_tolerance=1e-4),
        lambda: ci.Model([COIL, RING]).decay_modes(),
        lambda: ci.Model([COIL, RING]).sweep("Ring", [0, 0.01]),
        lambda: ci.Model([COIL, ROD]).sweep("Rod", [0]),
        lambda: pulse(ci.Model([COIL])),
        lambda: pulse(ci.Model([replace(COIL, strand_diameter=1e-3)]), tolerance=1e-5),
        lambda: pulse(ci.Model([COIL, RING]), free="Ring"),
    ],
)
def test_a_result_warns_once_and_keeps_the_note(work):
    result, texts = told(work)
    assert sum(MISS in text for text in texts) == sum(MISS in note for note in result.notes) == 1


@pytest.mark.parametrize("suffix", ["cir", "mo", "s1p", "imas.json", "csv", "json", "html"])
def test_an_export_says_it(tmp_path, suffix):
    path = tmp_path / f"coil.{suffix}"
    (warning,) = [t for t in told(lambda: ci.Model([COIL]).export(path))[1] if "tolerance" in t]
    assert MISS in warning and "short of the tolerance" in path.read_text()
    assert "those of the wire between its two ends" in path.read_text()


def test_an_export_from_a_network_with_cores_says_it_again(tmp_path):
    model, path = ci.Model([COIL, ROD]), tmp_path / "coil.json"
    network = told(model.network)[0]
    told(lambda: model.export(path, reuse=network))
    assert path.read_text().count("taken as its turns beside a core") == 1


def test_the_shell_warns_once(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    ci.Model([COIL]).save("coil.json")
    assert main(["matrix", "coil.json", "-o", "coil.cir"]) == 0
    (line,) = capsys.readouterr().err.splitlines()
    assert MISS in line


@pytest.mark.filterwarnings("error")
def test_an_ordinary_choke_is_not_warned_of(tmp_path, capsys):
    model = ci.Model([ci.Coil("solenoid", 0.02, 30, ci.awg_diameter(22)).conductor()])
    assert not model.inductance().misses and model.stored_energy([1]) > 0
    model.save(tmp_path / "choke.json")
    assert main(["forces", str(tmp_path / "choke.json"), "--current", "Coil=1"]) == 0
    out, err = capsys.readouterr()
    assert "J, to a tolerance of 0.0001." in out and not err
