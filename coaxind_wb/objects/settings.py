"""An object's inputs as plain SI values, by the names of its properties.

A property with an `item` holds a list of small objects, such as a transient's loads. As a setting
it is a list of their settings.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any, NamedTuple

import FreeCAD as App

from coaxind import CoaxindError
from coaxind.checks import finite, not_negative
from coaxind.errors import quoted

from .base import INPUT, DocumentObject, Property, Proxy
from .notes import warn
from .quantities import quantity, si

_UNITS = {
    "Acceleration": "m/s^2",
    "Angle": "deg",
    "Distance": "m",
    "ElectricalInductance": "H",
    "ElectricalResistance": "Ohm",
    "ElectricCurrent": "A",
    "ElectricPotential": "V",
    "Force": "N",
    "Frequency": "Hz",
    "Length": "m",
    "MagneticFlux": "Wb",
    "MagneticFluxDensity": "T",
    "Mass": "kg",
    "Power": "W",
    "Speed": "m/s",
    "Stiffness": "N/m",
    "Temperature": "K",
    "Time": "s",
    "Velocity": "m/s",
    "Work": "J",
}
NUMBERS = {*_UNITS, "Float", "Precision", "Integer"}
_SHOWN_UNITS = {"Temperature": "°C", "Acceleration": "m/s²"}
_WANTED = {
    "Bool": "True or False",
    "FloatList": "a list of numbers",
    "Integer": "a whole number",
    "LinkList": "a list of names",
    "String": "a text",
    "StringList": "a list of texts",
}


class _Expression(NamedTuple):
    text: str


def unit_of(setting: Property) -> str:
    """The unit in which to show it, as `quantity_text` takes it."""
    return setting.unit or _SHOWN_UNITS.get(setting.kind) or _UNITS.get(setting.kind, "")


def inputs_of(kind: type[Proxy]) -> dict[str, Property]:
    return {each.name: each for each in kind.properties if each.flags == INPUT}


def read_settings(obj: DocumentObject) -> dict[str, Any]:
    inputs = inputs_of(type(obj.Proxy))
    return {name: plain_value(each, getattr(obj, name)) for name, each in inputs.items()}


def typed_settings(obj: DocumentObject, analysis: DocumentObject | None) -> dict[str, Any]:
    """The settings as a user gives them: members by name, and an expression as "=…"."""
    settings, expressions = read_settings(obj), dict(obj.ExpressionEngine)
    for name, each in inputs_of(type(obj.Proxy)).items():
        if each.item:
            settings[name] = [typed_settings(item, analysis) for item in getattr(obj, name)]
        elif each.among:
            names = {member.Name: key for key, member in choices_of(analysis, each.among).items()}
            held = settings[name] if isinstance(settings[name], list) else [settings[name]]
            found = [names[member.Name] for member in held if member and member.Name in names]
            settings[name] = found if each.kind.startswith("LinkList") else next(iter(found), None)
        elif name in expressions and each.kind in NUMBERS:
            settings[name] = f"={expressions[name]}"
    return settings


def default_settings(kind: type[Proxy]) -> dict[str, Any]:
    defaults: dict[str, Any] = {}
    for name, each in inputs_of(kind).items():
        if each.kind == "Enumeration":
            defaults[name] = each.default[0]
        elif each.default is not None:
            defaults[name] = plain_value(each, each.default)
        elif "List" in each.kind:
            defaults[name] = []
        elif each.kind.startswith("Link"):
            defaults[name] = None
        else:
            defaults[name] = {"Bool": False, "Integer": 0, "String": ""}.get(each.kind, 0.0)
    return defaults


def choices_of(analysis: DocumentObject | None, among: str) -> dict[str, DocumentObject]:
    """What a link can be, by name. `among` is that of its `Property`; open ports come first."""
    from .solution import circuits_of, conductors_of, cores_of, named_bodies

    among = among.rstrip("?")
    if analysis is None:
        return {}
    if among == "spreadsheet":
        sheets = analysis.Document.findObjects("Spreadsheet::Sheet")
        return {sheet.Label: sheet for sheet in sheets if not hasattr(sheet, "Digest")}
    wanted = conductors_of(analysis) + (cores_of(analysis) if among == "body" else [])
    bodies = {name: obj for name, obj in named_bodies(analysis).items() if obj in wanted}
    if among != "port":
        return bodies
    ends = [(name, obj) for name, obj in bodies.items() if not obj.Circuit]
    ends += [(circuit.Label, circuit) for circuit in circuits_of(analysis)]
    return dict(sorted(ends, key=lambda end: end[1].Closed))


def plain_value(setting: Property, value: Any) -> Any:
    """A property's value in SI units."""
    if setting.item:
        return [read_settings(item) for item in value]
    if setting.kind not in _UNITS:
        return value
    # 15 digits undo the rounding of the change of units, so that 0.1 m comes back as 0.1.
    return float(f"{si(App.Units.Quantity(value), _UNITS[setting.kind]):.15g}")


def write_settings(obj: DocumentObject, settings: Mapping[str, Any]) -> None:
    """All are checked before any is set. FreeCAD itself would take 500 for 500 µV.

    A number may be given as an expression, "=Sheet.gap". A value ends an expression, with a
    warning: FreeCAD would put the expression's value back at the next recompute.
    """
    _write(obj, _checked_settings(obj, type(obj.Proxy), obj.Label, settings))


