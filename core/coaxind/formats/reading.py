"""Tell what a file holds, within limits on its size, and hand it to its reader."""

from __future__ import annotations

import json
import os
import re
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import CoaxindError, collected_warnings
from ..parts.parts import Parts
from .cad import cad_model
from .foreign import foreign_format
from .machines.efit import efit_model
from .machines.imas import machine_model
from .model_file import MODEL_FORMAT, stored_model
from .suffixes import CAD_SUFFIXES
from .tables.cells import text_grid, workbook_grid
from .tables.coils import table_model
from .text_file import LARGEST_TABLE, UnknownFormat, decoded, first_bytes, limited_content

LARGEST_JSON = 200_000_000  # bytes
DEEPEST_JSON = 64
LARGEST_FEMM = 100_000_000  # bytes; a solution holds its mesh too
_FEMM_SUFFIXES = (".fem", ".ans")


def read_model(path: Path) -> Parts:
    if path.suffix.lower() in CAD_SUFFIXES:
        return cad_model(path, 1e-4)
    try:
        return _model(path)
    except CoaxindError as error:
        raise CoaxindError(f"{path}: {error}") from None


def stored_currents(path: Path, model: Parts) -> dict[str, float]:
    """The steady currents [A] by name that the file gives, as a FEMM problem does.

    There are none if all are 0 and no magnet acts, or if `model` was connected otherwise since.
    """
    if path.suffix.lower() not in _FEMM_SUFFIXES:
        return {}
    from .femm.reader import femm_problem

    with collected_warnings():  # reading the model has given them
        read, currents = femm_problem(decoded(limited_content(path, LARGEST_FEMM))[0])
    acting = any(currents.values()) or any(any(core.remanence) for core in model.cores)
    return currents if acting and not model.groups and model.names == read.names else {}


def _model(path: Path) -> Parts:
    start = first_bytes(path) if os.path.isfile(path) else b""  # a pipe can be read only once
    is_hdf5 = any(start.startswith(b"\x89HDF", at) for at in (0, 512, 1024, 2048))  # netCDF 4 too
    if is_hdf5 or os.path.isfile(path / "master.h5"):
        from .machines.imas_files import machine_data

        return machine_model(machine_data(path))
    try:
        return _from_content(path)
    except UnknownFormat as error:
        raise CoaxindError(foreign_format(path, start) or str(error)) from None


def _from_content(path: Path) -> Parts:
    suffix = path.suffix.lower()
    limits = {".json": LARGEST_JSON} | dict.fromkeys(_FEMM_SUFFIXES, LARGEST_FEMM)
    content = limited_content(path, limits.get(suffix, LARGEST_TABLE))
    if content.startswith(b"PK\x03\x04"):
        return table_model(workbook_grid(content))
    text, guessed_encoding = decoded(content)
    if not text.strip():
        raise CoaxindError("The file is empty.")
    if "\0" in text:
        raise UnknownFormat(
            "This is not text. Save a spreadsheet as .xlsx or .csv, and IMAS data as JSON."
        )
    if suffix == ".json" or re.match(r'\s*\{\s*"', text):
        return _json_model(_parsed(text))
    if suffix == ".fem" or re.match(r"\s*\[Format\]\s*=\s*4", text, re.I):
        from .femm.reader import femm_problem

        return femm_problem(text)[0]
    if re.search(r"(^|[\r\n])[ \t]*[&$](in3|in5|machinein)\b", text, re.I):
        return efit_model(text)
    return table_model(text_grid(text, guessed_encoding))


def _depth(text: str) -> int:
    unescaped = text.replace("\\\\", "").replace('\\"', "")
    brackets = np.frombuffer(re.sub(r'"[^"]*"?|[^"\[\]{}]+', "", unescaped).encode(), np.uint8)
    steps = np.where(np.isin(brackets, list(b"[{")), np.int8(1), np.int8(-1))
    return int(steps.cumsum(dtype=np.int32).max(initial=0))


def _parsed(text: str) -> Any:
    if _depth(text[:100_000]) > DEEPEST_JSON or _depth(text) > DEEPEST_JSON:
        raise CoaxindError(
            f"The JSON is nested deeper than the limit of {DEEPEST_JSON} levels, "
            "which no model or machine needs. Check that this is the right file."
        )
    try:
        return json.loads(text, object_pairs_hook=_without_repeats, parse_int=float)
    except json.JSONDecodeError as error:
        raise CoaxindError(
            f"The JSON is broken or cut short at line {error.lineno}, column {error.colno} "
            f"({error.msg}). Mend it there, or write the file again."
        ) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise CoaxindError(f'The key "{key:.60}" stands twice in one object. Keep one.')
    return fields


def _json_model(data: Any) -> Parts:
    if isinstance(data, dict):
        if data.get("format") == MODEL_FORMAT:
            return stored_model(data)
        if "pf_active" in data or "pf_passive" in data:
            return machine_model(data)
        if "matrix" in data:
            raise CoaxindError(
                "This is an export of matrices, with no geometry. Load the file that it was made "
                "from, or one written by model.save."
            )
    raise CoaxindError(
        f'This JSON is neither a model, with "format": "{MODEL_FORMAT}", nor an IMAS machine, '
        'with "pf_active" or "pf_passive". Check that this is the right file.'
    )
