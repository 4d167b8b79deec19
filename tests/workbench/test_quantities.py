import pytest
from hypothesis import given
from hypothesis import strategies as st

import coaxind as ci
from coaxind_wb.objects.quantities import parse_number, parse_quantity, quantity_text
from solids import App

SCHEMAS = {"Internal": 0, "ImperialDecimal": 3}  # their names differ between FreeCAD's versions


@pytest.mark.parametrize(
    ("schema", "value", "unit", "text"),
    [
        ("Internal", 1.23456789e-3, "H", "1.2346 mH"),
        ("Internal", -4e-8, "H", "-40 nH"),
        ("Internal", 3e-13, "H", "0.3 pH"),
        ("Internal", 2.5e-4, "Ohm", "250 µOhm"),
        ("Internal", 0, "Ohm", "0 Ohm"),
        ("Internal", float("nan"), "H", "?"),
        ("Internal", 3e-4, "s", "300 µs"),
        ("Internal", 7200, "s", "7200 s"),
        ("Internal", 2.5e6, "J", "2.5 MJ"),
        ("Internal", 2.5e6, "A", "2.5 MA"),
        ("Internal", 0.02, "T", "20 mT"),
        ("Internal", 0.254, "m", "254 mm"),
        ("ImperialDecimal", 0.254, "m", "10 in"),
        ("ImperialDecimal", 2e-6, "H", "2 µH"),
    ],
)
def test_quantities_follow_the_schema_and_keep_their_digits(schema, value, unit, text):
    before = App.Units.getSchema()
    App.Units.setSchema(SCHEMAS[schema])
    try:
        assert quantity_text(value, unit) == text
    finally:
        App.Units.setSchema(before)


@pytest.mark.parametrize(
    ("text", "number"),
    [("1.5", 1.5), ("1,5", 1.5), (" −2e-3", -0.002), ("1.000", 1), ("0,125", 0.125)],
)
def test_a_number_is_read_with_either_decimal_sign(text, number):
    assert parse_number(text, "Turns") == number


@pytest.mark.parametrize("text", ["", "ten", "nan", "1e999", "1,000", "1,000.5", "3 mm"])
def test_what_is_no_plain_number_is_refused(text):
    with pytest.raises(ci.CoaxindError, match="Turns cannot be"):
        parse_number(text, "Turns")


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("4,7 µF", "F", 4.7e-6),
        ("4.7uF", "F", 4.7e-6),
        ("3 ms", "s", 3e-3),
        ("2 min", "s", 120),
        ("5 mΩ", "Ohm", 5e-3),
        ("5 MOhm", "Ohm", 5e6),
        ("−2 m", "m", -2),
        ("2 mm", "m", 2e-3),
        ("2 cm", "m", 0.02),
        ("1 in", "m", 0.0254),
        ("1e3 kV", "V", 1e6),
        ("0", "H", 0),
    ],
)
def test_a_quantity_is_read_with_any_prefix_or_unit_of_its_kind(text, unit, value):
    assert parse_quantity(text, unit, "It") == pytest.approx(value, rel=1e-14, abs=0)


@pytest.mark.parametrize("text", ["", "500", "5 k", "5 A", "1,000 V", "V", "5 kVV", "1.2.3 V"])
def test_a_quantity_with_no_unit_or_a_wrong_one_is_refused(text):
    with pytest.raises(ci.CoaxindError, match="Voltage cannot be"):
        parse_quantity(text, "V", "Voltage")


@given(st.floats(1e-13, 1e10), st.sampled_from(["F", "H", "Ohm", "A", "V", "Hz", "s", "m"]))
def test_what_is_shown_reads_back_in_every_schema(value, unit):
    before = App.Units.getSchema()
    try:
        for schema in range(len(App.Units.listSchemas())):
            App.Units.setSchema(schema)
            text = quantity_text(value, unit, 12)
            assert parse_quantity(text, unit, "It") == pytest.approx(value, rel=1e-10, abs=0)
    finally:
        App.Units.setSchema(before)


@pytest.mark.parametrize(
    ("text", "unit", "shown", "value"),
    [
        ("25", "m", "0 mm", 0.025),
        ("25", "m", "", 0.025),
        ("2", "m", "1 in", 0.0508),
        ("500", "A", "1 A", 500),
        ("70", "°C", "20 °C", 343.15),
        ("300 K", "°C", "20 °C", 300),
        ("45", "deg", "0 °", 45),
        ("2e-8", "Ohm*m", "0 Ohm·m", 2e-8),
        ("80 g", "kg", "1 kg", 0.08),
        ("2 N/mm", "N/m", "", 2000),
        ("9.81", "m/s²", "0 m/s²", 9.81),
    ],
)
def test_a_bare_number_takes_the_unit_that_it_was_typed_over(text, unit, shown, value):
    assert parse_quantity(text, unit, "It", shown) == pytest.approx(value, rel=1e-14)


def test_a_bare_number_over_a_prefix_is_asked_about():
    with pytest.raises(ci.CoaxindError, match="is that 500 kV or 500 V"):
        parse_quantity("500", "V", "Voltage", "1 kV")
