"""CAD as people hold it: no part of it is dropped or mistaken without a word."""

import math
import os
import re
import subprocess
import zipfile

import Mesh
import numpy as np
import pytest

import coaxind as ci
import coaxind_wb as wb
from solids import (
    TILTED,
    App,
    Part,
    Z,
    at,
    feature,
    flange,
    helix_line,
    henries,
    pair,
    rectangle,
    revolved,
    ring,
)
from window import in_window

import Import  # isort: skip  (FreeCAD's, so it comes after FreeCAD is found)

V = App.Vector
BROOKS = 1.699378210944e-6 * 1.5  # r 1…2, z 0…1, one turn


def apply(analysis, words):
    cure = next(cure for cure in wb.cures(analysis) if words in cure.text)
    wb.configure(cure.target, **cure.settings)


def test_the_cure_of_a_bolt_hole_avoids_it_and_the_warning_says_what_it_costs(doc):
    analysis = wb.analyze(flange(doc), strict=False)
    apply(analysis, "by its section")
    whole = ci.Model([ci.Conductor("A", ci.Section.rectangle(0.1, 0.2, 0, 0.02))])
    assert analysis.Matrix == pytest.approx([whole.inductance().matrix[0, 0]], rel=2e-4)
    assert "differ by up to 16 % in area" in analysis.Warnings[0]  # a hole of 16 mm in 100


def test_the_offered_cut_passes_between_holes_that_fill_most_of_the_circle(doc):
    holes = [Part.makeCylinder(9, 30, V(120, 0, -5)).rotated(V(), Z, 15 * n) for n in range(24)]
    analysis = wb.analyze(feature(doc, "Flange", ring(0.1, 0.2, 0, 0.01).cut(holes)), strict=False)
    apply(analysis, "by its section")
    assert [each.area for each in wb.model(analysis)["Flange"].sections] == pytest.approx([1e-3])


def test_half_a_ring_is_no_ring(doc):
    with pytest.raises(ci.CoaxindError, match="not mostly"):
        wb.analyze(
            feature(doc, "Half", revolved(rectangle(1, 2, 0, 1), degrees=180)), section_angle=45
        )


def square_coil():
    outer, inner = (Part.makeBox(2 * a, 2 * a, 10, V(-a, -a, 0)) for a in (50, 12))
    shape = outer.cut(inner)
    return shape.makeFillet(4, [edge for edge in shape.Edges if abs(edge.Length - 10) < 1e-9])


@pytest.mark.parametrize("axis", [None, "Z"])
def test_no_section_angle_makes_a_ring_of_a_square_coil(doc, axis):
    coil = feature(doc, "Square", square_coil())
    assert [cure.text for cure in wb.cures(wb.analyze(coil, axis=axis, strict=False))] == []
    with pytest.raises(ci.CoaxindError, match='"Square" is not mostly a body of revolution'):
        wb.analyze(coil, axis=axis, section_angle=22)


def test_a_flat_section_is_offered_the_axes_that_its_plane_holds(doc):
    analysis = wb.analyze(feature(doc, "Section", Part.Face(rectangle(1, 2, 0, 1))), strict=False)
    assert [cure.text for cure in wb.cures(analysis)] == ["Turn about X", "Turn about Z"]
    apply(analysis, "about Z")
    assert analysis.Matrix == pytest.approx([BROOKS], rel=1e-4)


def test_a_section_angle_does_not_hide_that_a_ring_is_off_the_axis(doc):
    aside = flange(doc)
    aside.Placement.Base = V(5, 0, 200)
    analysis = wb.analyze([*pair(doc), aside], section_angle=90)
    assert any("5 mm away" in note for note in analysis.Warnings)
    section = wb.model(analysis)["Flange"].sections[0]
    assert section.bounds[:2] == pytest.approx((0.1, 0.2))


def test_a_wound_body_that_cannot_be_followed_needs_its_turns_typed(doc):
    line = Part.Wire(helix_line((0.02, 0), (0.02, 0.0102), 3).Shape.Edges)
    oval = Part.Ellipse(V(20, 0, 1.6), V(20.8, 0, 0), V(20, 0, 0)).toShape()
    body = feature(doc, "Oval", line.makePipeShell([Part.Wire(oval)], True, True))
    analysis = wb.analyze(body, tolerance=1e-2, axis="Z", section_angle=180, strict=False)
    assert "crosses it about 3 times" in analysis.Status
    apply(analysis, "3 turns")
    helix = ci.Conductor.helix("H", (0.02, 0), (0.02, 0.0102), 3, 1.2e-3)
    assert analysis.Matrix[0] == pytest.approx(
        ci.Model([helix]).inductance(1e-2)["H", "H"], rel=0.02
    )


