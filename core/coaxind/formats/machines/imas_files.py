"""IMAS's own netCDF and HDF5 files, read by imas-python into the tree that its JSON has."""

from __future__ import annotations

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import CoaxindError
from ...output.notes import warn
from .imas_fields import Node

MOST_NUMBERS = 5_000_000
"""Of nodes and array entries that are read. Signals are not read, so a pulse may be of any size."""

# What the reader of machines uses. Below "element" and "geometry", it takes everything.
_ARRAYS = {"pf_active": "coil", "pf_passive": "loop"}
_FIELDS = ("name", "identifier", "description", "resistance", "resistivity", "element", "geometry")


def machine_data(path: Path) -> Node:
    """path: a netCDF file, the folder of an HDF5 entry, or any file in that folder."""
    try:
        with _quietly():
            import imas
    except ImportError:
        raise CoaxindError(
            "IMAS's netCDF and HDF5 files need imas-python. Run `pip install "
            '"imas-python[netcdf]" imas-core`, or save the machine as JSON with OMAS.'
        ) from None
    try:
        with _quietly(), imas.DBEntry(_address(path), "r") as entry:
            found = {name: _ids(entry, name) for name in _ARRAYS}
    except CoaxindError:
        raise
    except Exception as error:  # netCDF, HDF5 and the access layer each have errors of their own
        raise CoaxindError(
            f"imas-python cannot read this ({str(error).strip():.200}). It reads netCDF with the "
            "package netCDF4, and HDF5 with imas-core. If another program wrote the file, such as "
            "OMAS, save the machine as JSON there."
        ) from error
    if not any(found.values()):
        raise CoaxindError(
            "The entry has no coil in pf_active and no loop in pf_passive. Give the machine "
            "description, and not an equilibrium or other results."
        )
    return found


def _address(path: Path) -> str:
    if path.suffix == ".nc":
        return str(path.resolve())  # never a relative name, which could pass for an address
    folder = (path if path.is_dir() else path.parent).resolve()
    if not (folder / "master.h5").is_file() or not (path.is_dir() or path.suffix == ".h5"):
        raise CoaxindError(
            "An IMAS entry is a file whose name ends in .nc, or a folder of .h5 files with a "
            "master.h5. Rename this file, or copy the whole folder. From OMAS, save it as JSON."
        )
    if re.search("[?#;&=]", str(folder)):
        raise CoaxindError("IMAS cannot open a folder with ? # ; & or = in its path. Rename it.")
    return f"imas:hdf5?path={folder}"


@contextmanager
def _quietly() -> Iterator[None]:
    """imas-python reports each data dictionary that it parses."""
    logger = logging.getLogger("imas")
    level = logger.level
    logger.setLevel(logging.WARNING)
    try:
        yield
    finally:
        logger.setLevel(level or logger.level)


def _ids(entry: Any, name: str) -> Node:
    occurrences = [int(each) for each in entry.list_all_occurrences(name)]
    if not occurrences:
        return {}
    if occurrences[1:]:
        warn(f"Only occurrence {occurrences[0]} of {name} was read, of {len(occurrences)}.")
    # In the version that the file has: converting would be one more way to lose a corner.
    ids = entry.get(name, occurrences[0], autoconvert=False, lazy=True)
    room = [MOST_NUMBERS]
    items = [
        {key: _plain(getattr(item, key), room) for key in _FIELDS if hasattr(item, key)}
        for item in getattr(ids, _ARRAYS[name])
    ]
    circuits: Node = {"circuit": [{}] * len(ids.circuit)} if name == "pf_active" else {}
    return {_ARRAYS[name]: items} | circuits if items else {}


def _plain(node: Any, room: list[int]) -> Any:
    """Dicts, lists, floats and text. `room` counts down what may still be read."""
    kind = node.metadata.data_type.name
    if kind == "STRUCT_ARRAY" and not hasattr(node, "resize"):
        kind = "STRUCTURE"  # an array's items share its metadata
    room[0] -= 1 if kind in ("STRUCTURE", "STRUCT_ARRAY") else np.size(node.value)
    if room[0] < 0:
        raise CoaxindError(f"The machine is over the limit of {MOST_NUMBERS:,} numbers.")
    if kind == "STRUCT_ARRAY":
        return [_plain(item, room) for item in node]
    if kind != "STRUCTURE":
        return node.value if kind == "STR" else np.asarray(node.value, float).tolist()
    names = [child.name for child in node.metadata if "_error_" not in child.name]
    return {name: _plain(getattr(node, name), room) for name in names}