def _write(obj: DocumentObject, values: Mapping[str, Any]) -> None:
    known, expressions = inputs_of(type(obj.Proxy)), dict(obj.ExpressionEngine)
    for name, value in values.items():
        if isinstance(value, _Expression):
            _bind(obj, name, value.text)
        elif item := known[name].item:
            _write_items(obj, name, item, value)
        else:
            if name in expressions:
                obj.setExpression(name, None)
                warn(f'"{name}" of "{obj.Label}" no longer follows {expressions[name]}.')
            setattr(obj, name, value)


def _bind(obj: DocumentObject, name: str, expression: str) -> None:
    try:
        obj.setExpression(name, expression)
    except (RuntimeError, App.Base.FreeCADError) as error:  # such as a cycle
        raise CoaxindError(
            f'"{name}" of "{obj.Label}" cannot follow {expression}: {error}. Give a number.'
        ) from None


def _write_items(
    owner: DocumentObject, name: str, kind: Any, entries: list[dict[str, Any]]
) -> None:
    document, items = owner.Document, list(getattr(owner, name))
    while len(items) < len(entries):
        items.append(document.addObject("App::FeaturePython", kind.__name__))
        kind(items[-1])
        items[-1].Label = kind.title
    setattr(owner, name, items[: len(entries)])
    for item in items[len(entries) :]:
        document.removeObject(item.Name)
    for item, values in zip(items, entries, strict=False):
        _write(item, values)


def _checked_settings(
    obj: DocumentObject, kind: type[Proxy], label: str, settings: Mapping[str, Any]
) -> dict[str, Any]:
    known = inputs_of(kind)
    for name in settings.keys() - known.keys():
        raise CoaxindError(f'"{label}" has no setting "{name}". It has {quoted(known, 40)}.')
    return {
        name: _checked(obj, known[name], value, f'"{name}" of "{label}"')
        for name, value in settings.items()
    }


def _checked(obj: DocumentObject, setting: Property, value: Any, what: str) -> Any:
    kind = setting.kind
    listed = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
    if kind in NUMBERS and isinstance(value, str) and value.startswith("="):
        return _checked_expression(obj, value[1:].strip(), what)
    if kind in NUMBERS and kind != "Integer":
        unsigned = kind in ("Length", "Precision")  # FreeCAD would make a negative one 0
        number = not_negative(value, what) if unsigned else finite(value, what)
        return quantity(number, _UNITS[kind]) if kind in _UNITS else number
    if setting.item:
        return _checked_items(obj, setting.item, list(value) if listed else [value], what)
    if kind == "FloatList" and listed:
        return [finite(each, f"An entry of {what}") for each in value]
    if kind == "StringList" and listed and all(isinstance(each, str) for each in value):
        return list(value)
    if kind == "Integer" and isinstance(value, Integral) and abs(int(value)) < 2**31:
        return int(value)
    if kind == "Bool" and value in (False, True):
        return bool(value)
    if kind == "String" and isinstance(value, str):
        return value
    if kind == "Enumeration":
        if value not in setting.default:
            choices = quoted(setting.default, 30)
            raise CoaxindError(f"{what} cannot be {value!r:.60}. Choose one of {choices}.")
        return value
    if kind.startswith("LinkList"):
        return [_member(obj, setting, each, what) for each in (value if listed else [value])]
    if kind.startswith("Link"):
        return None if value is None else _member(obj, setting, value, what)
    if kind.startswith("Vector") and isinstance(value, App.Vector):
        return value
    raise CoaxindError(
        f"{what} cannot be {value!r:.60}. Give {_WANTED.get(kind, 'an App.Vector')}."
    )


def _checked_expression(obj: DocumentObject, text: str, what: str) -> _Expression:
    try:
        obj.evalExpression(text)
    except Exception as error:  # FreeCAD raises a different type for each fault
        reason = expression_fault(error)
        raise CoaxindError(
            f'{what} cannot follow "{text}": {reason}. Correct it, or give a number.'
        ) from None
    return _Expression(text)


def expression_fault(error: Exception) -> str:
    """The first line of FreeCAD's reason, which some of its errors wrap in a dict."""
    told = error.args[0] if error.args else error
    return str(told.get("sErrMsg") if isinstance(told, dict) else told).partition("\n")[0]


def _checked_items(
    obj: DocumentObject, kind: Any, entries: list[Any], what: str
) -> list[dict[str, Any]]:
    if not all(isinstance(entry, Mapping) for entry in entries):
        raise CoaxindError(
            f"{what} cannot be {entries!r:.60}. Give a list of dictionaries, whose keys are among "
            f"{quoted(inputs_of(kind), 40)}."
        )
    defaults = default_settings(kind)
    return [_checked_settings(obj, kind, kind.title, {**defaults, **entry}) for entry in entries]


def _member(obj: DocumentObject, setting: Property, value: Any, what: str) -> DocumentObject:
    if isinstance(value, App.DocumentObject):
        return value
    if not (setting.among and isinstance(value, str)):
        raise CoaxindError(f"{what} cannot be {value!r:.60}. Give an object of the document.")
    analysis = getattr(obj, "Analysis", None) or obj.getParentGroup()
    if analysis is None:  # an item, which its study holds
        analysis = next((o.Analysis for o in obj.InList if hasattr(o, "Analysis")), None)
    choices = choices_of(analysis, setting.among)
    if setting.among.startswith("port"):  # the study says why a circuit's member is no port
        choices = choices_of(analysis, "conductor") | choices
    if value not in choices:
        raise CoaxindError(f'{what} cannot be "{value}". Choose one of {quoted(choices)}.')
    return choices[value]
