"""A document to sweep: two thin loops, whose M is Maxwell's."""

import coaxind_wb as wb


def loops(doc):
    """A's radius follows a VarSet, and B's height follows a cell of a spreadsheet."""
    sizes, sheet = (
        doc.addObject("App::VarSet", "Sizes"),
        doc.addObject("Spreadsheet::Sheet", "Data"),
    )
    sizes.addProperty("App::PropertyLength", "Radius")
    sizes.Radius = 100
    sheet.set("A1", "=200 mm")
    sheet.setAlias("A1", "gap")
    sheet.set("A2", "=gap * 2")
    for name in "AB":
        ring = doc.addObject("Part::Torus", f"Ring{name}")
        ring.Radius1, ring.Radius2, ring.Label = 100, 0.5, name
    doc.RingA.setExpression("Radius1", "Sizes.Radius")
    doc.RingB.setExpression(".Placement.Base.z", "Data.gap")
    doc.recompute()
    return wb.analyze([doc.RingA, doc.RingB])
