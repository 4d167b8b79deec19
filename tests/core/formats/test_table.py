import sys
import tempfile
import warnings
import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import coaxind as ci
from coaxind.formats.tables import cells as table_cells

pytestmark = pytest.mark.filterwarnings("error::coaxind.CoaxindWarning")

S = ci.Section
CLEAN = "name,r,z,dr,dz,turns\nPF 1,1.25,-0.5,0.02,0.3,1200\nB,0.45,0,0.05,0.04,-36\n"
EXPECTED = ci.Model(
    [
        ci.Conductor("PF 1", S.rectangle(1.24, 1.26, -0.65, -0.35), 1200),
        ci.Conductor("B", S.rectangle(0.425, 0.475, -0.02, 0.02), -36),
    ]
)
SAME_TABLE = {
    "clean": CLEAN,
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "title and gaps": 'Set "B, rev. 2\n\n,,,\n' + CLEAN.replace("\nB", "\n,,,\n\nB"),
    "semicolons": "sep=;\r\n" + CLEAN.replace(",", ";").replace(".", ","),
    "tabs and capitals": CLEAN.upper().replace(",", "\t"),
    "padded": CLEAN.replace(",", " , "),
    "totals": CLEAN + "Total,,,,,1164\n",
    "sums of every column": CLEAN + "Total,1.7,-0.5,0.07,0.34,1164\n",
    "full-width digits": CLEAN.replace("1200", "１２００"),
    "header again": CLEAN.replace("\nB", "\nname,r,z,dr,dz,turns\n# outer\nB"),
    "Markdown": "|name|r|z|dr|dz|turns|\n|---|--:|--|--|--|--|\n|PF 1|1.25|-.5|.02|.3|1200|\n"
    "|B|.45|0|.05|.04|-36|",
    "units and order": "Turns;Note;dZ (cm);Coil;dr/mm;Z, mm;R_mm\n1.200;x;30,0;PF 1;20;−500;1 250\n"
    "-36;;4;B;50;0;450",
    "unit row": "name,r,z,dr,dz,turns\n,[mm],m,mm,µm,-\nPF 1,1250,-0.5,20,3e5,1200\n"
    "B,450,0,50,4e4,-36",
    "units in cells": "name,r,z,dr,dz,turns\nPF 1,125 cm,-0.5m,20 mm,0.3 m,1200\n"
    "B,450mm,0 m,5 cm,4 cm,-36",
    "wrapped header": 'name,"r\n[m]",z,dr,dz,turns\n' + CLEAN.partition("\n")[2],
    "thousands": CLEAN.replace("1200", '"1,200"'),
    "aligned": "# name  r [m]  z  dr  dz  turns  remark\nPF 1  1.25D+00 -0.5 0.02 0.3 1200  a b\n"
    "B     0.45   0  0.05  0.04  -36\n".replace(" -0.5 0.02 0.3 ", "  -0.5  0.02  0.3  "),
    "quoted words": 'name r z dr dz turns\n"PF 1" 1.25 -0.5 0.02 0.3 1200\nB 0.45 0 0.05 0.04 -36',
    "bounds": "name,r_in,r_out,z_low,z_high,turns\nPF 1,1.24,1.26,-0.65,-0.35,1200\n"
    "B,0.425,0.475,-0.02,0.02,-36",
}


@pytest.fixture
def load(tmp_path):
    def written_and_loaded(text, encoding="utf-8"):
        (tmp_path / "coils.csv").write_bytes(text.encode(encoding))
        return ci.load(tmp_path / "coils.csv")

    return written_and_loaded


@pytest.mark.parametrize("form", SAME_TABLE)
def test_every_way_of_writing_a_table_gives_the_same_model(load, form):
    assert load(SAME_TABLE[form]) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_every_unicode_encoding_gives_the_same_model(load, encoding):
    assert load(CLEAN, encoding) == EXPECTED


@pytest.mark.parametrize(("name", "encoding"), [("Катушка", "cp1251"), ("Größe", "cp1252")])
def test_windows_code_pages_are_told_apart_and_the_guess_is_stated(load, name, encoding):
    with pytest.warns(ci.CoaxindWarning, match=encoding[2:]):
        assert load(CLEAN.replace("B,", f"{name},"), encoding).names == ["PF 1", name]


