"""The material of a core or a magnet: typed, from a table, from its card or from a short list."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any

import FreeCAD as App

import coaxind as ci
from coaxind import CoaxindError
from coaxind.parts.catalogue import CORES, MAGNETS, Magnetic

from ..shapes.advice import Advice, Remedy
from .base import QT_TRANSLATE_NOOP, DocumentObject
from .materials import CARD, card_resistivity
from .notes import warn
from .quantities import quantity, si

TYPED_PERMEABILITY = QT_TRANSLATE_NOOP("CoaxInd", "Typed permeability")
TABLE = QT_TRANSLATE_NOOP("CoaxInd", "B-H table")
SPREADSHEET = QT_TRANSLATE_NOOP("CoaxInd", "B-H spreadsheet")
CORE_CHOICES = [TYPED_PERMEABILITY, CARD, TABLE, SPREADSHEET, *CORES]

TYPED_REMANENCE = QT_TRANSLATE_NOOP("CoaxInd", "Typed remanence")
MAGNET_CHOICES = [TYPED_REMANENCE, *MAGNETS]

AT_AN_ANGLE = QT_TRANSLATE_NOOP("CoaxInd", "At an angle")
_DIRECTIONS = {
    QT_TRANSLATE_NOOP("CoaxInd", "Along +z"): (0, 1),
    QT_TRANSLATE_NOOP("CoaxInd", "Along -z"): (0, -1),
    QT_TRANSLATE_NOOP("CoaxInd", "Outward"): (1, 0),
    QT_TRANSLATE_NOOP("CoaxInd", "Inward"): (-1, 0),
}
MAGNETISATIONS = [*_DIRECTIONS, AT_AN_ANGLE]

# FreeCAD's steels state no permeability, so they are known by name. X…CrNi 17 or 18 is austenitic.
_FERROUS = re.compile(r"steel|iron|invar|ferrit|permalloy|^nickel", re.I)
_AUSTENITIC = re.compile(r"austenit|X\d+CrNi[A-Za-z]*1[78]-(?:[89]|1\d)|30[14]|316", re.I)
_CREDIBLE = (1.05, 1e6)
_FERRITE, _STEEL, _NEODYMIUM = "Ferrite N87", "Steel 1008", "NdFeB N42"


def core_of(obj: DocumentObject, name: str, sections: Sequence[ci.Section], card: Any) -> ci.Core:
    """The body, whose kind is a core or a magnet, as the core package's value."""
    material = _magnet(obj, name) if obj.Kind == "Magnet" else _soft(obj, name, card)
    angle = math.radians(obj.MagnetisationAngle.Value)
    direction = _DIRECTIONS.get(obj.Magnetisation, (math.sin(angle), math.cos(angle)))
    return ci.Core(
        name,
        sections,
        material.permeability,
        None if obj.Laminated else obj.CoreResistivity or material.resistivity,
        [material.remanence * part + 0.0 for part in direction],
        saturation=material.saturation,
    )


def listed(obj: DocumentObject) -> Magnetic | None:
    """The body's material, if it is one from the list."""
    return MAGNETS.get(obj.MagnetMaterial) if obj.Kind == "Magnet" else CORES.get(obj.CoreMaterial)


def describe_core(obj: DocumentObject, core: ci.Core) -> None:
    """Give the object the kind and the material of `core`."""
    if strength := math.hypot(*core.remanence):
        obj.Kind, obj.RecoilPermeability = "Magnet", core.permeability
        obj.Remanence = quantity(strength, "T")
        unit = tuple(part / strength for part in core.remanence)
        if named := [name for name, direction in _DIRECTIONS.items() if direction == unit]:
            obj.Magnetisation = named[0]
        else:
            obj.MagnetisationAngle = math.degrees(math.atan2(*core.remanence))
    elif isinstance(curve := core.permeability, ci.BHCurve):
        obj.Kind, obj.CurveH, obj.CurveB = "Core", list(curve.h), list(curve.b)
    else:
        obj.Kind, obj.Permeability = "Core", core.permeability
        obj.Saturation = quantity(core.saturation or 0, "T")
    obj.CoreResistivity = core.resistivity or 0.0


def warn_of_magnetic_card(name: str, card: Any) -> None:
    """For a conductor, whose μr is 1 whatever its card says."""
    stated = _stated_permeability(card)
    if stated is None:
        ferrous = card and _FERROUS.search(card.Name) and not _AUSTENITIC.search(card.Name)
        if not ferrous:
            return
    elif stated <= _CREDIBLE[0]:
        return
    if stated is not None and stated <= _CREDIBLE[1]:
        text, material = f'Make "{name}" a core with μr = {stated:g}', CARD
    else:
        material = _FERRITE if "ferrit" in card.Name.lower() else _STEEL
        text = f'Make "{name}" a core of {material}'
    warn(
        Advice(
            f'"{name}" is of {card.Name}, which is magnetic, but the results take it as a '
            'conductor with μr = 1. Set its "Kind" to Core.',
            Remedy(text, name, {"Kind": "Core", "CoreMaterial": material}),
        )
    )


