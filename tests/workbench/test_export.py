"""The functions that stand for `Model.export` take its arguments, and hand them on."""

import inspect
import json

import pytest

import coaxind as ci
import coaxind_wb as wb
from coaxind import formats
from coaxind_wb.objects.studies.report import export_report
from design_document import loops


def keywords(function):
    parameters = inspect.signature(function).parameters.values()
    assert not any(each.kind == each.VAR_KEYWORD for each in parameters)
    return {each.name: each.default for each in parameters if each.kind == each.KEYWORD_ONLY}


def test_the_signatures_keep_in_step_with_the_models():
    of_model = keywords(ci.Model.export)
    assert keywords(formats.export) == of_model
    assert keywords(wb.export) == of_model | {"tolerance": None, "plot": None}
    assert keywords(export_report).items() <= of_model.items()


@pytest.mark.filterwarnings("ignore::coaxind.CoaxindWarning")
def test_arguments_reach_the_file(doc, tmp_path):
    analysis, given = loops(doc), {"tolerance": 1e-3, "resistance": 0, "notes": ["For the rig."]}
    wb.export(analysis, tmp_path / "document.json", **given)
    formats.export(model=wb.model(analysis), path=tmp_path / "model.json", **given)
    for name in ("document.json", "model.json"):
        written = json.loads((tmp_path / name).read_text())
        assert written["tolerance"] == 1e-3 and "For the rig." in written["notes"]
        assert written["R"] == [[0, 0], [0, 0]]


def test_an_argument_with_no_use_is_refused_by_name(doc, tmp_path):
    analysis = loops(doc)
    sweep = wb.add_study(analysis, "PositionSweep", Moved="B", Points=2)
    with pytest.raises(ci.CoaxindError, match='Drop "resistance"'):
        wb.export(sweep, tmp_path / "sweep.csv", resistance=0)
    with pytest.raises(ci.CoaxindError, match='Drop "plot"'):
        wb.export(analysis, tmp_path / "matrix.csv", plot="Impedance")
    assert not list(tmp_path.iterdir())
