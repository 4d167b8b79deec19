"""Coils as people draw them: swept wires, bare helices, parametric coils, and off the axis."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import coaxind as ci
import coaxind_wb as wb
from coaxind.parts.resistance import resistance
from coaxind_wb.objects.coil import design
from coaxind_wb.shapes.wires.wire import find_wire
from solids import TILTED, App, Part, Z, feature, helix_line, ring, swept, value

import Import  # isort: skip  (FreeCAD's, so it comes after FreeCAD is found)

pytestmark = pytest.mark.filterwarnings("ignore:.*worked out for a thin wire")
V = App.Vector
# Start, end, turns and wire radius; then L, and M with a circle (r, z), from Neumann's integral.
HELICES = {
    "solenoid": ((0.02, 0), (0.02, 0.0315), 10.5, 1e-3, 3.400278e-6, (0.03, 0.04), 1.301458e-7),
    "open": ((0.015, 0), (0.015, 0.03), 3, 5e-4, 2.744683e-7, (0.025, 0.01), 4.753055e-8),
    "spiral": ((0.01, 0), (0.023, 0), 10, 5.5e-4, 3.712290e-6, (0.018, 0.006), 2.298758e-7),
    "cone": ((0.1, 0), (0.2, 0.06), 7.25, 3e-3, 1.880896e-5, (0.05, 0.1), 1.662175e-7),
}


def solenoid(doc, left=False):
    start, end, turns, radius, *_ = HELICES["solenoid"]
    return feature(doc, "Coil", swept(helix_line(start, end, turns, left).Shape, radius))


def only(analysis):
    return next(iter(wb.bodies(analysis).values()))


@pytest.mark.parametrize("name", HELICES)
def test_a_swept_wire_on_a_tilted_axis_has_the_inductance_of_its_helix(doc, name):
    start, end, turns, radius, own, (r, z), mutual = HELICES[name]
    coil = feature(doc, "Coil", swept(helix_line(start, end, turns).Shape, radius), TILTED)
    loop = feature(doc, "Loop", Part.makeTorus(1e3 * r, 0.05, Z * 1e3 * z), TILTED)
    analysis = wb.analyze([coil, loop])
    assert analysis.Matrix[:2] == pytest.approx([own, mutual], rel=2e-3)
    assert only(analysis).CountedTurns == turns and not only(analysis).OffAxis


@pytest.mark.parametrize("left", [False, True])
def test_either_hand_is_told_and_its_current_runs_anticlockwise(doc, left):
    analysis = wb.analyze([solenoid(doc, left), feature(doc, "Ring", ring(0.03, 0.04, 0, 0.01))])
    assert ("left-handed" if left else "right-handed") in only(analysis).Description
    assert analysis.Matrix[0] == pytest.approx(3.400278e-6, rel=2e-3) and analysis.Matrix[1] > 0
    assert only(analysis).FormatVersion == 2
    only(analysis).Kind = "Solid"
    assert not only(analysis).Closed  # it has two ends


def test_typed_turns_never_multiply_the_count(doc):
    coil = solenoid(doc)
    counted = wb.analyze(coil).Matrix
    as_released = wb.analyze(coil, 10.5, axis="Z", section_angle=30)
    assert as_released.Matrix == pytest.approx(counted) and as_released.Warnings == []
    assert only(as_released).FormatVersion == 1
    wrong = wb.analyze(coil, -20)
    assert wrong.Matrix == pytest.approx(counted) and "wire of 10.5 turns" in wrong.Warnings[0]
    assert wb.model(wrong)["Coil"].turns == -10.5


def test_a_hollow_part_design_helix_survives_a_step_file(doc, tmp_path):
    body = doc.addObject("PartDesign::Body", "Tube")
    sketch = body.newObject("Sketcher::SketchObject", "Sketch")
    sketch.addGeometry([Part.Circle(V(20, 0, 0), Z, radius) for radius in (3, 2)])
    helix = body.newObject("PartDesign::AdditiveHelix", "Helix")
    helix.Profile, helix.ReferenceAxis = sketch, (sketch, ["V_Axis"])
    helix.Pitch, helix.Height = 8, 36
    doc.recompute()
    Import.export([body], str(tmp_path / "tube.step"))
    for model in wb.model(wb.analyze(body)), wb.read_model(tmp_path / "tube.step"):
        path = model.conductors[0].path
        assert (path.total_turns, path.wire_radius, path.bore) == pytest.approx(
            (4.5, 3e-3, 2e-3), rel=2e-3
        )
        # Pappus's rule holds for a screw too: the profile's area times the way around the axis.
        volume = math.pi * (path.wire_radius**2 - path.bore**2) * path.length
        assert volume == pytest.approx(math.pi * 5e-6 * 2 * math.pi * 0.02 * 4.5, rel=1e-4)


@pytest.mark.parametrize("end", [(0.02, 0.009), (0.029, 0)], ids=["helix", "spiral"])
def test_a_rectangular_wire_keeps_its_sides(doc, end):
    shape = swept(helix_line((0.02, 0), end, 3).Shape, sides=(0.002, 0.001))
    path = wb.model(wb.analyze(feature(doc, "Coil", shape, TILTED))).conductors[0].path
    assert path.wire_size == pytest.approx((0.002, 0.001), rel=1e-3) and path.total_turns == 3


@pytest.mark.parametrize("made", ["mitred", "compound", "bare"])
def test_leads_count_in_the_length_however_they_are_joined(doc, made):
    line = helix_line((0.02, 0), (0.02, 0.009), 3).Shape
    a, b = line.Vertexes[0].Point, line.Vertexes[-1].Point
    whole = Part.Wire(
        [Part.makeLine(a + V(30, 0, 0), a), *line.Edges, Part.makeLine(b, b + Z * 25)]
    )
    if made == "compound":
        leads = Part.makeCylinder(1, 30, a, V(1, 0, 0)), Part.makeCylinder(1, 25, b, Z)
        whole = Part.makeCompound([swept(line, 1e-3), *leads])
    elif made == "mitred":
        whole = swept(whole, 1e-3, frenet=False, transition=1)
    analysis = wb.analyze(feature(doc, "Coil", whole, TILTED), strict=False)
    wb.configure(only(analysis), WireDiameter=2e-3, Material="Copper")
    length = 0.055 + math.hypot(2 * math.pi * 0.02 * 3, 0.009)
    assert resistance(wb.model(analysis)["Coil"]) == pytest.approx(
        1.7241e-8 * length / (math.pi * 1e-6), rel=1e-3
    )
    assert "two leads" in only(analysis).Description


def test_a_spiral_of_half_circles_is_within_its_stated_error(doc):
    circles = (Part.Circle(V(n % 2, 0, 0), Z, 10 + n) for n in range(12))
    arcs = [
        Part.ArcOfCircle(c, math.pi * n, math.pi * (n + 1)).toShape() for n, c in enumerate(circles)
    ]
    analysis = wb.analyze(feature(doc, "Spiral", swept(Part.Wire(arcs), 5e-4)))
    # Neumann's integral along the arcs gives 1.30026 µH.
    assert abs(analysis.Matrix[0] / 1.30026e-6 - 1) < analysis.RelativeError < 0.01


def test_a_lug_is_named_as_left_out(doc):
    shape = Part.makeCompound([solenoid(doc).Shape, Part.makeBox(8, 8, 2, V(16, -9, -1))])
    assert "left out of L and R" in wb.analyze(feature(doc, "Lugged", shape)).Warnings[0]


def test_a_bare_spiral_asks_for_its_wire(doc):
    start, end, turns, radius, own, *_ = HELICES["spiral"]
    analysis = wb.analyze(helix_line(start, end, turns), strict=False)
    assert "curve of 10 turns, with no wire" in analysis.Status
    cure = wb.cures(analysis)[0]
    wb.configure(cure.target, **cure.settings)
    assert analysis.isValid()
    wb.configure(cure.target, WireDiameter=2 * radius)
    assert analysis.Matrix[0] == pytest.approx(own, rel=2e-3)


def test_two_coils_in_one_body_and_a_square_coil_are_refused(doc):
    coil = solenoid(doc).Shape
    twice = feature(doc, "Twice", Part.makeCompound([coil, coil.translated(Z * 50)]))
    with pytest.raises(ci.CoaxindError, match='"Twice" .* second coil'):
        wb.analyze(twice)
    corners = [V(20 * x, 20 * y, 0) for x, y in [(1, 1), (-1, 1), (-1, -1), (1, -1)] * 4]
    square = Part.makePolygon([corner + Z * n for n, corner in enumerate(corners)])
    with pytest.raises(ci.CoaxindError, match="not circles about one axis"):
        wb.analyze(feature(doc, "Square", square))


@settings(max_examples=8)
@given(
    turns=st.floats(1.1, 12),
    growth=st.floats(0, 2),
    rise=st.sampled_from([0, 0.1, 0.3, 1.5]),
    size=st.sampled_from([2e-3, 0.05, 3]),
    angles=st.tuples(*[st.floats(-180, 180)] * 3),
)
def test_the_axis_and_turns_of_any_cone_are_found(turns, growth, rise, size, angles):
    document = App.newDocument()
    try:
        end = size * (1 + max(growth, 0.1 * turns * (not rise))), size * rise * turns
        shape = swept(helix_line((size, 0), end, turns).Shape, 0.03 * size)
    finally:
        App.closeDocument(document.Name)
    shape.Placement = App.Placement(V(30, -7, 100), App.Rotation(*angles))
    wire = find_wire(shape)
    assert (wire.turns, wire.size.radius) == pytest.approx((turns, 30 * size), rel=1e-3)
    assert wire.axis.distance((30, -7, 100)) < 0.1 * size
    assert np.linalg.norm(np.cross(wire.axis.direction, shape.Placement.Rotation * Z)) < 1e-4


def test_windings_off_the_axis_have_their_mutual_inductance_force_and_sign(doc):
    pad = feature(doc, "Pad", ring(0.01, 0.022, -0.001, 0), TILTED)
    aside = TILTED * App.Placement(V(12, 0, 7), App.Rotation())
    analysis = wb.analyze(
        [pad, feature(doc, "Phone", ring(0.008, 0.016, 0, 0.001), aside)], [10, 14]
    )
    assert analysis.Matrix[1] == pytest.approx(9.491149e-7, rel=1e-4)
    assert "12 mm away" in analysis.Warnings[0] and "anticlockwise" in analysis.Warnings[0]
    for each in wb.conductors(analysis).values():
        wb.configure(each, Current=1)
    forces = value(each.SideForce, "N"), value(each.AxialForce, "N")
    assert forces == pytest.approx((8.181936e-5, -8.342364e-5), rel=1e-4)
    wb.configure(each, Kind="Solid")
    assert '"Phone" is off the common axis: its own is 12 mm away' in analysis.Status
    assert "induces in a solid" in analysis.Status


@pytest.mark.filterwarnings("ignore:.*off the common axis")
@pytest.mark.parametrize("direction", [(0.5, 0.2, 0.8), (0.5, 0.2, -0.8), (-1, 0, 0)])
def test_helices_and_placed_coils_come_back_from_their_solids(doc, direction):
    leads = [(0.05, 0, 0)], [(0, 0, 0.03), (0, 0.01, 0.05)]
    given = ci.Model(
        [
            ci.Conductor("Bore", ci.Section.rectangle(0.1, 0.12, -0.05, 0.05), 400),
            ci.Conductor.helix("Layers", (0.02, 0), (0.02, 0.01), -7, 1e-3, layers=2, leads=leads),
            ci.Conductor.helix(
                "Bar", (0.03, 0), (0.03, 0.01), 2.5, wire_size=(4e-3, 3e-3), bore=1e-3
            ).placed((0.01, 0, -0.06), direction),
        ]
    )
    back = wb.model(wb.import_model(given, doc))
    assert back.inductance(1e-3).matrix == pytest.approx(given.inductance(1e-3).matrix, rel=1e-3)


@pytest.mark.parametrize(
    "given",
    [
        {"Winding": "Solenoid", "Gauge": 22, "WireSize": "AWG", "Turns": 12.5},
        {"Winding": "Spiral", "WireDiameter": 1e-4, "Strands": 60},
        {"Winding": "Multilayer", "Turns": 400, "WireDiameter": 3e-4},
    ],
)
def test_a_new_coil_has_what_its_dialog_showed_and_follows_its_settings(doc, given):
    coil = wb.add_coil(**given)
    assert coil.Shape.isValid() and coil.Shape.Volume > 0
    for change in ({}, {"Diameter": 0.03, "Turns": 7}):
        wb.configure(coil, **change)
        conductor, shown = only(doc.CoaxInd), design(given | change)
        found = value(conductor.Inductance, "H"), value(conductor.Resistance, "Ohm")
        assert found == pytest.approx((shown.inductance, shown.resistance), rel=2e-4)
        assert not [note for note in doc.CoaxInd.Warnings if "tolerance" not in note]


@pytest.mark.parametrize("winding", ["Solenoid", "Multilayer"])
def test_a_coil_finds_its_turns_for_a_wanted_inductance(doc, winding):
    first = wb.add_coil(Winding=winding, Inductance=10e-6)
    assert doc.CoaxInd.Matrix == pytest.approx([10e-6], rel=2e-3)
    first.Placement = TILTED
    wb.add_coil(doc.CoaxInd, Winding="Spiral")
    assert len(doc.CoaxInd.Names) == 2 and "axis" not in str(doc.CoaxInd.Warnings)
    before = list(doc.Objects)
    with pytest.raises(ci.CoaxindError, match="room for at most 5 turns"):
        wb.add_coil(Length=0.005, Turns=10)
    assert doc.Objects == before
