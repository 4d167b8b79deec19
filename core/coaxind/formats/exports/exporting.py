"""Choose the format by the suffix, compute what it needs, and refuse what it cannot hold."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from ...constants import SOLID_TOLERANCE, Progress
from ...errors import CoaxindError
from ...inductance import Inductance, warn_of_overlaps
from ...output.atomic import FilePath, check_writable, checked_path
from ...output.notes import carried_notes, noted, warn
from ...output.safe_names import listed
from ...parts.axes import about_z
from ...parts.currents import Currents
from ...parts.parts import Parts, can_saturate
from ...parts.resistance import resistance as resistance_of
from ...response.loops import checked_ports
from ...response.model_network import Network, network
from ...wound.assumptions import assumptions
from ...wound.matrix import wound_matrix
from ..femm.writer import write_femm
from ..placeholders import with_missing_resistances
from ..report.page import write_report
from ..suffixes import EXPORT_FORMATS
from . import imas_writer, matrices, modelica, spice, touchstone
from .saturating import circuits
from .saturating.table import Request, winding_table

_SPICE = (".cir", ".lib", ".sub")
_CIRCUITS = (*_SPICE, ".mo", ".snp")
_ARRAYS = (".csv", ".xlsx", ".npz", ".mat", ".json")
_OF_TABLES = ("winding", "table_currents", "moved", "shifts")
# Each suffix's writer, and the options that not every format takes.
_WRITERS: dict[str, tuple[Callable[..., None], tuple[str, ...]]] = {
    **dict.fromkeys(_SPICE, (spice.write_spice, ("modes", "bench", "symbols", *_OF_TABLES))),
    ".mo": (modelica.write_modelica, ("modes", *_OF_TABLES)),
    ".snp": (touchstone.write_touchstone, ("frequencies",)),
    ".imas.json": (imas_writer.write_imas, ("imas_version",)),
    ".fem": (write_femm, ()),
    ".html": (write_report, ("studies", "frequencies")),
    ".csv": (matrices.write_matrix_csv, ("table", *_OF_TABLES)),
    ".xlsx": (matrices.write_workbook, _OF_TABLES),
    ".npz": (matrices.write_npz, _OF_TABLES),
    ".mat": (matrices.write_mat, _OF_TABLES),
    ".json": (matrices.write_json, _OF_TABLES),
}
_OF_ONE_WINDING: dict[str, Callable[..., None]] = {
    **dict.fromkeys(_SPICE, circuits.write_spice),
    ".mo": circuits.write_modelica,
}


def export_model(
    model: Parts,
    path: FilePath,
    tolerance: float,
    *,
    resistance: float | None = None,
    resistivity: float | None = None,
    ports: Sequence[str] | None = None,
    frequency: float | None = None,
    solid_tolerance: float | None = SOLID_TOLERANCE,
    currents: Currents | None = None,
    reuse: Network | Inductance | None = None,
    progress: Progress | None = None,
    notes: Iterable[str] = (),
    **options: Any,
) -> None:
    """See `Model.export`. `options` are those that only some formats take."""
    path = checked_path(path)
    kind = _kind(path)
    write, own_options = _WRITERS[kind]
    for option in options:
        if option not in own_options:
            raise CoaxindError(_misplaced(option, path))
    matrices.check_table(table := options.get("table", "L"))
    check_writable(path)
    model, assumed = _with_assumed_resistances(model, resistance, resistivity)
    given = [notes] if isinstance(notes, str) else map(str, notes)
    earlier = [*model.notes, *carried_notes(), *given, *assumed]
    if kind not in (".fem", ".html"):
        earlier += assumptions(model.conductors)
    settings: dict[str, Any] = {"ports": ports, "frequency": frequency, "currents": currents}
    if kind == ".html":
        settings |= {"solid_tolerance": solid_tolerance, "progress": progress}
        write(model, path, tolerance, notes=earlier, **settings, **options)
        return
    request = Request(**{name: options.pop(name) for name in _OF_TABLES if name in options})
    saturates = can_saturate(model)
    with noted(earlier) as kept:
        if kind == ".fem":
            write(model, path, kept, **settings)
            return
        if kind in _CIRCUITS or table in matrices.STATE_SPACE:
            _check_resistances(model, path)
        if kind in _OF_ONE_WINDING and (request or (saturates and currents is None)):
            if currents is not None or "modes" in options:
                raise CoaxindError(
                    "Operating currents and modes belong to a linear circuit, and this one would "
                    "be a table of flux. Give either the currents or the table's options."
                )
            names = checked_ports(model, ports)
            circuits.check_one_winding(model, names, request)
            found = winding_table(model, names, request, tolerance, False, progress)
            _OF_ONE_WINDING[kind](circuits.as_winding(model, found), path, kept, **options)
            return
        if kind in _ARRAYS:
            names = checked_ports(model, ports)
            if kind == ".csv" and table in matrices.FLUX_TABLES:
                matrices.check_forces(table, request)
                # Forces need a finer mesh than the flux does, and its slope gains from that too.
                found = winding_table(model, names, request, tolerance, table != "flux", progress)
                _warn_of_uniform_currents(model, path)
                warn_of_overlaps(wound_matrix(model.conductors, tolerance))
                matrices.write_flux_csv(found, path, kept, table)
                return
            if kind == ".csv":
                if request:
                    raise CoaxindError('A .csv file holds one table. Add table="flux" or "force".')
            elif request or (saturates and _has_table(model, names)):
                options["flux"] = winding_table(model, names, request, tolerance, True, progress)
            else:
                options["flux"] = None
        elif kind == ".snp":
            options["frequencies"] = touchstone.sweep(options.get("frequencies"), frequency)
            settings["frequency"] = frequency or float(options["frequencies"][-1]) or None
        elif kind == ".imas.json":
            model = about_z(model, "An IMAS file")
            # Loops of uniform current converge too slowly for the default of a circuit.
            options["loop_tolerance"] = max(solid_tolerance or 0.0, 1e-2)
            options |= {"currents": currents, "progress": progress}
        if _of_unknown_resistance(model) or (kind == ".csv" and table not in matrices.STATE_SPACE):
            solid_tolerance, settings["frequency"] = None, None
            _warn_of_uniform_currents(model, path)
        loops = network(
            model,
            tolerance,
            solid_tolerance=solid_tolerance,
            reuse=reuse,
            progress=progress,
            **settings,
        )
        _check_network(loops, needs_pins=kind in _CIRCUITS)
        kept += [note for note in loops.notes if note not in kept]
        write(loops, path, kept, **options)


def _of_unknown_resistance(model: Parts) -> list[str]:
    return [each.name for each in model.conductors if resistance_of(each) is None]


def _check_resistances(model: Parts, path: Path) -> None:
    if unknown := _of_unknown_resistance(model):
        raise CoaxindError(
            f'"{path.name}" needs every resistance, and that of {listed(unknown, 30)} is not '
            "known. Give each a resistance, or a resistivity (and a thickness, for a sheet). For "
            "all that lack both, export takes resistivity=1.7e-8, or resistance=0 for "
            "superconductors; in the shell, --resistivity or --resistance."
        )


def _has_table(model: Parts, ports: Sequence[str]) -> bool:
    """Whether the first port's current says where every ampere flows."""
    return bool(ports) and not any(g.parallel and g.name == ports[0] for g in model.groups)


