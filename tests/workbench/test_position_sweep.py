"""Sweeps of offset and tilt as document objects."""

import numpy as np
import pytest

import coaxind as ci
import coaxind_wb as wb
import neumann_reference as neumann
from coaxind_wb.examples import offset
from neumann_reference import extrapolated, helix_points
from solids import TILTED, App, Part, feature


def column(study, title):
    return np.reshape(study.Table, (-1, len(study.Columns)))[:, study.Columns.index(title)]


def pads(doc):
    """The pair whose M is 949.1149 nH, by Neumann's integral, when they lie 12 mm apart."""
    bodies = []
    for name, inner, outer, z in (("Pad", 10, 22, -1), ("Phone", 8, 16, 7)):
        outside, hole = (Part.makeCylinder(r, 1, App.Vector(0, 0, z)) for r in (outer, inner))
        bodies.append(feature(doc, name, outside.cut(hole), TILTED))
    analysis = wb.analyze(bodies)
    for conductor, turns in zip(wb.conductors(analysis).values(), (10, 14), strict=True):
        wb.configure(conductor, Turns=turns)
    return analysis


def test_a_body_slides_sideways_and_then_tilts(doc):
    sweep = wb.add_study(
        pads(doc), "PositionSweep", Moved="Phone", Motion="Sideways along y", Stop=0.012, Points=2
    )
    centred, aside = column(sweep, "M Pad [H]")
    assert aside == pytest.approx(9.491149e-7, rel=1e-4)
    wb.configure(sweep, Motion="Tilt about x", StopAngle=180)
    assert column(sweep, "Tilt about x [deg]") == pytest.approx([0, 180])
    assert column(sweep, "M Pad [H]") == pytest.approx([centred, -centred], rel=1e-4)
    assert "Hidden" in sweep.getEditorMode("Stop") and not sweep.getEditorMode("StopAngle")


def test_carrying_everything_is_explained(doc):
    with pytest.raises(ci.CoaxindError, match="carries all the other bodies"):
        wb.add_study(pads(doc), "PositionSweep", Moved="Phone", Carried=["Pad"])


def test_the_offset_example_follows_neumanns_integral_through_the_null(doc):
    sweep = offset.build()
    pad, phone = (each.path for each in wb.model(sweep.Analysis).conductors)

    def mutual(count):
        first, second = (helix_points(*p.points, p.total_turns, count) for p in (pad, phone))
        return neumann.mutual(first, second + [0.01, 0, 0])

    coupling = column(sweep, "k Pad")
    assert column(sweep, "M Pad [H]")[5] == pytest.approx(extrapolated(mutual, 32), rel=1e-3)
    assert coupling[0] == coupling.max() and coupling[-1] < 0 and not sweep.Warnings
    App.closeDocument(sweep.Document.Name)
