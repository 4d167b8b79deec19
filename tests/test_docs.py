"""Every example in the README and the manual runs, as `manual.py` describes."""

import re
import runpy
from importlib.util import find_spec

import pytest

from manual import ROOT, needs_freecad, program, run_page

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.parametrize("page", [*filter(program, PAGES)], ids=lambda page: page.name)
def test_examples_run(page, tmp_path, require):
    require(not needs_freecad(page) or find_spec("freecad"), "macros need FreeCAD")
    run_page(page, ROOT / "examples", tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for name, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            slugs = [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]
            assert anchor in slugs + [f"{slug}-1" for slug in slugs if slugs.count(slug) > 1]


@pytest.fixture(scope="module")
def reference(require):
    require(find_spec("freecad"), "the workbench's functions need FreeCAD")
    return runpy.run_path(ROOT / "docs" / "api_reference.py")


def test_the_api_reference_is_that_of_the_docstrings(reference):
    same = reference["PAGE"].read_text("utf-8") == reference["page"]()
    assert same, "Run `python3 run.py exec python docs/api_reference.py`."


def test_every_public_name_is_explained_and_those_of_ci_have_examples(reference):
    lacking = []
    for prefix, name, thing in reference["public_names"]():
        text = reference["docstring"](thing)
        is_error = isinstance(thing, type) and issubclass(thing, Exception)
        if not text or (prefix.startswith("ci") and not is_error and ">>>" not in text):
            lacking.append(f"{prefix}.{name}")
    assert lacking == []
