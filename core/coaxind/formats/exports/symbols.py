"""Schematic symbols of a subcircuit for KiCad and LTspice: a box with two pins for each port."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from ...output.atomic import write_text
from ...output.notes import warn
from ...output.safe_names import printable

_MARK = "written by CoaxInd"  # tells our symbols from those that a user drew under the same name
_KICAD_GRID = 2.54  # mm
_LTSPICE_GRID = 16


def write_symbols(netlist: Path, title: str, words: Sequence[str]) -> None:
    """NAME.kicad_sym and NAME.asy beside the `netlist`, with the pins WORD_p and WORD_n."""
    for suffix, lines in ((".kicad_sym", _kicad), (".asy", _ltspice)):
        path = netlist.with_suffix(suffix)
        if _is_foreign(path):
            warn(
                f'"{path.name}" is not a symbol that CoaxInd wrote, and was left as it is. Check '
                "the order of its pins, or delete it and export again."
            )
        else:
            write_text(path, lines(printable(netlist.name), title, words))


def _is_foreign(path: Path) -> bool:
    try:
        with open(path, "rb") as file:
            return _MARK.encode() not in file.read(5000)
    except FileNotFoundError:
        return False
    except OSError:
        return True


def _pins(words: Sequence[str]) -> Iterator[tuple[int, str, int, int]]:
    """(number in the subcircuit's order, name, -1 for the left or +1 for the right, row)."""
    for row, word in enumerate(words):
        yield 2 * row + 1, f"{word}_p", -1, row
        yield 2 * row + 2, f"{word}_n", 1, row


def _kicad(library: str, title: str, words: Sequence[str]) -> Iterator[str]:
    """The format of KiCad 7, which later versions read. Its y points up."""
    half = _KICAD_GRID * (max(map(len, words)) // 2 + 3)
    top = _KICAD_GRID * len(words)
    font = "(font (size 1.27 1.27))"
    properties = {
        "Reference": "U",
        "Value": title,
        "ki_description": f"Coupled coaxial conductors, {_MARK}",
        "Sim.Device": "SUBCKT",
        "Sim.Library": library.replace("\\", "\\\\").replace('"', '\\"'),
        "Sim.Name": title,
        "Sim.Pins": " ".join(f"{number}={name}" for number, name, *_ in _pins(words)),
    }
    heights = {"Reference": top + _KICAD_GRID / 2, "Value": -top - _KICAD_GRID / 2}
    yield "(kicad_symbol_lib (version 20220914) (generator coaxind)"
    yield f'  (symbol "{title}" (pin_names (offset 1.016)) (in_bom yes) (on_board yes)'
    for key, value in properties.items():
        effects = font if key in heights else f"{font} hide"
        place = f"(at 0 {heights.get(key, 0):.2f} 0)"
        yield f'    (property "{key}" "{value}" {place} (effects {effects}))'
    yield f'    (symbol "{title}_1_1"'
    yield f"      (rectangle (start {-half:.2f} {top:.2f}) (end {half:.2f} {-top:.2f})"
    yield "        (stroke (width 0.254) (type default)) (fill (type background)))"
    for number, name, side, row in _pins(words):
        x, y = side * (half + _KICAD_GRID), top - _KICAD_GRID * (2 * row + 1)
        yield f"      (pin passive line (at {x:.2f} {y:.2f} {90 + 90 * side}) (length 2.54)"
        yield f'        (name "{name}" (effects {font})) (number "{number}" (effects {font})))'
    yield from ("    )", "  )", ")")


def _ltspice(library: str, title: str, words: Sequence[str]) -> Iterator[str]:
    """Its y points down."""
    half = _LTSPICE_GRID * (max(map(len, words)) + 3)
    top = _LTSPICE_GRID * len(words)
    yield from ("Version 4", "SymbolType BLOCK", f"RECTANGLE Normal {-half} {-top} {half} {top}")
    yield from (f"WINDOW 0 0 {-top} Bottom 2", f"WINDOW 3 0 {top} Top 2")
    yield from ("SYMATTR Prefix X", f"SYMATTR Value {title}", f"SYMATTR ModelFile {library}")
    yield f"SYMATTR Description Coupled coaxial conductors, {_MARK}"
    for number, name, side, row in _pins(words):
        edge = "LEFT" if side < 0 else "RIGHT"
        yield f"PIN {side * half} {_LTSPICE_GRID * (2 * row + 1) - top} {edge} 8"
        yield from (f"PINATTR PinName {name}", f"PINATTR SpiceOrder {number}")