def test_revolved_splines_are_taken_whatever_volume_freecad_gives_them(doc):
    random, worst = np.random.default_rng(3), 0
    for _ in range(4):
        angles = np.linspace(0, 2 * np.pi, 9, endpoint=False)
        points = 0.05 + random.uniform(0.006, 0.02, 9) * np.exp(1j * angles)
        curve = Part.BSplineCurve()
        curve.interpolate([at(each.real, each.imag) for each in points], PeriodicFlag=True)
        solid = revolved(Part.Wire(curve.toShape()))
        section = (
            wb.model(wb.analyze(feature(doc, "Blob", solid), 1, 1e-3)).conductors[0].sections[0]
        )
        x, _, z = 1e-3 * np.array(curve.discretize(4000)).T
        assert section.area == pytest.approx(abs(x[:-1] @ z[1:] - x[1:] @ z[:-1]) / 2, rel=1e-4)
        pappus = 2e9 * math.pi * section.centroid[0] * section.area
        worst = max(worst, abs(solid.Volume / pappus - 1))
    assert worst > 1e-3  # or these shapes would prove nothing


@pytest.mark.parametrize("sectors", [2, 3])
def test_sectors_in_one_compound_are_their_ring(doc, sectors):
    sector = revolved(rectangle(1, 2, 0, 1), degrees=360 / sectors)
    parts = [sector.rotated(V(), Z, 360 * n / sectors) for n in range(sectors)]
    analysis = wb.analyze(feature(doc, "Ring", Part.makeCompound(parts), TILTED))
    assert analysis.Matrix == pytest.approx([BROOKS], rel=1e-4)


def solid_and_sheet():
    return Part.makeCompound([ring(1, 2, 0, 1), Part.makeLine(at(3, 0), at(3, 1)).revolve(V(), Z)])


def test_a_sheet_beside_a_solid_is_not_lost(doc, tmp_path):
    both = feature(doc, "Both", solid_and_sheet())
    analysis = wb.analyze(both, strict=False)
    assert "both a solid and a surface" in analysis.Status
    wb.configure(wb.bodies(analysis)["Both"], SheetThickness=0.5)
    assert wb.model(analysis)["Both"].section_turns == pytest.approx((2 / 3, 1 / 3))
    both.Shape.exportStep(str(tmp_path / "shape.step"))
    Import.export([both], str(tmp_path / "part.step"))
    for name in ("shape.step", "part.step"):
        radii = sorted(c.sections[0].bounds[1] for c in wb.read_model(tmp_path / name).conductors)
        assert radii == pytest.approx([2, 3])


def test_a_container_names_the_mesh_and_the_face_that_it_leaves_out(doc):
    mesh = doc.addObject("Mesh::Feature", "Scan")
    mesh.Mesh = Mesh.createTorus(10, 2, 12)
    part = doc.addObject("App::Part", "Part")
    part.addObjects([*pair(doc), mesh, feature(doc, "Card", Part.makePlane(5, 5))])
    assert wb.analyze(part).Warnings == ['Left out of the analysis: "Scan", "Card".']
    with pytest.raises(ci.CoaxindError, match='"Scan" is a mesh'):
        wb.analyze(mesh)


def test_a_closed_shell_is_its_solid_unless_it_has_a_thickness(doc):
    analysis = wb.analyze(feature(doc, "Shell", ring(1, 2, 0, 1).Shells[0]))
    assert analysis.Matrix == pytest.approx([BROOKS], rel=1e-4)
    assert "closed shell" in analysis.Warnings[0]
    wb.configure(wb.bodies(analysis)["Shell"], SheetThickness=1e-3)
    assert len(wb.model(analysis)["Shell"].sections) == 4 and not analysis.Warnings


def test_one_shell_inside_another_is_its_cavity(doc):
    shells = Part.makeCompound([Part.makeTorus(20, radius).Shells[0] for radius in (2, 3)])
    (section,) = wb.model(wb.analyze(feature(doc, "Tube", shells)))["Tube"].sections
    assert section.area == pytest.approx(5e-6 * math.pi)