def _warn_of_uniform_currents(model: Parts, path: Path) -> None:
    if solids := [conductor.name for conductor in model.conductors if conductor.solid]:
        warn(
            f'"{path.name}" takes the current in {listed(solids)} as uniform. For eddy currents, '
            "give every resistance and export a circuit or a state space."
        )


def _check_network(loops: Network, needs_pins: bool) -> None:
    if needs_pins and not loops.ports:
        raise CoaxindError("Every conductor is closed, so a circuit has no pins. Make one a port.")
    try:
        loops.check_positive_definite()
    except CoaxindError as error:
        if not loops.unknown_resistance:
            raise
        warn(str(error))  # the inductances alone are well defined, and make no circuit yet
    warn_of_overlaps(loops)  # type: ignore[arg-type]  # it needs only .overlaps


def _kind(path: Path) -> str:
    name = re.sub(r"\.s\d+p$", ".snp", path.name.lower())
    for suffix in _WRITERS:
        if name.endswith(suffix):
            return suffix
    known = ", ".join(suffix for suffixes in EXPORT_FORMATS.values() for suffix in suffixes)
    raise CoaxindError(f'"{path.name}" names no export format. End it in one of {known}.')


def _misplaced(option: str, path: Path) -> str:
    suffixes = [suffix for suffix, (_, own) in _WRITERS.items() if option in own]
    return f'"{option}" is an option of {", ".join(suffixes)}, not of "{path.name}". Drop it.'


def _with_assumed_resistances(
    model: Parts, resistance: float | None, resistivity: float | None
) -> tuple[Parts, list[str]]:
    """The model with its unknown resistances filled in, and a note of which those were."""
    if resistance is not None and resistivity is not None:
        raise CoaxindError("Give a resistance or a resistivity for the unknown ones, not both.")
    if resistance is None and resistivity is None:
        return model, []
    completed = with_missing_resistances(model, resistance, resistivity)
    pairs = zip(model.conductors, completed.conductors, strict=True)
    changed = [old.name for old, new in pairs if old is not new]
    value = (
        f"resistance of {resistance} ohm"
        if resistivity is None
        else f"resistivity of {resistivity} ohm m"
    )
    return completed, [f"A {value} was assumed for {listed(changed)}."] if changed else []
