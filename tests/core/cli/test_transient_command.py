"""Motion, heat, loads and pulses from the shell."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import coaxind as ci
from coaxind.cli import main

RING = ci.Section.rectangle(0.02, 0.03, 0, 0.01)
MODEL = ci.Model(
    ci.Conductor(name, RING.moved(z), 100, 1.7e-8) for name, z in (("A", 0), ("B", 0.02))
)


@pytest.fixture(autouse=True)
def beside_the_model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    MODEL.save("pair.json")


def written(flags):
    assert main(["transient", "pair.json", *flags.split(), "-o", "out.csv"]) == 0
    header, *rows = csv.reader(Path("out.csv").read_text("utf-8-sig").splitlines())
    return dict(zip(header, np.array(rows, float).T, strict=False))


def test_a_falling_coil_fires_a_bank_and_strikes_its_stop(capsys):
    table = written(
        "--free B=0.1,9.81 --velocity B=-0.1 --stops B=-0.005, --bank A=1e-3,50,0,0,B@-0.002 "
        "--thyristor --warm A=3.45e6,0 --duration 0.04 --plot-motion m.png --plot-warming w.png "
        "--animate film.gif --frames 4"
    )
    fired, landed = ((math.sqrt(0.01 + 2 * 9.81 * x) - 0.1) / 9.81 for x in (0.002, 0.005))
    assert table["time [s]"][table["I A [A]"] > 0][0] == pytest.approx(fired, abs=4e-5)
    assert f"B strikes a stop at {landed:.5g} s" in capsys.readouterr().out
    spent = 1e-3 * (50**2 - table["U bank 1 [V]"][-1] ** 2) / 2
    assert table["Rise A [K]"][-1] == pytest.approx(spent / (3.45e6 * math.pi * 5e-6), rel=1e-5)
    assert [Image.open(name).format for name in ("m.png", "w.png", "film.gif")] == [
        "PNG",
        "PNG",
        "GIF",
    ]


def test_pulses_of_current_kick_a_loaded_coil():
    table = written(
        "--current A=pulses:2,1e-3,1,1e-3 --load B=0.5,1e-4 --duration 1.5e-3 --points 4"
    )
    (_, mutual), (_, own) = MODEL.inductance().matrix
    rate = (0.5 + 1.7e-8 * 1e4 * 0.05 * math.pi / 1e-4) / (own + 1e-4)
    kick = -2 * mutual / (own + 1e-4)
    assert table["I B [A]"] == pytest.approx([0, 0, kick, kick * math.exp(-rate * 5e-4)])


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--load A=1", "Nothing drives"),
        ("--voltage A=1 --stops B=0,1", "--stops is for a free body"),
        ("--free B=1 --stops B=1", "Write LOWEST,HIGHEST"),
        ("--free B=1 --bank A=1e-3,5,B@0.1", "every value before CLOSE"),
        ("--free B=1,9.81", '"B" collides with "A"'),
        ("--free A+C=1", 'There is no "C"'),
    ],
)
def test_a_mistake_gets_its_cure(flags, words, capsys):
    assert main(["transient", "pair.json", "--duration", "1", *flags.split()]) != 0
    assert words in capsys.readouterr().err


def test_strands_too_thick_for_the_drive_are_told_of_once(capsys):
    flags = "--strands A=7e-4 --current A=sine:1,1e5 --duration 3e-5 --points 5"
    assert main(["transient", "pair.json", *flags.split()]) == 0
    assert capsys.readouterr().err.count("thicker than 2 skin depths") == 1
