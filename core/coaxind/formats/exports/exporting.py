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
from ...parts.parts import Parts
from ...parts.resistance import resistance as resistance_of
from ...response.model_network import Network, network
from ..femm.writer import write_femm
from ..placeholders import with_missing_resistances
from ..suffixes import EXPORT_FORMATS
from . import imas_writer, matrices, modelica, spice, touchstone

# Each suffix's writer, and the options that only it takes.
_WRITERS: dict[str, tuple[Callable[..., None], tuple[str, ...]]] = {
    **dict.fromkeys((".cir", ".lib", ".sub"), (spice.write_spice, ("modes", "bench", "symbols"))),
    ".mo": (modelica.write_modelica, ("modes",)),
    ".snp": (touchstone.write_touchstone, ("frequencies",)),
    ".imas.json": (imas_writer.write_imas, ("imas_version",)),
    ".fem": (write_femm, ()),
    ".csv": (matrices.write_matrix_csv, ("table",)),
    ".xlsx": (matrices.write_workbook, ()),
    ".npz": (matrices.write_npz, ()),
    ".mat": (matrices.write_mat, ()),
    ".json": (matrices.write_json, ()),
}
_CIRCUITS = (".cir", ".lib", ".sub", ".mo", ".snp")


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
    """`resistance` or `resistivity` serves the conductors that have neither.

    The file repeats the model's notes, `notes`, and every warning that is given on the way.
    """
    path = checked_path(path)
    kind = _kind(path)
    write, own_options = _WRITERS[kind]
    for option in options:
        if option not in own_options:
            raise CoaxindError(_misplaced(option, path))
    check_writable(path)
    model, assumed = _completed(model, resistance, resistivity)
    given = [notes] if isinstance(notes, str) else map(str, notes)
    earlier = [*model.notes, *carried_notes(), *given, *assumed]
    if kind == ".fem":
        with noted(earlier) as kept:
            write_femm(model, path, kept, ports, currents, frequency)
        return
    unknown = [c.name for c in model.conductors if resistance_of(c) is None]
    if unknown and (kind in _CIRCUITS or options.get("table") in matrices.STATE_SPACE):
        raise CoaxindError(
            f'"{path.name}" needs every resistance, and that of {listed(unknown, 30)} is not '
            "known. Give each a resistance, or a resistivity (and a thickness, for a sheet). For "
            "all that lack both, export takes resistivity=1.7e-8, or resistance=0 for "
            "superconductors; in the shell, --resistivity or --resistance."
        )
    if kind == ".snp":
        options["frequencies"] = touchstone.sweep(options.get("frequencies"), frequency)
        frequency = frequency or float(options["frequencies"][-1]) or None
    if kind == ".imas.json":
        model = about_z(model, "An IMAS file")
        # Loops of uniform current converge too slowly for the default of a circuit.
        options["loop_tolerance"] = max(solid_tolerance or 0.0, 1e-2)
    solids = [conductor.name for conductor in model.conductors if conductor.solid]
    uniform = unknown or (kind == ".csv" and options.get("table") not in matrices.STATE_SPACE)
    with noted(earlier) as kept:
        if solids and uniform:
            warn(
                f'"{path.name}" takes the current in {listed(solids)} as uniform. For eddy '
                "currents, give every resistance and export a circuit or a state space."
            )
        loops = network(
            model,
            tolerance,
            ports=ports,
            frequency=None if uniform else frequency,
            solid_tolerance=None if uniform else solid_tolerance,
            reuse=reuse,
            progress=progress,
        )
        if kind in _CIRCUITS and not loops.ports:
            raise CoaxindError(
                "Every conductor is closed, so a circuit has no pins. Make one a port."
            )
        try:
            loops.check_positive_definite()
        except CoaxindError as error:
            if not unknown:
                raise
            warn(str(error))  # the inductances alone are well defined, and make no circuit yet
        warn_of_overlaps(loops)  # type: ignore[arg-type]  # it needs only .overlaps
        kept += [note for note in loops.notes if note not in kept]
        write(loops, path, kept, **options)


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


def _completed(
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