def test_rows_of_one_name_are_one_conductor_in_order_of_appearance(load):
    model = load("name,r,z,dr,dz\n#2,1,0,.1,.1\n007,2,0,.1,.1\n#2,3,0,.1,.1\nSum,6,0,.1,.1")
    assert model.names == ["#2", "007", "Sum"] and model["#2"].turns == (1, 1)


def test_each_row_takes_the_shape_whose_columns_it_fills(load):
    model = load(
        "r,z,dr,dz,wire_radius,r_in,r_out,z_low_in,z_high_in,z_low_out,z_high_out,sheet_thickness\n"
        "1,0,0,2,,,,,,,,0.01\n2,0,,,0.1\n,,,,,3,4,0,2,1,1\n,,,,,5,6,0,0,1,1\n"
    )
    assert [c.sections[0] for c in model.conductors] == [
        S.sheet((1, -1), (1, 1), 0.01),
        S.circle(2, 0, 0.1),
        S.polygon([(3, 0), (4, 1), (3, 2)]),
        S.sheet((5, 0), (6, 1)),
    ]


def test_electrical_columns_take_their_units_and_an_empty_cell_is_unknown(load):
    model = load(
        "name,r,z,dr,dz,R [mΩ],Resistivity (µΩ·cm),fill %,closed,solid\n"
        "A,1,0,.1,.1,2.5,,,no,\nB,2,0,.1,.1,,1.7,60,YES,true\n"
    )
    assert [(c.resistance, c.resistivity, c.fill, c.closed, c.solid) for c in model.conductors] == [
        (2.5e-3, None, 1, False, False),
        (None, 1.7e-8, 0.6, True, True),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("1,2,3,4\n", "no header"),
        ("name,r,z,dr\nA,1,0,1", 'row 1 lacks "dz"'),
        ("name,r,z,dr,dz\n", "no rows"),
        ("name,r,z,dr,dz,R\nA,1,0,1,1,2", "columns 2 .* and 6 .* both give r"),
        ("name,r [yd],z,dr,dz\nA,1,0,1,1", 'Row 1, column "r \\[yd\\]".*Use m, cm'),
        (CLEAN.replace("-0.5", ""), 'Row 2 \\("PF 1"\\): Column "z" has no value'),
        (CLEAN.replace("1200", ""), 'Row 2 .* "turns" has no value'),
        (CLEAN.replace("B,", ","), 'Row 3: Column "name" has no value'),
        (CLEAN.replace("0.45", "0.4x5"), 'Row 3 \\("B"\\): Column "r": "0.4x5" is not a number'),
        (CLEAN.replace("B,", "#REF!,"), 'Row 3: Column "name" holds the error #REF!'),
        ("r,z,dr,dz\n#DIV/0!,0,1,1\n5,0,1,1", 'Row 2: Column "r" holds the error #DIV/0!'),
        ("r;z;dr;dz\n5;0;1;1\n#Н/Д;#Н/Д;#Н/Д;#Н/Д", 'Row 3: Column "r" holds the error #Н/Д'),
        ("r z dr dz\n5 0 1 1\n#NV #NV #NV #NV", 'Row 3: Column "r" holds the error #NV'),
        ("r,z,dr,dz\n5,0,1,1\n#NAME?,,,", 'Row 3: Column "r" holds the error #NAME'),
        ("r,z,dr,dz\n5,0,1,1\n####,0,1,1", 'Row 3.*"####" is not a number'),
        (CLEAN.replace("0.45", "1e999"), 'Column "r".*too large'),
        (CLEAN.replace("0.45", "0,45"), "Row 3.*7 cells.*decimal commas"),
        (CLEAN.replace("0.05", "-0.05"), 'Row 3.*"dr" is negative'),
        (CLEAN.replace("0.45", "0.01"), "Row 3.*crosses the axis"),
        (CLEAN.replace("0.05,0.04", "0,0"), "Row 3.*filament"),
        (CLEAN.replace("-36", "0"), 'Row 3: Conductor "B".*no turns'),
        (CLEAN.replace("B,", '"B,'), "Row 3 opens a double quote"),
        ("name;r;z;dr;dz;turns\nA;3;0;1;1;1.200", '"turns": "1.200" could be 1200 or 1.200'),
        ("name;r;z;dr;dz\nA;1.687;0;0,7;2", '"r": "1.687" could be 1687'),
        ("name r z dr dz amps\nA 1 0.1 0.1 500", "Row 2.*5 cells, and the header has 6"),
        ("name r z dr dz note\nPF 1 2 0.1 0.1 0.1", "Row 2.*double quotes"),
        ("r_in,r_out,z_low,z_high\n2,1,0,1", '"r_in" is greater than "r_out"'),
        ("r,z,dr,dz,r_in,r_out,z_low,z_high\n2,0,1,2,1,3,-1,1", "different sections"),
        ("name,r,z,dr,dz,resistance\nA,1,0,1,1,2\nA,3,0,1,1,2", 'Rows 2 and 3.*"resistance"'),
        (CLEAN + "a [" * 2000, "Row 4 is over the limit of 5,000 characters"),
        (CLEAN + "\n" * 100_000, "limit of 100,000 rows"),
    ],
    ids=lambda text: text[-30:].strip(),
)
def test_what_is_wrong_or_ambiguous_is_refused_with_its_place(load, text, message):
    with pytest.raises(ci.CoaxindError, match=message):
        load(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("All lengths in mm\n" + CLEAN, "read as metres"),
        (CLEAN + "# lengths in mm", "read as metres"),
        (CLEAN.replace("dz", "dz [mm]"), '"r", "z", "dr" have no unit'),
        (CLEAN.replace("turns", "N"), 'Column "N" was not read'),
        (CLEAN.replace("B,", "#B,"), "Row 3 starts with #"),
        (CLEAN + "Trim,,,,,\n", 'Row 4 \\("Trim"\\) has no section'),
    ],
)
def test_what_may_not_mean_what_it_says_gets_a_warning(load, text, message):
    with pytest.warns(ci.CoaxindWarning, match=message):
        load(text)


