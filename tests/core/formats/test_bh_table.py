"""B-H tables as data sheets, FEMM and spreadsheets give them."""

import math

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import coaxind as ci
from coaxind.constants import MU0
from coaxind.formats.tables.bh_table import read_bh_curve

OERSTED = 1e3 / (4 * math.pi)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    def written_and_read(text):
        path = tmp_path_factory.getbasetemp() / "curve.txt"
        path.write_text(text, "utf-8")
        return read_bh_curve(path)

    return written_and_read


@pytest.mark.parametrize(
    "text",
    [
        "200,1\n10000,1.8",
        "1\t200\n1.8\t1e4",
        "Steel, annealed\nB (mT);H (kA/m)\n1000;0,2\n1800;10",
        "H,B\nkA/m,mT\n0.2,1000\n10,1800",
        "kA/m kG\n0.2 10\n10 18",
        "remark,H [A/cm],mu,B [T]\nknee,2,3979,1\n,100,143,1.8",
        f"H [Oe],B [G]\n{200 / OERSTED},1e4\n{1e4 / OERSTED},18000",
        f"H [A/m],J [T]\n200,{1 - 200 * MU0}\n1e4,{1.8 - 1e4 * MU0}",
    ],
)
def test_every_spelling_gives_the_same_curve(read, text):
    curve = read(text)
    assert (*curve.h[1:], *curve.b[1:]) == pytest.approx((200, 1e4, 1, 1.8), rel=1e-12)


def test_a_workbook_may_have_its_table_anywhere(tmp_path):
    book = openpyxl.Workbook()
    for row in (["M330"], [], [None, "H [kA/m]", "B [T]"], [None, 0.2, 1], [None, 10, 1.8]):
        book.active.append(row)
    book.save(tmp_path / "curve.xlsx")
    assert read_bh_curve(tmp_path / "curve.xlsx") == ci.BHCurve([200, 1e4], [1, 1.8])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("H [A/in],B [T]\n1,1", "unclear"),
        ("H,B\n200,1\n300,", "Row 3 is not 2 numbers"),
        ("H,B\n200,1,5", "Row 2 is not 2 numbers"),
        ("H,B\n200,1000\n10000,1800", "mT"),
    ],
)
def test_what_is_unclear_is_refused(read, text, message):
    with pytest.raises(ci.CoaxindError, match=message):
        read(text)


@given(st.text('0123456789,;. \t\n"#-eHBJT[]', max_size=40))
def test_any_text_is_read_or_refused_with_a_message(read, text):
    try:
        assert len(read(text).b) > 1
    except ci.CoaxindError as error:
        assert "curve.txt: " in str(error)