def test_loose_lines_that_close_are_a_section_in_any_selection(doc):
    edges = rectangle(1, 2, 0, 1).Edges
    lines = [feature(doc, "Line", edges[n].copy()) for n in (2, 0, 3, 1)]
    compound = feature(doc, "Lines", Part.makeCompound([line.Shape.copy() for line in lines]))
    picked = [(compound, f"Edge{n}") for n in (1, 2, 3, 4)]
    for chosen in (lines, compound, picked):
        assert wb.analyze(chosen, 2, axis="Z").Matrix == pytest.approx([4 * BROOKS], rel=1e-4)
    hole = feature(doc, "Hole", Part.makeCircle(100, at(1.5, 0.5), V(0, 1, 0)))
    (section,) = wb.model(wb.analyze([*lines, hole], axis="Z")).conductors[0].sections
    assert section.area == pytest.approx(1 - math.pi / 100)
    with pytest.raises(ci.CoaxindError, match="open outline"):
        wb.analyze(lines[:3], axis="Z")


def drawing(path, *entities, header=""):
    words = f"{header} 0 SECTION 2 ENTITIES {' '.join(entities)} 0 ENDSEC 0 EOF".split()
    path.write_text(" \r\n".join(words))  # as some editors leave it
    return path


def outline(*corners, layer="0"):
    sides = zip(corners, (*corners[1:], corners[0]), strict=True)
    return " ".join(f"0 LINE 8 {layer} 10 {a} 20 {b} 11 {c} 21 {d}" for (a, b), (c, d) in sides)


@pytest.mark.filterwarnings("ignore::coaxind.CoaxindWarning")
def test_a_drawing_gives_its_closed_outlines_and_names_the_rest(doc, tmp_path):
    path = drawing(
        tmp_path / "coils.dxf",
        outline((20, -15), (30, -15), (30, 15), (20, 15), layer="Coil"),
        "0 LINE 8 0 10 0 20 -50 11 0 21 50",
        "0 CIRCLE 8 0 10 50 20 0 40 5 0 CIRCLE 8 0 10 50 20 0 40 3",
        "0 ARC 8 0 10 70 20 0 40 4 50 0 51 180 0 LINE 8 0 10 66 20 0 11 74 21 0",
    )
    analysis = wb.import_model(path, doc)
    areas = sorted(c.sections[0].area for c in wb.model(analysis).conductors)
    assert areas == pytest.approx([8e-6 * math.pi, 16e-6 * math.pi, 3e-4])
    assert any(400**2 * each == pytest.approx(6.079987e-3, rel=1e-4) for each in analysis.Matrix)
    assert "left out: 1 in all" in analysis.Warnings[0] and "Y axis" in analysis.Warnings[1]
    with pytest.raises(ci.CoaxindError, match="no closed outline"):
        wb.read_model(drawing(tmp_path / "open.dxf", "0 LINE 8 0 10 0 20 -50 11 0 21 50"))


@pytest.mark.filterwarnings("ignore::coaxind.CoaxindWarning")
def test_outlines_of_a_drawing_may_share_sides_repeat_and_be_mirrored(doc, tmp_path):
    boxes = [outline((a, 0), (b, 0), (b, 10), (a, 10)) for a, b in [(20, 30), (30, 35), (-30, -20)]]
    spur, across = "0 LINE 8 0 10 35 20 0 11 45 21 -5", "0 LINE 8 0 10 -50 20 5 11 50 21 5"
    model = wb.read_model(drawing(tmp_path / "cut.dxf", *boxes, boxes[0], spur, across))
    radii = sorted(conductor.sections[0].bounds[:2] for conductor in model.conductors)
    assert np.array(radii) == pytest.approx(np.array([(0.02, 0.03), (0.03, 0.035)]))
    assert "left out: 2 in all" in model.notes[0] and "mirror" in model.notes[1]


def test_a_document_is_read_with_its_links_to_other_files(doc, tmp_path):
    coil = feature(doc, "Coil", ring(1, 2, 0, 1))
    doc.saveAs(str(tmp_path / "coil.FCStd"))
    machine = App.newDocument()
    machine.saveAs(str(tmp_path / "machine.FCStd"))
    link = machine.addObject("App::Link", "Link")
    link.LinkedObject = coil
    wb.analyze(link, 3)
    machine.save()
    for name in App.listDocuments():
        App.closeDocument(name)
    model = wb.read_model(tmp_path / "machine.FCStd")
    assert model.inductance().matrix[0, 0] == pytest.approx(9 * BROOKS, rel=1e-4)
    assert not App.listDocuments()


