"""SI values as FreeCAD quantities, and as text in the user's unit schema and decimal sign."""

from __future__ import annotations

import contextlib
import math
import re
from functools import cache

import FreeCAD as App

from coaxind import CoaxindError

from .preferences import preference

_PREFIXES = ["p", "n", "µ", "m", "", "k", "M", "G"]
_PREFIXED = {"H", "Ohm", "A", "V", "F", "Hz", "s", "J", "W", "T", "Wb", "N", "H/m", "N/m", "A/m"}
_TAKEN_AS_SHOWN = ("m", "deg", "°C", "%")
_INCH = 0.0254
_ZERO_CELSIUS = 273.15


@cache
def _unit(unit: str) -> App.Units.Quantity:
    return App.Units.Quantity(f"1 {unit}")


def quantity(value: float, unit: str) -> App.Units.Quantity:
    """`unit` is spelled as FreeCAD reads it: "H", "Ohm", "A", "m"."""
    return _unit(unit) * float(value)


def si(value: App.Units.Quantity, unit: str) -> float:
    """FreeCAD counts in millimetres, so a henry's `.Value` is 1e6."""
    return float(value.Value / _unit(unit).Value)


def decimal_sign() -> str:
    """FreeCAD's own choice, which follows its "Number format" preference."""
    return "," if "," in App.Units.Quantity(0.5).UserString else "."


def number_text(value: float, digits: int | None = None) -> str:
    return f"{value:.{digits or preference('ShownDigits')}g}".replace(".", decimal_sign())


def exponent_text(value: float, digits: int | None = None) -> str:
    """As `number_text`, but a small number such as a tolerance reads 1e-4."""
    if not 0 < abs(value) < 0.01:
        return "?" if math.isnan(value) else number_text(value, digits)
    digits = digits or preference("ShownDigits")
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    return f"{number_text(float(mantissa), digits)}e{int(exponent)}"


def parse_number(text: str, what: str) -> float:
    """A number as the user writes it. "1,000" is refused unless its comma is the decimal sign."""
    sign, plain = decimal_sign(), text.strip().replace("−", "-")
    grouped = re.fullmatch(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", plain)
    try:
        number = float(plain.replace(",", "."))
    except ValueError:
        number = math.nan
    if not math.isfinite(number) or (grouped and grouped[1] != sign):
        raise CoaxindError(
            f'{what} cannot be "{text}". Write a number such as 1200 or 1{sign}7e-8, with no '
            "unit and no thousands separator."
        )
    return number


def parse_quantity(text: str, unit: str, what: str, shown: str = "") -> float:
    """The SI value of text such as "4.7 µF". FreeCAD's own parser knows no ms, mT or mOhm.

    `shown` is the text that the user typed over. A bare number takes its unit, unless that has a
    prefix: 500 over "1 kV" could mean either.
    """
    if not unit:
        return parse_number(text, what)
    number_part, symbol = _split(text)
    if number_part:
        number, old = parse_number(number_part, what), _split(shown)[1]
        if not symbol and (_spelled(old) == _spelled(unit) or unit in _TAKEN_AS_SHOWN):
            symbol = old or (length_unit()[1] if unit == "m" else unit)
        if not number and not symbol:
            return 0.0
        if (value := _in_si(number, symbol, unit)) is not None:
            return float(f"{value:.15g}")
        if not symbol and old:
            raise CoaxindError(
                f'{what} cannot be "{text}": is that {number_part} {old} or {number_part} {unit}? '
                "Add the unit."
            )
    raise CoaxindError(f'{what} cannot be "{text}". Write a number and its unit, such as 2 {unit}.')


def quantity_text(value: float, unit: str, digits: int | None = None) -> str:
    """With significant digits: FreeCAD's two decimals would show a busbar's R as 0.00.

    A `unit` of "°C" takes kelvins, and "%" a fraction.
    """
    if math.isnan(value):
        return "?"
    shown, symbol = _scaled(value, unit)
    return f"{number_text(shown, digits)} {symbol}".rstrip()


def length_unit() -> tuple[float, str]:
    """The schema's unit for the size of a device: its metres, and its symbol."""
    _, millimetres, symbol = quantity(0.05, "m").getUserPreferred()
    return (millimetres * 1e-3, symbol) if symbol in ("mm", "cm", "m") else (_INCH, "in")


def prefix_for(value: float, least: int = -4, most: int = 3) -> tuple[float, str]:
    """The factor and the SI prefix that show `value` from 1 to 1000, within 1000**least or most."""
    size = abs(value) if value and math.isfinite(value) else 1
    thousands = min(max(math.floor(math.log10(size) / 3 + 1e-14), least), most)
    return 1e3**thousands, _PREFIXES[thousands + 4]


def _scaled(value: float, unit: str) -> tuple[float, str]:
    if unit == "m":
        metres, symbol = length_unit()
        return value / metres, symbol
    if unit == "°C":
        return round(value - _ZERO_CELSIUS, 9), unit
    if unit == "%":
        return 100 * value, unit
    if unit == "kg" and 0 < abs(value) < 1:
        return 1e3 * value, "g"
    if unit == "N" and (preferred := quantity(1, "N").getUserPreferred())[2] == "lbf":
        return quantity(value, "N").Value / preferred[1], "lbf"
    # The schemas are no help here: imperial ones spell a henry out in base units, all take a joule
    # for a torque, and none has a milliohm or a millisecond.
    if unit not in _PREFIXED:
        return value, "°" if unit == "deg" else unit.replace("*", "·")
    factor, prefix = prefix_for(value, most=0 if unit == "s" else 3)
    return value / factor, prefix + unit


def _split(text: str) -> tuple[str, str]:
    found = re.fullmatch(r"\s*([-+−]?[\d.,]+(?:[eE][-+]?\d+)?)\s*(.*?)\s*", text)
    return (found[1], found[2]) if found else ("", "")


def _in_si(number: float, symbol: str, unit: str) -> float | None:
    if unit == "°C":
        offsets = {"°C": _ZERO_CELSIUS, "C": _ZERO_CELSIUS, "K": 0}
        return number + offsets[symbol] if symbol in offsets else None
    if unit == "%":
        return number / 100 if symbol == "%" else None
    symbol, unit = _spelled(symbol), _spelled(unit)
    prefix = re.sub("[uμ]", "µ", symbol.removesuffix(unit))
    if symbol.endswith(unit) and prefix in _PREFIXES:
        return number * 1e3 ** (_PREFIXES.index(prefix) - 4)
    with contextlib.suppress(ValueError, App.Base.FreeCADError):
        if symbol[:1].isalpha() or symbol in ('"', "'", "°"):
            named = App.Units.Quantity(f"1 {symbol}")
            if named.Unit == _unit(unit).Unit:
                return number * si(named, unit)
    return None


def _spelled(symbol: str) -> str:
    """As FreeCAD's parser spells it."""
    symbol = re.sub("[\u03a9\u2126]|ohm", "Ohm", symbol).replace("²", "^2").replace("³", "^3")
    return re.sub(r"[·\s]+", "*", symbol)
