"""The manual's five jobs, step by step in FreeCAD's window. See `window`.

Each yields the name of a picture wherever its page has one. `docs/screenshots.py` takes them, and
`test_job_window.py` checks the numbers.
"""

import FreeCAD as App
import Import
from PySide import QtCore

import coaxind_wb as wb
from coaxind_wb.examples import demo
from coaxind_wb.gui.camera import look_at_everything
from coaxind_wb.gui.notices import Notices
from coaxind_wb.gui.views.results_view import ResultsView
from window import ROOT
from window_tools import (
    add_item,
    answering,
    choose_file,
    edit,
    export,
    fill,
    find,
    keys,
    panel_button,
    press,
    select,
    settle,
)


def new_coil(**settings):
    press("CoaxInd_NewCoil")
    fill(**settings)


def add_cylinders(*sizes):
    """(label, radius, height, z) [mm] of each, as drawn in the Part workbench."""
    document, made = App.ActiveDocument, []
    for label, radius, height, z in sizes:
        made.append(cylinder := document.addObject("Part::Cylinder", "Cylinder"))
        cylinder.Label, cylinder.Radius, cylinder.Height = label, radius, height
        cylinder.Placement.Base.z = z
    document.recompute()
    select(*made)
    press("CoaxInd_AddBodies")


def show(plot):
    find(ResultsView).choice.setCurrentText(plot)
    settle()


def charging_pair(folder):
    litz = {"Winding": "Spiral", "Diameter": "20", "WireDiameter": "0.08"}
    new_coil(Name="Transmitter", **litz, Turns="10", Strands="105")
    panel_button("Ok")
    new_coil(Name="Receiver", **litz, Turns="12", Z="6", Strands="60")
    yield "pair-coil"
    panel_button("Ok")
    add_cylinders(("Lower plate", 25, 1.5, -1.7), ("Upper plate", 25, 1.5, 7.1))
    fill(Kind="Core", CoreMaterial="Ferrite N87")
    panel_button("Ok")
    press("CoaxInd_FrequencySweep")
    fill(Port="Transmitter", Start="50 kHz", Stop="140 kHz")
    add_item("Loads", Port="Receiver", Resistance="5", SeriesCapacitance="100 nF")
    panel_button("Ok")
    show("Efficiency")
    look_at_everything()
    yield "pair-efficiency"


def induction_heater(folder):
    new_coil(Name="Inductor", Diameter="50", Turns="6", Length="60", WireDiameter="6")
    panel_button("Ok")
    add_cylinders(("Billet", 20, 80, -10))
    fill(Kind="Core", Permeability="100", CoreResistivity="2.5e-7")
    edit("Inductor", Kind="Solid")
    panel_button("Ok")
    press("CoaxInd_FrequencySweep")
    fill(Current="300", Start="1 kHz", Stop="10 kHz", Points="11")
    panel_button("Ok")
    show("Losses")
    find(ResultsView).field.click()
    yield "heater"


def thomson_actuator(folder):
    new_coil(Name="Pancake", Winding="Spiral", Diameter="20", Turns="12", WireDiameter="2")
    panel_button("Ok")
    add_cylinders(("Disc", 38, 4, 3))
    fill(Kind="Solid", Material="Aluminium")
    panel_button("Ok")
    press("CoaxInd_Transient")
    fill(Voltage="400 V", Capacitance="2 mF", Resistance="10 mOhm", Crowbar=True, Duration="1 ms")
    add_item("Moving", Bodies=["Disc"])
    yield "thomson-form"
    panel_button("Ok")
    show("Motion")
    results = find(ResultsView)
    results.field.click()
    results.slider.bar.setValue(results.slider.bar.maximum() // 5)
    yield "thomson-shot"


def transformer(folder):
    with answering(choose_file(ROOT / "examples" / "pot_transformer.csv")):
        press("CoaxInd_Import")
    press("CoaxInd_Edit")
    edit("Pot core", Kind="Core", CoreMaterial="Ferrite N87")
    edit("Primary", "Secondary", Material="Copper", FillFactor="0.5")
    edit("Primary", Turns="40", Current="1")
    edit("Secondary", Turns="10")
    panel_button("Ok")
    press("CoaxInd_Field")
    yield "transformer"
    with answering(*export(folder / "transformer.cir", "SPICE", bench=True)):
        press("CoaxInd_Export")


def tokamak(folder):
    machine = demo.build()
    bracket = machine.Document.addObject("Part::Box", "Bracket")
    bracket.Length, bracket.Width, bracket.Height = 200, 80, 400
    bracket.Placement.Base = App.Vector(1100, -40, -200)
    machine.Document.recompute()
    solids = [each.Body[0] for each in wb.bodies(machine).values()]
    Import.export([*solids, bracket], str(folder / "tokamak.step"))
    App.closeDocument(machine.Document.Name)
    document = App.newDocument("Machine")
    Import.insert(str(folder / "tokamak.step"), document.Name)

    select(*document.findObjects("App::Part"))
    look_at_everything()
    press("CoaxInd_Analyze")
    yield "tokamak-refusal"
    find(Notices).buttons[0].click()
    settle(0.5)
    keys(QtCore.Qt.Key_Home)
    for turns in ("240", "40", "40", "24", "24", "16", "16"):
        keys(turns, QtCore.Qt.Key_Down)
    fill(Kind="Solid", Material="Stainless steel 316")
    coils = [name for name in wb.bodies(document.CoaxInd) if name not in ("Vessel", "Bracket")]
    edit(*coils, Material="Copper", FillFactor="0.7")
    edit("PF1 upper", "PF1 lower", Circuit="PF1")
    panel_button("Ok")
    yield "tokamak-matrix"
    with answering(*export(folder / "machine.cir", "SPICE", frequency="100")):
        press("CoaxInd_Export")
    with answering(choose_file(folder / "machine.html"), lambda box: box.reject()):
        press("CoaxInd_Report")
