"""Modelica exports, simulated by OpenModelica. docs/exports.md has the command."""

import re
import subprocess

import numpy as np
import pytest

import coaxind as ci
from export_models import ODD_NAMES, assert_close, exact_step, matrices, stack, two_coils_and_loops

MODELS = {
    "no loops": (stack(ODD_NAMES), None),
    "in full": (two_coils_and_loops(), False),
    "as modes": (two_coils_and_loops(300), True),
}


@pytest.mark.parametrize("case", MODELS)
def test_openmodelica_gives_the_exact_step_response(tmp_path, case):
    model, modes = MODELS[case]
    model.export(tmp_path / "Coils.mo", modes=modes)
    volts, times, currents = step_response(tmp_path)
    assert_close(currents, exact_step(*matrices(model), volts, times), 1e-6)


def test_openmodelica_drives_a_winding_into_saturation(tmp_path):
    """With no resistance, the flux at each moment is the volt-seconds so far."""
    coil = ci.Conductor("Coil", ci.Section.rectangle(0.003, 0.004, -0.005, 0.005), 90, resistance=0)
    steel = ci.BHCurve([100, 300, 1000, 10_000, 100_000], [0.5, 1.1, 1.45, 1.8, 2.0])
    model = ci.Model([coil, ci.Core("Rod", ci.Section.rectangle(0, 0.0018, -0.02, 0.02), steel)])
    model.export(tmp_path / "Coils.mo", 1e-3)
    _, times, currents = step_response(tmp_path)
    flux = [model.flux_linkage(each, 1e-3).item() for each in currents[5::5]]
    assert flux == pytest.approx(times[5::5], rel=1e-3)
    assert currents[20] > 4 * currents[10]


def step_response(tmp_path):
    pins = re.findall(r"PositivePin (\w+)", (tmp_path / "Coils.mo").read_text("utf-8"))
    volts = np.cos(np.arange(len(pins)))
    wiring = "".join(
        f"connect(supply.feed[{n}], coils.{pin}); connect(supply.back[{n}], coils.{pin[:-1]}n);\n"
        for n, pin in enumerate(pins, 1)
    )
    (tmp_path / "Bench.mo").write_text(
        f"""model Bench
          model Supply
            Modelica.Electrical.Analog.Interfaces.PositivePin feed[{len(pins)}], back[{len(pins)}];
          equation
            feed.v = {{{", ".join(map(repr, volts.tolist()))}}};
            back.v = zeros({len(pins)});
          end Supply;
          Supply supply;
          Coils coils;
        equation
          {wiring}
        end Bench;"""
    )
    (tmp_path / "run.mos").write_text(
        'loadModel(Modelica); loadFile("Coils.mo"); loadFile("Bench.mo"); getErrorString();'
        'simulate(Bench, stopTime=0.002, numberOfIntervals=20, tolerance=1e-9, outputFormat="csv");'
        "getErrorString();"
    )
    log = subprocess.run(["omc", "run.mos"], cwd=tmp_path, capture_output=True, text=True).stdout
    assert "simulation finished successfully" in log, log
    with open(tmp_path / "Bench_res.csv") as file:
        header = file.readline().strip().strip('"').split('","')
        data = np.loadtxt(file, delimiter=",")
    currents = data[:, [header.index(f"coils.{pin}.i") for pin in pins]]
    return volts, data[:, 0], currents
