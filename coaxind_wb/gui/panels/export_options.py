"""The rows of the export dialog, and which of them each format takes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import coaxind as ci
from coaxind.constants import SOLID_TOLERANCE
from coaxind.formats import EXPORT_FORMATS
from coaxind.parts.parts import can_saturate

from ...objects.base import QT_TRANSLATE_NOOP, Property, Proxy

FORMATS = {f"{text} ({suffixes[0]})": text for text, suffixes in EXPORT_FORMATS.items()}
SLOWEST = QT_TRANSLATE_NOOP("CoaxInd", "Only the slowest modes")
LOOPS = {
    QT_TRANSLATE_NOOP("CoaxInd", "Automatic"): None,
    QT_TRANSLATE_NOOP("CoaxInd", "Each loop in full"): False,
    QT_TRANSLATE_NOOP("CoaxInd", "As modes (exact)"): True,
}
TABLE = QT_TRANSLATE_NOOP("CoaxInd", "One winding's flux table")
LINEAR = QT_TRANSLATE_NOOP("CoaxInd", "Linear at the present currents")
MATRICES = ("L", "R", "error", *"ABCD")
_FLUX_TABLES = ("flux", "force")

# fmt: off
_ROWS = (
    Property("Enumeration", "format", "", QT_TRANSLATE_NOOP("App::Property",
        "The kind of file to write"), list(FORMATS), title=QT_TRANSLATE_NOOP("CoaxInd", "Format")),
    Property("Enumeration", "saturation", "", QT_TRANSLATE_NOOP("App::Property",
        "How the circuit takes cores that saturate"), [TABLE, LINEAR],
        title=QT_TRANSLATE_NOOP("CoaxInd", "Saturation")),
    Property("Enumeration", "modes", "", QT_TRANSLATE_NOOP("App::Property",
        "Modes give the same port currents, and solve much faster"), [*LOOPS, SLOWEST],
        title=QT_TRANSLATE_NOOP("CoaxInd", "Closed loops")),
    Property("Integer", "kept", "", QT_TRANSLATE_NOOP("App::Property",
        "The file states the error of dropping the others"), 20,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Modes kept")),
    Property("Bool", "bench", "", QT_TRANSLATE_NOOP("App::Property",
        "Also write a small circuit that runs as it is"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Test bench")),
    Property("Bool", "symbols", "", QT_TRANSLATE_NOOP("App::Property",
        "Also write symbols for KiCad and LTspice"), True,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Symbols")),
    Property("Enumeration", "table", "", QT_TRANSLATE_NOOP("App::Property",
        "A to D are the state space. Flux and force are over current and position"),
        [*MATRICES, *_FLUX_TABLES], title=QT_TRANSLATE_NOOP("CoaxInd", "Table")),
    Property("LinkList", "moved", "", QT_TRANSLATE_NOOP("App::Property",
        "Tick bodies to get flux and force as they move together"), among="body",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Moving")),
    Property("Distance", "first_shift", "", QT_TRANSLATE_NOOP("App::Property",
        "The first shift along +z"), title=QT_TRANSLATE_NOOP("CoaxInd", "From")),
    Property("Distance", "last_shift", "", QT_TRANSLATE_NOOP("App::Property",
        "The last shift"), "5 mm", title=QT_TRANSLATE_NOOP("CoaxInd", "To")),
    Property("Integer", "steps", "", QT_TRANSLATE_NOOP("App::Property",
        "Evenly spaced"), 6, title=QT_TRANSLATE_NOOP("CoaxInd", "Positions")),
    Property("Link", "winding", "", QT_TRANSLATE_NOOP("App::Property",
        "The port whose current the table runs over"), among="port",
        title=QT_TRANSLATE_NOOP("CoaxInd", "Winding")),
    Property("ElectricCurrent", "largest", "", QT_TRANSLATE_NOOP("App::Property",
        "The table runs from 0 to this current. With 0, it runs both ways until a B-H curve is "
        "fully saturated"), "1 A", title=QT_TRANSLATE_NOOP("CoaxInd", "Currents up to")),
    Property("Integer", "current_steps", "", QT_TRANSLATE_NOOP("App::Property",
        "Evenly spaced"), 5, title=QT_TRANSLATE_NOOP("CoaxInd", "Currents")),
    Property("Precision", "tolerance", "", QT_TRANSLATE_NOOP("App::Property",
        "The relative error allowed in this file. Each entry of its table is a new solution, so "
        "a tighter one can take minutes"), 1e-2, title=QT_TRANSLATE_NOOP("CoaxInd", "Tolerance")),
    Property("Enumeration", "imas_version", "", QT_TRANSLATE_NOOP("App::Property",
        "The version of IMAS's data dictionary"), ["3", "4"],
        title=QT_TRANSLATE_NOOP("CoaxInd", "Data dictionary")),
    Property("Frequency", "lowest", "", QT_TRANSLATE_NOOP("App::Property",
        "The lowest frequency"), "1 Hz", title=QT_TRANSLATE_NOOP("CoaxInd", "From")),
    Property("Frequency", "highest", "", QT_TRANSLATE_NOOP("App::Property",
        "The highest frequency"), "100 kHz", title=QT_TRANSLATE_NOOP("CoaxInd", "To")),
    Property("Integer", "points", "", QT_TRANSLATE_NOOP("App::Property",
        "Spaced by equal ratios"), 51, title=QT_TRANSLATE_NOOP("CoaxInd", "Frequencies")),
    Property("Frequency", "frequency", "", QT_TRANSLATE_NOOP("App::Property",
        "Eddy currents and the loss in strands hold up to this frequency. With 0, it is chosen"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "Good up to")),
    Property("Precision", "solid_tolerance", "", QT_TRANSLATE_NOOP("App::Property",
        "The relative error allowed in the eddy currents"), SOLID_TOLERANCE,
        title=QT_TRANSLATE_NOOP("CoaxInd", "Solid tolerance")),
)
# fmt: on

_OF_FORMAT = {
    ".cir": ["modes", "bench", "symbols"],
    ".mo": ["modes"],
    ".csv": ["table"],
    ".imas.json": ["imas_version"],
    ".sNp": ["lowest", "highest", "points"],
}


class ExportOptions(Proxy):
    """Only a table for a form: no document holds one."""

    properties = _ROWS


def applying(given: Mapping[str, Any], model: ci.Model) -> list[str]:
    """The rows to show, at the values that are `given`."""
    suffix = EXPORT_FORMATS[FORMATS[given["format"]]][0]
    rows = ["format", *_OF_FORMAT.get(suffix, [])]
    if suffix in (".cir", ".mo") and can_saturate(model):
        rows.append("saturation")
        if given["saturation"] == TABLE:
            return [name for name in rows if name != "modes"] + ["winding", "tolerance"]
    rows += ["kept"] * ("modes" in rows and given["modes"] == SLOWEST)
    tabulated = suffix == ".csv" and given["table"] in _FLUX_TABLES
    if tabulated or (model.cores and suffix in (".xlsx", ".mat", ".npz", ".json")):
        rows += ["moved", *["first_shift", "last_shift", "steps"] * bool(given["moved"])]
        if tabulated or given["moved"]:
            rows += ["winding", "largest", "tolerance", *["current_steps"] * bool(given["largest"])]
    solids = any(c.solid for c in model.conductors) or any(c.resistivity for c in model.cores)
    if suffix != ".html" and not tabulated:
        rows += ["frequency"] * (solids or any(c.strand_diameter for c in model.conductors))
        rows += ["solid_tolerance"] * (solids and suffix != ".fem")
    return rows
