"""The rows of a design study: the parameters that it varies, and the limits that it keeps."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from typing import Any

from coaxind import CoaxindError

from ...base import QT_TRANSLATE_NOOP, DocumentObject, Property
from ..study import Item
from .addresses import Address, form_unit, inputs_near
from .readings import Reading, results_near

AT_MOST = QT_TRANSLATE_NOOP("CoaxInd", "At most")
AT_LEAST = QT_TRANSLATE_NOOP("CoaxInd", "At least")

# fmt: off
_PARAMETER = (
    Property("String", "Target", "Parameter", QT_TRANSLATE_NOOP("App::Property",
        "The number to vary, written as in an expression, such as VarSet.Radius"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Vary")),
    Property("Float", "Low", "Parameter", QT_TRANSLATE_NOOP("App::Property",
        "Its least value, in SI units"), title=QT_TRANSLATE_NOOP("CoaxInd", "From")),
    Property("Float", "High", "Parameter", QT_TRANSLATE_NOOP("App::Property",
        "Its largest value, in SI units"), title=QT_TRANSLATE_NOOP("CoaxInd", "To")),
    Property("Integer", "Points", "Parameter", QT_TRANSLATE_NOOP("App::Property",
        "How many evenly spaced values a sweep takes. A search chooses its own"), 11,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Points of a sweep")),
    Property("Bool", "Whole", "Parameter", QT_TRANSLATE_NOOP("App::Property",
        "Take only whole numbers, as for turns"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Whole numbers")),
)
_LIMIT = (
    Property("String", "Result", "Limit", QT_TRANSLATE_NOOP("App::Property",
        "The result that must keep to a limit"), title=QT_TRANSLATE_NOOP("CoaxInd", "Keep")),
    Property("Enumeration", "Side", "Limit", QT_TRANSLATE_NOOP("App::Property",
        "On which side of the value it must stay"), [AT_MOST, AT_LEAST],
        title=QT_TRANSLATE_NOOP("CoaxInd", "Limit")),
    Property("Float", "Value", "Limit", QT_TRANSLATE_NOOP("App::Property",
        "The limit, in SI units"), title=QT_TRANSLATE_NOOP("CoaxInd", "Value")),
)
# fmt: on


class Parameter(Item):
    title = QT_TRANSLATE_NOOP("CoaxInd", "Parameter")
    icon = "parameter"
    properties = _PARAMETER

    @staticmethod
    def unused(settings: Mapping[str, Any]) -> set[str]:
        return {"Points"} if settings.get("Method") == "Search" else set()

    @staticmethod
    def suggestions(analysis: DocumentObject, name: str) -> dict[str, str]:
        return {str(address): address.title for address in inputs_near(analysis)}

    @staticmethod
    def unit_for(analysis: DocumentObject, name: str, settings: Mapping[str, Any]) -> str:
        with contextlib.suppress(CoaxindError):
            if name in ("Low", "High"):
                return form_unit(Address.parse(analysis.Document, settings["Target"]).unit)
        return ""

    @staticmethod
    def follow(analysis: DocumentObject, name: str, settings: Mapping[str, Any]) -> dict[str, Any]:
        """A newly chosen number gets a range about its present value."""
        with contextlib.suppress(CoaxindError):
            if name == "Target":
                address = Address.parse(analysis.Document, settings["Target"])
                value, small = address.value, 0.01 if address.unit == "m" else 1.0
                low, high = sorted((0.5 * value, 1.5 * value)) if value else (0.0, small)
                return {"Low": low, "High": high, "Whole": address.is_whole}
        return {}

    @staticmethod
    def first_settings(analysis: DocumentObject) -> dict[str, Any]:
        first = {"Target": next(map(str, inputs_near(analysis)), "")}
        return first | Parameter.follow(analysis, "Target", first)


class Limit(Item):
    title = QT_TRANSLATE_NOOP("CoaxInd", "Limit")
    icon = "limit"
    properties = _LIMIT

    @staticmethod
    def suggestions(analysis: DocumentObject, name: str) -> dict[str, str]:
        return results_near(analysis)

    @staticmethod
    def unit_for(analysis: DocumentObject, name: str, settings: Mapping[str, Any]) -> str:
        with contextlib.suppress(CoaxindError):
            if name == "Value":
                return form_unit(Reading(analysis, settings["Result"]).unit)
        return ""

    @staticmethod
    def follow(analysis: DocumentObject, name: str, settings: Mapping[str, Any]) -> dict[str, Any]:
        with contextlib.suppress(CoaxindError):
            if name == "Result":
                return {"Value": float(f"{Reading(analysis, settings['Result']).value():.3g}")}
        return {}

    @staticmethod
    def first_settings(analysis: DocumentObject) -> dict[str, Any]:
        first = {"Result": next(iter(results_near(analysis)), "")}
        return first | Limit.follow(analysis, "Result", first)