def test_every_warning_of_the_analysis_goes_into_its_exports(doc, tmp_path):
    analysis = wb.analyze(flange(doc), section_angle=90)
    wb.configure(wb.bodies(analysis)["Flange"], Material="Copper")
    for name in ("ring.cir", "ring.json", "ring.mo"):
        with pytest.warns(ci.CoaxindWarning, match="section at 90"):
            wb.export(analysis, tmp_path / name)
        assert "is taken as a whole ring" in (tmp_path / name).read_text("utf-8")


def without_the_addon(path):
    """Such a FreeCAD keeps every property, and writes an empty value for each Python side."""
    dead = path.with_name("dead.FCStd")
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(dead, "w") as new:
        for name in old.namelist():
            content = re.sub(rb'module="coaxind_wb[^>]*"/>', b'json="yes"/>', old.read(name))
            new.writestr(name, content)
    return dead


def test_a_document_that_was_saved_without_the_addon_is_revived(doc, tmp_path):
    lower, upper = pair(doc)
    analysis = wb.analyze([lower, upper], [20, 3])
    for conductor in wb.conductors(analysis).values():
        conductor.Material = "Copper"
    wb.connect(analysis, "Both", ["Lower", "Upper"])
    wb.add_probe(analysis, 0, 0)
    wb.add_study(analysis, "FrequencySweep", Port="Both", Points=2)
    wb.add_grid(doc)
    lower.Shape = ring(1, 2, 0, 1)  # and no recompute
    lower.purgeTouched()
    doc.saveCopy(str(tmp_path / "live.FCStd"))
    dead = without_the_addon(tmp_path / "live.FCStd")
    model = wb.read_model(dead)
    assert (model["Lower"].turns, model.groups[0].name) == (20, "Both")
    opened = App.openDocument(str(dead))
    for obj in doc.Objects:
        assert type(getattr(opened.getObject(obj.Name), "Proxy", 0)) is type(
            getattr(obj, "Proxy", 0)
        )
    assert henries(opened.Conductor.Inductance) == pytest.approx(400 * BROOKS, rel=1e-4)
    assert opened.CoaxInd.Status == opened.FrequencySweep.Status == "Up to date"


def test_a_macro_that_never_imports_the_addon_gets_live_objects_too(doc, tmp_path, root):
    lower, _ = bodies = pair(doc)
    wb.analyze(bodies)
    lower.Shape = ring(1, 2, 0, 1)
    lower.purgeTouched()
    doc.saveAs(str(tmp_path / "live.FCStd"))
    without_the_addon(tmp_path / "live.FCStd")
    macro = (
        'import FreeCAD\nprint("FOUND", FreeCAD.openDocument("dead.FCStd").CoaxInd.Matrix[0], "")'
    )
    (tmp_path / "macro.py").write_text(macro)
    done = subprocess.run(
        ["freecadcmd", "-M", str(root), "macro.py"],
        cwd=tmp_path,
        env={name: value for name, value in os.environ.items() if name != "PYTHONPATH"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    assert "error" not in done.stdout + done.stderr
    assert float(done.stdout.split("FOUND")[1].split()[0]) == pytest.approx(BROOKS, rel=1e-4)


@in_window
def test_revived_objects_are_drawn_again_in_the_window(tmp_path):
    from pivy import coin

    doc = App.newDocument()
    wb.analyze(pair(doc))
    wb.add_coil(Turns=2)
    doc.saveAs(str(tmp_path / "live.FCStd"))
    opened = App.openDocument(str(without_the_addon(tmp_path / "live.FCStd")))
    for conductor in wb.conductors(opened.CoaxInd).values():
        wb.configure(conductor, Current=100)
    search = coin.SoSearchAction()  # it follows only the display mode that is shown
    search.setNode(conductor.ViewObject.Proxy.root.getChild(0))
    search.apply(conductor.ViewObject.RootNode)
    assert search.getPath() is not None
    wb.configure(opened.Coil, Turns=3)
    assert wb.model(opened.CoaxInd001)["Coil"].turns == 3
