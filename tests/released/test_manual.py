"""The programs and commands in each release's manual still run, and give the numbers it states."""

from importlib.util import find_spec

import pytest

from manual import needs_freecad, run_page
from released.surface import RELEASES

PAGES = [page for release in RELEASES for page in sorted(release.glob("manual/*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: f"{page.parents[1].name}-{page.stem}")
def test_the_released_manual_runs(page, tmp_path, require):
    require(not needs_freecad(page) or find_spec("freecad"), "macros need FreeCAD")
    run_page(page, page.parents[1] / "examples", tmp_path)
