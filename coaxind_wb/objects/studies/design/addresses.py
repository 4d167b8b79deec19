"""Numbers in a document, named by text: the inputs that a design study varies, and its results.

An address is written as in FreeCAD's expressions, such as `VarSet.Radius`, `Spreadsheet.B2`,
`Sketch.Constraints.Gap` or `<<Upper coil>>.Placement.Base.z`. Its value is in SI units.
"""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import FreeCAD as App

from coaxind import CoaxindError

from ...base import DocumentObject, Property, Proxy, is_a
from ...settings import NUMBERS, expression_fault, inputs_of
from ...solution import studies_of
from ..study import unused_settings

_UNITS = "m m^2 m^3 deg s Hz H Ohm A V W J N T Wb F kg K m/s N/m".split()  # noqa: SIM905
_DIMENSIONS = ("Distance", "DistanceX", "DistanceY", "Radius", "Diameter", "Angle")
_WHOLE = ("App::PropertyInteger", "App::PropertyIntegerConstraint", "App::PropertyPercent")
_PLAIN = (*_WHOLE, "App::PropertyFloat", "App::PropertyFloatConstraint", "App::PropertyPrecision")


def evaluated(obj: DocumentObject, expression: str) -> Any:
    """The number or quantity that one of FreeCAD's expressions gives."""
    try:
        value = obj.evalExpression(expression)
    except Exception as error:  # FreeCAD raises a different type for each fault
        reason = expression_fault(error)
        raise CoaxindError(f'Cannot read "{expression}": {reason}. Choose it again.') from None
    if isinstance(value, bool) or not isinstance(value, App.Units.Quantity | float | int):
        raise CoaxindError(f'"{expression}" is {value!r:.40}, which is no number. Choose another.')
    return value


def in_si(value: Any) -> float:
    """FreeCAD's own units are SI but for the millimetre, and the degree, which stays."""
    if not isinstance(value, App.Units.Quantity):
        return float(value)
    return float(f"{value.Value * 1e-3 ** value.Unit.Signature[0]:.15g}")


def unit_name(value: Any) -> str:
    if not isinstance(value, App.Units.Quantity) or not any(value.Unit.Signature):
        return ""
    named = (unit for unit in _UNITS if App.Units.Quantity(f"1 {unit}").Unit == value.Unit)
    return next(named, "·".join(unit + f"^{n}" * (n != 1) for unit, n in _powers(value)))


def form_unit(unit: str) -> str:
    """The unit as a form takes it. With a rare one, the form shows the plain SI number."""
    spelled = unit.replace("Ω", "Ohm")
    return spelled if spelled in _UNITS and "^" not in spelled else ""


def _powers(value: App.Units.Quantity) -> list[tuple[str, int]]:
    units = ("m", "kg", "s", "A", "K", "mol", "cd", "deg")
    return [(unit, n) for unit, n in zip(units, value.Unit.Signature, strict=True) if n]


def _literal(value: float, like: Any) -> str:
    """An SI value as an expression, of the same dimension as `like`."""
    if (unit := unit_name(like)) == "m":
        return f"{value * 1e3:.15g} mm"
    if not unit or form_unit(unit):
        return f"{value:.15g} {unit}".rstrip()
    return " * ".join([f"{value:.15g}", *(f"(1 {each})^({n})" for each, n in _powers(like))])


