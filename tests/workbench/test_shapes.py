"""Real solids give the known inductances, whatever way they were modelled."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import coaxind as ci
import coaxind_wb as wb
from coaxind.constants import MU0
from coaxind.geometry.section import RoundSection
from solids import (
    TILTED,
    App,
    Part,
    Z,
    at,
    circle,
    feature,
    flange,
    pair,
    rectangle,
    revolved,
    ring,
    wire,
)

BROOKS = 1.699378210944e-6 * 1.5  # r 1…2, z 0…1, one turn


def own(obj, turns=1, tolerance=1e-6, **options):
    return wb.inductance(wb.analyze([obj], turns, tolerance, **options)).matrix[0, 0]


@pytest.mark.parametrize("placement", [None, TILTED], ids=["upright", "tilted"])
@pytest.mark.parametrize(
    ("bounds", "turns", "expected"),
    [
        ((1, 2, 0, 1), 1, BROOKS),
        ((0.246, 0.70, 1.525, 1.625), 80, 5.62405993e-3),
        ((0.645, 0.787, -0.375, 0.375), 8388, 90.9085949),
    ],
)
def test_rectangular_coils_have_their_published_inductance(doc, bounds, turns, expected, placement):
    coil = feature(doc, "Coil", ring(*bounds), placement)
    assert own(coil, turns, 1e-7) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("nurbs", [False, True])
def test_a_torus_is_a_round_wire(doc, nurbs):
    shape = Part.makeTorus(100, 5)
    analysis = wb.analyze(
        feature(doc, "Loop", shape.toNurbs() if nurbs else shape, TILTED), 1, 1e-5
    )
    assert isinstance(wb.model(analysis)["Loop"].sections[0], RoundSection)
    assert wb.inductance(analysis).matrix[0, 0] == pytest.approx(4.18066e-7, rel=1e-5)


def test_a_concentric_pipe_is_a_hollow_wire_and_an_eccentric_one_is_not(doc):
    pipes = [
        revolved(circle(0.1, z, 0.005), circle(0.1 + e, z, 0.003)) for z, e in ((0, 0), (1, 1e-4))
    ]
    model = wb.model(wb.analyze([feature(doc, f"P{n}", pipe) for n, pipe in enumerate(pipes)]))
    assert model["P0"].sections == (ci.Section.circle(0.1, 0, 0.005, 0.003),)
    assert model["P1"].sections[0].area == pytest.approx(math.pi * 16e-6, rel=1e-8)
    assert model["P1"].sections[0].holes


def test_a_cylindrical_surface_is_a_sheet_with_nagaokas_inductance(doc):
    surface = Part.makeLine(at(1, -1), at(1, 1)).revolve(App.Vector(), Z, 360)
    assert own(feature(doc, "Sheet", surface, TILTED)) == pytest.approx(1.3588917590e-6, rel=1e-6)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-4, 1e-5])
def test_the_error_covers_the_polygons_that_stand_for_curves(doc, tolerance):
    """A ball of uniform current has a closed form, by its Legendre series."""
    result = wb.inductance(wb.analyze(feature(doc, "Ball", Part.makeSphere(50)), 1, tolerance))
    exact = ball_inductance(0.05)
    assert abs(result.matrix[0, 0] - exact) <= result.error[0, 0] <= tolerance * exact * 1.001


def ball_inductance(radius):
    from scipy.special import lpmv

    angles, weights = np.polynomial.legendre.leggauss(1200)
    angles = (angles + 1) * math.pi / 2
    n = np.arange(1, 400, 2)[:, None]
    moments = (lpmv(1, n, np.cos(angles)) * np.sin(angles)) @ weights * math.pi / 2
    terms = moments**2 / (n * (n + 1) * (n + 3)).ravel()
    return MU0 * math.pi * 2 * radius**5 / 5 * terms.sum() / (math.pi * radius**2 / 2) ** 2


@pytest.mark.parametrize("tolerance", [1e-4, 1e-6])
def test_two_half_pipes_and_a_wire_that_almost_touches_them_match_the_whole_pipe(doc, tolerance):
    pipe = revolved(circle(0.3, 0, 0.1), circle(0.3, 0, 0.098))
    halves = [pipe.common(ring(0, 1, *z)) for z in ((0, 1), (-1, 0))]
    probe = ci.Section.circle(0.3 + 0.1011 * math.cos(0.5), 0.1011 * math.sin(0.5), 0.001)
    bodies = [Part.makeCompound(halves), revolved(circle(probe.r, probe.z, probe.radius))]
    analysis = wb.analyze([feature(doc, f"B{n}", b) for n, b in enumerate(bodies)], 1, tolerance)
    whole = [ci.Conductor("B0", ci.Section.circle(0.3, 0, 0.1, 0.098)), ci.Conductor("B1", probe)]
    result, exact = wb.inductance(analysis), ci.Model(whole).inductance(1e-8).matrix
    assert result.misses == []
    assert (np.abs(result.matrix - exact) <= result.error).all()


def test_a_spline_outline_keeps_its_area(doc):
    spline = Part.BSplineCurve()
    corners = [(0.2, 0), (0.3, 0.02), (0.26, 0.06), (0.3, 0.12), (0.2, 0.1)]
    spline.interpolate([at(*corner) for corner in corners], PeriodicFlag=True)
    body = feature(doc, "Blob", revolved(Part.Wire(spline.toShape())), TILTED)
    x, _, z = np.array([tuple(p) for p in spline.discretize(20001)]).T / 1e3
    exact = abs(x[:-1] @ z[1:] - x[1:] @ z[:-1]) / 2
    assert wb.model(wb.analyze(body))["Blob"].sections[0].area == pytest.approx(exact, rel=1e-6)


def cylinder(doc, radius):
    obj = doc.addObject("Part::Cylinder", "Cylinder")
    obj.Radius, obj.Height = radius, 1000
    return obj


def boolean(doc):
    cut = doc.addObject("Part::Cut", "Cut")
    cut.Base, cut.Tool = cylinder(doc, 2000), cylinder(doc, 1000)
    return cut


def part_design(doc):
    body = doc.addObject("PartDesign::Body", "Body")
    sketch = body.newObject("Sketcher::SketchObject", "Sketch")
    corners = [App.Vector(x, y, 0) for x, y in ((1e3, 0), (2e3, 0), (2e3, 1e3), (1e3, 1e3))]
    sketch.addGeometry([Part.LineSegment(corners[n - 1], corners[n]) for n in range(4)])
    revolution = body.newObject("PartDesign::Revolution", "Revolution")
    revolution.Profile, revolution.ReferenceAxis = sketch, (sketch, ["V_Axis"])
    body.Placement = TILTED
    return body


def link(doc):
    copy = doc.addObject("App::Link", "Link")
    copy.LinkedObject, copy.Placement = boolean(doc), TILTED
    return copy


def scaled_link(doc):
    copy = doc.addObject("App::Link", "Link")
    copy.LinkedObject, copy.Scale = feature(doc, "Half", ring(0.5, 1, 0, 0.5)), 2
    return copy


def container(doc):
    part = doc.addObject("App::Part", "Part")
    part.addObject(boolean(doc))
    part.Placement = TILTED
    return part


def link_array(doc):
    array = doc.addObject("App::Link", "Array")
    array.LinkedObject, array.ElementCount = feature(doc, "Slice", ring(1, 2, 0, 0.25)), 4
    for n, element in enumerate(array.ElementList):
        element.Placement.Base = Z * 250 * n
    return array


def draft_array(doc):
    import Draft

    return Draft.make_ortho_array(
        feature(doc, "Slice", ring(1, 2, 0, 0.5)), v_z=Z * 500, n_x=1, n_y=1, n_z=2
    )


def nurbs(doc):
    return feature(doc, "Nurbs", ring(1, 2, 0, 1).toNurbs(), TILTED)


@pytest.mark.parametrize(
    "make", [boolean, part_design, link, scaled_link, container, link_array, draft_array, nurbs]
)
def test_a_brooks_coil_is_the_same_however_it_is_modelled(doc, make):
    analysis = wb.analyze([make(doc)], tolerance=1e-6)
    assert wb.inductance(analysis).matrix == pytest.approx(np.array([[BROOKS]]), rel=1e-6)


def test_a_tube_whose_axes_of_inertia_are_all_alike_has_its_axis_found(doc):
    height = math.sqrt(3 * (0.1**2 + 0.2**2))
    analysis = wb.analyze(feature(doc, "Tube", ring(0.1, 0.2, 0, height), TILTED))
    assert analysis.AxisDirection.isEqual(TILTED.Rotation.multVec(Z), 1e-12)


def test_spheres_alone_take_the_line_through_their_centres(doc):
    balls = [Part.makeSphere(10, App.Vector(x, 7, 0)) for x in (50, 0)]
    analysis = wb.analyze([feature(doc, f"S{n}", ball) for n, ball in enumerate(balls)], 1, 1e-3)
    assert analysis.AxisDirection.isEqual(App.Vector(1, 0, 0), 1e-12)
    assert analysis.AxisOrigin.isEqual(App.Vector(0, 7, 0), 1e-9)


@settings(max_examples=12)
@given(
    angles=st.tuples(*[st.floats(-180, 180)] * 3),
    shift=st.tuples(*[st.floats(-5e3, 5e3)] * 3),
    scale=st.sampled_from([1e-3, 1, 50]),
)
def test_the_matrix_does_not_depend_on_where_the_axis_lies(angles, shift, scale):
    outlines = (
        np.array([[(0.1, 0), (0.12, 0), (0.1, 0.03)], [(0.2, 0.1), (0.3, 0.15), (0.22, 0.3)]])
        * scale
    )
    expected = ci.Model(ci.Conductor(str(o), ci.Section.polygon(o)) for o in outlines).inductance(
        1e-6
    )
    document = App.newDocument()
    try:
        placement = App.Placement(App.Vector(*shift), App.Rotation(*angles))
        bodies = [feature(document, "B", revolved(wire(o)), placement) for o in outlines]
        analysis = wb.analyze(bodies, tolerance=1e-5)
        assert wb.inductance(analysis).matrix == pytest.approx(expected.matrix, rel=1.1e-5, abs=0)
        assert max(analysis.AxisDirection) >= -min(analysis.AxisDirection) - 1e-6
        r, z = wb.model(analysis).conductors[1].sections[0].centroid
        assert bodies[1].Shape.isInside(wb.axis(analysis).point(r, z, 70), 1e-6, True)
    finally:
        App.closeDocument(document.Name)


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        (lambda: Part.makeBox(10, 20, 30), "not a body of revolution: none of its faces"),
        (lambda: revolved(rectangle(1, 2, 0, 1), degrees=359.9), r"face \d \(a slit.*leans 90°"),
        (lambda: Part.Shape(), "is empty"),
        (lambda: ring(1, 2, 0, 1).common(ring(3, 4, 0, 1)), "is empty"),
        (lambda: ring(1, 2, 0, 1).transformGeometry(App.Matrix(1.001)), "not a body of revolution"),
        (
            lambda: Part.makeSphere(10, at(0, 0), Z, 0, 90).Faces[0],
            "curved surface with no thickness",
        ),
        (lambda: Part.makePolygon([at(1, 0), at(2, 0), at(2, 1)]), "open outline"),
    ],
)
def test_a_faulty_body_is_named_and_nothing_is_left_behind(doc, shape, message):
    bodies = [feature(doc, "Odd one", shape()), *pair(doc)]
    with pytest.raises(ci.CoaxindError, match=f'"Odd one" .*{message}'):
        wb.analyze(bodies)
    assert doc.Objects == bodies


def test_a_bolt_hole_is_refused_until_a_section_angle_is_picked(doc):
    body = flange(doc)
    with pytest.raises(ci.CoaxindError, match=r'"Flange" .*face (\d) \(a bolt hole') as caught:
        wb.analyze(body)
    blamed = body.Shape.Faces[int(str(caught.value).split("face ")[1][0]) - 1]
    assert blamed.Surface.Radius == pytest.approx(8)

    analysis = wb.analyze(body, section_angle=90)
    assert wb.model(analysis)["Flange"].sections[0].bounds == pytest.approx((0.1, 0.2, 0, 0.02))
    with pytest.warns(ci.CoaxindWarning, match="section at 90°"):
        wb.inductance(analysis)
    assert wb.conductors(analysis)["Flange"].Annotation.LabelText[-1] == "section at 90°"

    wb.conductors(analysis)["Flange"].SectionAngle = 0
    areas = [section.area for section in wb.model(analysis)["Flange"].sections]
    assert areas == pytest.approx([0.042 * 0.02] * 2)


def test_a_section_through_the_slit_is_refused(doc):
    body = feature(doc, "C", revolved(rectangle(1, 2, 0, 1), degrees=350))
    with pytest.raises(ci.CoaxindError, match="no metal at 355°"):
        wb.analyze(body, section_angle=355)
    with pytest.warns(ci.CoaxindWarning):
        assert own(body, section_angle=100) == pytest.approx(BROOKS, rel=1e-6)


def sketch_in_xy(doc, *rectangles):
    sketch = doc.addObject("Sketcher::SketchObject", "Sketch")
    for x0, x1, y0, y1 in np.array(rectangles) * 1e3:
        corners = [App.Vector(x, y, 0) for x, y in ((x0, y0), (x1, y0), (x1, y1), (x0, y1))]
        sketch.addGeometry([Part.LineSegment(corners[n - 1], corners[n]) for n in range(4)])
    return sketch


@pytest.mark.parametrize("x", [(1, 2), (-2, -1)])
def test_a_sketch_is_a_section_about_the_chosen_axis(doc, x):
    assert own(sketch_in_xy(doc, (*x, 0, 1)), axis="Y") == pytest.approx(BROOKS, rel=1e-6)


def test_an_outline_inside_another_is_a_hole(doc):
    sketch = sketch_in_xy(doc, (1, 2, 0, 1), (1.25, 1.75, 0.25, 0.75))
    assert wb.model(wb.analyze(sketch, axis="Y"))["Sketch"].sections[0].area == pytest.approx(0.75)


def test_a_face_takes_the_axis_of_the_solids_beside_it(doc):
    half = feature(doc, "Half", revolved(rectangle(1, 2, 0, 1), degrees=180), TILTED)
    end = next(n for n, face in enumerate(half.Shape.Faces, 1) if abs(face.Area - 1e6) < 1)
    other = feature(doc, "Other", ring(1, 2, 3, 4), TILTED)
    result = wb.inductance(wb.analyze([(half, f"Face{end}"), other]))
    assert np.diag(result.matrix) == pytest.approx([BROOKS] * 2, rel=1e-4)


@pytest.mark.parametrize(
    ("rectangles", "axis", "message"),
    [
        ([(1, 2, 0, 1)], None, "do not tell their axis"),
        ([(1, 2, 0, 1)], "Z", "does not hold the axis: it is 90° askew"),
        ([(1, 2, 0, 1)], ((0, 0, 5), (0, 1, 0)), "5 mm away"),
        ([(-1, 2, 0, 1)], "Y", "crosses the axis by 1000 mm"),
        ([(1, 2, 0, 1), (1.5, 3, 0.5, 2)], "Y", "outlines cross"),
        ([(1, 2, 0, 1)], "W", "The axis cannot be"),
        ([(1, 2, 0, 1)], ((0, 0, 0), (0, 0, 0)), "direction.* is zero"),
    ],
)
def test_a_sketch_that_is_no_section_is_refused(doc, rectangles, axis, message):
    with pytest.raises(ci.CoaxindError, match=message):
        wb.analyze(sketch_in_xy(doc, *rectangles), axis=axis)
