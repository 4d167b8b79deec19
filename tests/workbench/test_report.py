import pytest

import coaxind as ci
import coaxind_wb as wb
from design_cases import maxwell
from design_document import loops
from report_reader import Page


@pytest.mark.filterwarnings("ignore::coaxind.CoaxindWarning")
def test_a_documents_report_has_its_settings_studies_and_a_failed_studys_reason(doc, tmp_path):
    analysis = loops(doc)
    doc.Label = "<b>Pair</b>"
    for conductor in wb.conductors(analysis).values():
        wb.configure(conductor, Material="Copper", Current=3)
    wb.add_probe(analysis, 0, 0.1)
    sweep = wb.add_study(analysis, "FrequencySweep", Port="A", Points=3)
    wb.add_study(sweep, "FieldView", FieldLines=False)
    wb.configure(wb.add_study(analysis, "PositionSweep", Moved="B", Points=3), Points=0)
    radius = {"Target": "Sizes.Radius", "Low": 0.05, "High": 0.15, "Points": 2}
    design = wb.add_study(analysis, "DesignStudy", Result='k("A", "B")', Parameters=[radius])
    wb.export(analysis, tmp_path / "pair.html")

    page = Page(tmp_path / "pair.html")
    assert page.headings[-4:] == ["In the document", sweep.Label, "Position sweep", design.Label]
    assert "b" not in page.tags and "Copper" in page.section("In the document")
    assert 'Position sweep: No results. "Position sweep" cannot' in page.section("Warnings")
    assert "From: 50 mm" in page.section(design.Label)
    plots = sweep.Proxy.plots(sweep, wb.result(sweep))
    assert len(page.pictures) == 3 + len(plots)  # the sections, the field and the design's
    value, error = map(page.number, page.table("Conductors: L and M [nH]")["A"]["B"].split("±"))
    thickness = (0.5 / 100) ** 2 * value  # Maxwell's circles leave out the wire's radius
    assert abs(value - 1e9 * maxwell(0.2)) <= error + thickness and 0 < error <= 1e-4 * value
    with pytest.raises(ci.CoaxindError, match='"bench"'):
        wb.export(analysis, tmp_path / "pair.html", bench=True)