def _soft(obj: DocumentObject, name: str, card: Any) -> Magnetic:
    choice, saturation = obj.CoreMaterial, si(obj.Saturation, "T") or None
    if choice in CORES:
        return CORES[choice]
    if choice in (TABLE, SPREADSHEET):
        return Magnetic(_curve(obj, name), math.nan, choice)
    stated = _stated_permeability(card)
    credible = stated is not None and _CREDIBLE[0] < stated <= _CREDIBLE[1]
    if choice == CARD and stated is not None and credible:
        resistivity = None if obj.Laminated or obj.CoreResistivity else card_resistivity(card, name)
        return Magnetic(stated, math.nan, card.Name, resistivity, saturation)
    if choice == TYPED_PERMEABILITY and obj.Permeability:
        return Magnetic(obj.Permeability, math.nan, choice, None, saturation)
    offers = {f"Take μr = {stated:g} from its card": CARD} if credible else {}
    offers |= {f'Make "{name}" of {each}': each for each in (_FERRITE, _STEEL)}
    lack = "no material card with a credible μr" if choice == CARD else "no permeability yet"
    raise CoaxindError(
        Advice(
            f'"{name}" has {lack}. Type its "Permeability", or choose a "Core material".',
            *(Remedy(text, name, {"CoreMaterial": each}) for text, each in offers.items()),
        )
    )


def _magnet(obj: DocumentObject, name: str) -> Magnetic:
    if obj.MagnetMaterial in MAGNETS:
        return MAGNETS[obj.MagnetMaterial]
    if not (remanence := si(obj.Remanence, "T")):
        raise CoaxindError(
            Advice(
                f'"{name}" has no remanence yet. Type its "Remanence", or choose a "Magnet '
                'material".',
                Remedy(f'Make "{name}" of {_NEODYMIUM}', name, {"MagnetMaterial": _NEODYMIUM}),
            )
        )
    return Magnetic(obj.RecoilPermeability, math.nan, TYPED_REMANENCE, remanence=remanence)


def _curve(obj: DocumentObject, name: str) -> ci.BHCurve:
    try:
        if obj.CoreMaterial == SPREADSHEET:
            return sheet_curve(obj.CurveSheet)
        if not obj.CurveH:
            raise CoaxindError('It has no B-H table yet. Load one, or choose a "Core material".')
        return ci.BHCurve(obj.CurveH, obj.CurveB)
    except CoaxindError as error:
        raise CoaxindError(f'"{name}": {error}') from None


def sheet_curve(sheet: DocumentObject) -> ci.BHCurve:
    """The curve in a spreadsheet that holds nothing else. Cells may be formulas, and have units."""
    from coaxind.formats.tables.bh_table import bh_curve

    if not (sheet and sheet.isDerivedFrom("Spreadsheet::Sheet")):
        raise CoaxindError('It has no spreadsheet with its B-H curve. Choose a "Curve sheet".')
    rows: dict[int, list[tuple[tuple[int, str], Any]]] = {}
    for address in sheet.getNonEmptyCells():
        column = address.rstrip("0123456789")
        cell = (len(column), column), getattr(sheet, address, "?")
        rows.setdefault(int(address[len(column) :]), []).append(cell)
    cells = [cell for row in rows.values() for _, cell in row]
    if any(isinstance(cell, App.Units.Quantity) for cell in cells):  # their units beat the header's
        rows = {n: row for n, row in rows.items() if not all(isinstance(c, str) for _, c in row)}
    try:
        return bh_curve([(n, [_plain(c) for _, c in sorted(rows[n])]) for n in sorted(rows)])
    except CoaxindError as error:
        raise CoaxindError(f'Spreadsheet "{sheet.Label}": {error}') from None


def _plain(cell: Any) -> str | float:
    if not isinstance(cell, App.Units.Quantity):
        return float(cell) if isinstance(cell, int | float) else str(cell)
    unit = next((u for u in ("T", "A/m") if cell.Unit == quantity(1, u).Unit), None)
    return si(cell, unit) if unit else str(cell)


def _stated_permeability(card: Any) -> float | None:
    stated = card and card.PhysicalProperties.get("RelativePermeability")
    return float(stated.replace(",", ".")) if stated else None