@pytest.fixture
def workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Coils")
    for row in (
        ["Revision B"],
        [],
        [None, "Name", "R [mm]", "Z [mm]", "dR [mm]", "dZ [mm]", "Turns"],
        [None, "PF 1", 1250, -500, "20,0", 300, 1200],
        [None, "B", 450, 0, 50, 40, -36],
    ):
        sheet.append(row)
    book.save(tmp_path / "coils.xlsx")
    return tmp_path / "coils.xlsx"


def test_a_workbook_is_read_from_the_sheet_that_has_the_table(workbook):
    assert ci.load(workbook) == EXPECTED


def test_a_failed_formula_in_a_workbook_is_refused(workbook):
    book = openpyxl.load_workbook(workbook)
    book["Coils"]["B5"] = "#REF!"
    book.save(workbook)
    with pytest.raises(ci.CoaxindError, match='Row 5: Column "Name" holds the error #REF!'):
        ci.load(workbook)


def test_a_damaged_or_swollen_workbook_is_refused(workbook, monkeypatch):
    with zipfile.ZipFile(workbook) as archive:
        size = sum(part.file_size for part in archive.infolist())
    monkeypatch.setattr(table_cells, "LARGEST_UNPACKED", size - 1)
    with pytest.raises(ci.CoaxindError, match="unpacks to over the limit"):
        ci.load(workbook)
    workbook.write_bytes(workbook.read_bytes()[:900])
    with pytest.raises(ci.CoaxindError, match="not a readable Excel workbook"):
        ci.load(workbook)


def test_without_openpyxl_the_message_gives_the_cure(workbook, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ci.CoaxindError, match="pip install openpyxl"):
        ci.load(workbook)


@given(st.sampled_from(list(SAME_TABLE.values())), st.randoms(use_true_random=True))
def test_a_garbled_table_gives_a_model_or_a_coaxind_error(text, random):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", ci.CoaxindWarning)
        for _ in range(20):
            letters = list(text)
            for _ in range(3):
                letters[random.randrange(len(text))] = random.choice([*'",;. \n\t#-e0[²', ""])
            Path(folder, "coils.csv").write_text("".join(letters), "utf-8")
            try:
                assert ci.load(Path(folder, "coils.csv")).names
            except ci.CoaxindError as error:
                assert "coils.csv" in str(error)


@given(
    st.floats(-1e3, 1e3).filter(lambda turns: abs(turns) > 1e-12),
    st.sampled_from(["{!r}", "{:.17e}", "{:+.17E}"]),
    st.sampled_from(".,"),
)
def test_a_number_keeps_every_digit_with_either_decimal_mark(turns, form, mark):
    row = f"1.5;0;0.5;0.5;{form.format(turns)}".replace(".", mark)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "coils.csv").write_text(f"r;z;dr;dz;turns\n{row}")
        assert ci.load(Path(folder, "coils.csv")).conductors[0].turns == turns