@dataclass(frozen=True)
class Address:
    obj: DocumentObject
    path: str

    @classmethod
    def parse(cls, document: App.Document, text: str) -> Address:
        found = re.fullmatch(r"\s*(?:<<(.+)>>|(\w+))\.([\w.\[\]]+)\s*", text)
        name = found and (found[1] or found[2])
        owners = [document.getObject(name), *document.getObjectsByLabel(name)] if name else []
        if not (found and any(owners)):
            raise CoaxindError(
                f'"{text}" is no property of an object in this document. Choose one from the '
                "list, or write it as in an expression, such as VarSet.Radius."
            )
        return cls(next(filter(None, owners[::-1] if found[1] else owners)), found[3])

    def __str__(self) -> str:
        return f"{self.obj.Name}.{self.path}"

    @property
    def title(self) -> str:
        name = re.sub(r"^Placement\.Base\.(.)$", r"Position \1", self.path)
        name = self._property.title or name if self._property else name
        owner = getattr(self.obj, "BodyName", "") or self.obj.Label
        return f"{owner}: {name.removeprefix('Constraints.')}"

    @property
    def value(self) -> float:
        return in_si(self._evaluated())

    @property
    def unit(self) -> str:
        """CoaxInd keeps some numbers plain, and states their unit in its table of properties."""
        return unit_name(self._evaluated()) or (self._property.unit if self._property else "")

    @property
    def is_whole(self) -> bool:
        listed = not self._is_cell and self.path in self.obj.PropertiesList
        return listed and self.obj.getTypeIdOfProperty(self.path) in _WHOLE

    def check_input(self) -> None:
        self._evaluated()
        if formula := self._formula():
            raise CoaxindError(f'"{self.title}" follows {formula}. Vary what that is made of.')
        if not self._is_cell and self._is_read_only():
            raise CoaxindError(f'"{self.title}" is a result. Choose an input to vary.')

    def set(self, value: float) -> None:
        """Through an expression, which reaches a constraint or a part of a placement alike."""
        text = _literal(value, self._evaluated())
        if self._is_cell:
            self.obj.set(self._cell, f"={text}" if " " in text else text)
            self.obj.recompute()
        else:
            self.obj.setExpression(self.path, text)
            try:
                self.obj.recompute()
            finally:
                self.obj.setExpression(self.path, None)
            self.obj.touch()
        if abs(self.value - value) > 1e-9 * abs(value) + 1e-30:  # as a negative length becomes 0
            raise CoaxindError(f'"{self.title}" cannot be {value:.6g}. Narrow its range.')

    def _evaluated(self) -> Any:
        """Without the object's name, which FreeCAD would take for a unit if it is such as A."""
        return evaluated(self.obj, f".{self.path}")

    @property
    def _property(self) -> Property | None:
        own = self.obj.Proxy.properties if is_a(self.obj, Proxy) else ()
        return next((each for each in own if each.name == self.path), None)

    @property
    def _is_cell(self) -> bool:
        return bool(self.obj.isDerivedFrom("Spreadsheet::Sheet"))

    @property
    def _cell(self) -> str:
        return str(self.obj.getCellFromAlias(self.path) or self.path)

    def _formula(self) -> str:
        if self._is_cell:
            content = self.obj.getContents(self._cell).removeprefix("=")
            with contextlib.suppress(ValueError, App.Base.FreeCADError):
                App.Units.Quantity(content)
                return ""
            return str(content)
        for path, formula in self.obj.ExpressionEngine:
            if f"{self.path}.".startswith(f"{path.lstrip('.')}."):
                return str(formula)
        return ""

    def _is_read_only(self) -> bool:
        name = re.split(r"[.\[]", self.path)[0]
        if name == "Constraints":
            numbered = enumerate(self.obj.Constraints)
            named = (c for n, c in numbered if self.path in _constraint_paths(n, c))
            return not all(constraint.Driving for constraint in named)
        if is_a(self.obj, Proxy) and any(each.name == name for each in self.obj.Proxy.properties):
            return name not in inputs_of(type(self.obj.Proxy))
        return name == "Shape" or "ReadOnly" in self.obj.getTypeOfProperty(name)


def tabled_studies(analysis: DocumentObject) -> list[DocumentObject]:
    """Its studies that have a table, but for design studies."""
    studies = studies_of(analysis)
    return [each for each in studies if hasattr(each, "Columns") and not hasattr(each, "Goal")]


def inputs_near(analysis: DocumentObject) -> list[Address]:
    """The numbers that the analysis and its studies depend on: variables first, then the rest."""
    readers = tabled_studies(analysis)
    near = dict.fromkeys(o for top in (analysis, *readers) for o in (top, *top.OutListRecursive))
    kinds = ("App::VarSet", "Spreadsheet::Sheet", "Sketcher::SketchObject", "App::GeoFeature")
    own = (obj for obj in near if obj.Document is analysis.Document)
    ranked = sorted(own, key=lambda o: [*map(o.isDerivedFrom, kinds), True].index(True))
    found = []
    for address in (Address(obj, path) for obj in ranked for path in _numeric_paths(obj)):
        with contextlib.suppress(CoaxindError):
            address.check_input()
            found.append(address)
    return found


def _numeric_paths(obj: DocumentObject) -> Iterator[str]:
    if obj.isDerivedFrom("Spreadsheet::Sheet"):
        yield from (obj.getAlias(cell) or cell for cell in obj.getUsedCells())
    elif obj.isDerivedFrom("Sketcher::SketchObject"):
        sized = ((n, c) for n, c in enumerate(obj.Constraints) if c.Type in _DIMENSIONS)
        yield from (_constraint_paths(*each)[0] for each in sized)
    elif is_a(obj, Proxy):
        unused = unused_settings(obj)
        for name, each in inputs_of(type(obj.Proxy)).items():
            if each.kind in NUMBERS and name not in unused and not re.search("Toler|Points", name):
                yield name
    elif not obj.isDerivedFrom("App::Origin") and not hasattr(obj, "Role"):  # an origin's axis
        for name in obj.PropertiesList:
            kind, shown = obj.getTypeIdOfProperty(name), not obj.getEditorMode(name)
            numeric = kind in _PLAIN or isinstance(getattr(obj, name, None), App.Units.Quantity)
            of_revolution = kind == "App::PropertyAngle" and obj.isDerivedFrom("Part::Feature")
            if (
                numeric
                and shown
                and not of_revolution
                and obj.getGroupOfProperty(name) != "Attachment"
            ):
                yield name
        if hasattr(obj, "Placement"):
            yield from (f"Placement.Base.{axis}" for axis in "zxy")


def _constraint_paths(index: int, constraint: Any) -> list[str]:
    by_name = [f"Constraints.{constraint.Name}"] if constraint.Name.isidentifier() else []
    return [*by_name, f"Constraints[{index}]"]
