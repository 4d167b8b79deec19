"""One saturating winding for SPICE and Modelica: v = R i + dψ/dt, with i looked up from ψ."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicHermiteSpline

from ....constants import VERSION, Array
from ....errors import CoaxindError
from ....output.atomic import write_text
from ....output.notes import comment_lines, warn
from ....output.safe_names import identifiers, listed
from ....parts.parts import Parts
from ....parts.resistance import combined, resistance
from ....response.loops import terminals
from .. import modelica, spice
from ..symbols import write_symbols
from .table import Request, WindingTable, interpolation_error

_CHORD_ERROR = 5e-5  # of the current, where the solver joins the table's points by lines
_FAR = 1e3  # times the table's span: SPICE holds a table's ends, so its last lines reach this far


@dataclass(frozen=True)
class Winding:
    """flux [Wb-turns] counts from that at no current, and rises with `current` [A]."""

    name: str
    resistance: float
    flux: Array
    current: Array
    summary: str


def check_one_winding(model: Parts, ports: Sequence[str], request: Request) -> None:
    """Refuse or warn of what one table of flux cannot hold."""
    if request.moved is not None or request.shifts is not None:
        raise CoaxindError("A circuit has no position. For the table over shifts, export arrays.")
    windings = [
        group.name
        for group in terminals(model)
        if group.name in ports or not all(model[name].solid for name in group.members)
    ]
    if len(windings) > 1 and request.winding is None:
        raise CoaxindError(
            f"A core saturates, and a table of flux holds one winding, not {listed(windings)}. "
            f'Choose one, with the others open: winding="{windings[0]}", or --winding in the '
            "shell. Or give the operating currents (currents=, --current), for a linear circuit of "
            "all of them that holds for small signals."
        )
    eddying = [body.name for body in model.conductors if body.solid or body.strand_diameter]
    if eddying := eddying + [core.name for core in model.cores if core.resistivity]:
        warn(
            f"A table of flux is for slow changes: it leaves out the eddy currents in "
            f"{listed(eddying)}. Operating currents give a linear circuit that has them."
        )


def as_winding(model: Parts, table: WindingTable) -> Winding:
    values = table.values
    amperes, flux, slopes = values.currents, values.flux[0], values.inductance[0]
    if len(amperes) < 2 or not amperes[0] <= 0 <= amperes[-1] or np.diff(flux).min() <= 0:
        raise CoaxindError(
            "A circuit needs a table whose currents span 0, far enough apart for the flux to rise. "
            "Give such currents, or leave their choice to CoaxInd."
        )
    if (between := interpolation_error(amperes, flux, slopes)) > 3 * table.tolerance:
        warn(
            f"Between the table's currents, the flux is good to about {between:.1g} and not "
            f"{table.tolerance:g}. Give more currents."
        )
    # A slope of over three times a neighbouring chord's would let the cubic turn back.
    chords = np.diff(flux) / np.diff(amperes)
    slopes = np.minimum(slopes, 3 * np.minimum(np.r_[chords, np.inf], np.r_[np.inf, chords]))
    cubic = CubicHermiteSpline(amperes, flux, slopes)
    current = _for_chords(cubic, np.union1d(amperes, 0))
    beyond = _FAR * np.ptp(amperes) * np.array([-1, 1])
    ends = flux[[0, -1]] + slopes[[0, -1]] * beyond
    group = next(group for group in terminals(model) if group.name == table.winding)
    ohms = combined([resistance(model[name]) for name in group.members], parallel=False)
    assert ohms is not None
    return Winding(
        table.winding,
        ohms,
        np.r_[ends[0], cubic(current), ends[1]] - cubic(0),
        np.r_[amperes[0] + beyond[0], current, amperes[-1] + beyond[1]],
        f"Written by CoaxInd {VERSION} to tolerance {table.tolerance:g}. SI units; flux to "
        f"{values.error:.1g} at {len(amperes)} currents from {amperes[0]:.4g} to {amperes[-1]:.4g} "
        f"A, with cubics between them to about {between:.1g}, and the last inductance beyond. "
        "There is no hysteresis.",
    )


def _for_chords(cubic: CubicHermiteSpline, currents: Array) -> Array:
    """Halve the intervals until straight lines follow the cubic."""
    floor = np.abs(currents[currents != 0]).min()
    for _ in range(12):
        middle, flux = (currents[:-1] + currents[1:]) / 2, cubic(currents)
        astray = np.abs(np.interp(cubic(middle), flux, currents) - middle)
        coarse = astray > _CHORD_ERROR * np.maximum(np.abs(middle), floor)
        if not coarse.any():
            break
        currents = np.union1d(currents, middle[coarse])
    return currents


def write_spice(
    winding: Winding, path: Path, notes: list[str], bench: bool = False, symbols: bool = True
) -> None:
    title, [word] = spice.subcircuit_title(path), identifiers([winding.name], "coil")
    lines = list(_subcircuit(winding, title, word, notes))
    spice.write_netlist(path, lines, partial(_bench, winding, title, word) if bench else None)
    if symbols:
        write_symbols(path, title, [word])


def _subcircuit(winding: Winding, title: str, word: str, notes: list[str]) -> Iterator[str]:
    # Scaled to hundreds of volts, the flux stays far above the solver's absolute tolerances.
    farads = float(f"{winding.flux[-2] - winding.flux[1]:.0e}") / 1000
    inner = "inner" if winding.resistance else f"{word}_p"
    yield f"* {title}: a winding on a core that saturates"
    yield from comment_lines("*", [winding.summary, *notes])
    yield f"* V(flux) times {farads:g} is the flux linkage in Wb, less that at no current."
    yield from spice.name_comment(f"port 1: {word}_p {word}_n", winding.name)
    yield f".subckt {title} {word}_p {word}_n"
    if winding.resistance:
        yield f"R_{word} {word}_p inner {winding.resistance!r}"
    yield from (f"G_flux 0 flux {inner} {word}_n 1", f"C_flux flux 0 {farads:g}")
    yield f"R_flux flux 0 {1e12 / farads:g}"  # a path to ground, which drains it in 1e12 s
    yield f"G_{word} {inner} {word}_n TABLE {{V(flux)}} ="
    points = [
        f"({x:.12g},{y:.12g})" for x, y in zip(winding.flux / farads, winding.current, strict=True)
    ]
    yield from (f"+ {' '.join(points[n : n + 3])}" for n in range(0, len(points), 3))
    yield f".ends {title}"


def _bench(winding: Winding, title: str, word: str, source: Sequence[str]) -> Iterator[str]:
    """A step that takes the flux up to the knee, where the inductance has fallen to a fifth."""
    slopes = np.diff(winding.flux) / np.diff(winding.current)
    rising = np.flatnonzero(winding.current[:-1] >= 0)
    fallen = slopes[rising] < np.maximum.accumulate(slopes[rising]) / 5
    knee = min(rising[fallen.argmax() if fallen.any() else -1], len(slopes) - 1)
    lead = 0.0 if winding.resistance else 1.0
    ohms = winding.resistance + lead
    volts = float(f"{2 * ohms * winding.current[knee]:.0e}") or 1.0
    stop = float(f"{1.5 * winding.flux[knee] / volts:.1e}") or 1.0
    final = solve_ivp(
        lambda _, flux: volts - ohms * np.interp(flux, winding.flux, winding.current),
        (0, stop),
        [0.0],
        rtol=1e-9,
        atol=1e-12 * volts * stop,
    ).y[0, -1]
    amperes = np.interp(final, winding.flux, winding.current)
    yield f"* Test bench for {title}: {volts:g} V drive it into saturation"
    yield f"* At {stop:g} s the exact I(V_{word}) is {amperes:.6e} A."
    yield from source
    yield from (f"VSTEP drive 0 DC {volts:g}", f"V_{word} drive {'lead' if lead else 'pin'} DC 0")
    yield from ["R_lead lead pin 1"] if lead else []
    yield from (f"X1 pin 0 {title}", f".tran {stop / 100:g} {stop:g} 0 {stop / 2000:g} uic")
    yield from (f".print tran I(V_{word})", ".end")


def write_modelica(winding: Winding, path: Path, notes: list[str]) -> None:
    def column(name: str, unit: str, values: Array) -> Iterator[str]:
        yield f'  constant Real {name}[{len(values)}](each unit = "{unit}") = {{'
        rows = (", ".join(map(repr, values[n : n + 4].tolist())) for n in range(0, len(values), 4))
        yield ",\n".join(f"    {row}" for row in rows) + "};"

    body = [
        '  Real psi(unit = "Wb", start = 0, fixed = true) "Flux linkage, less that at no current";',
        f'  constant Real R(unit = "Ohm") = {winding.resistance!r};',
        *column("flux", "Wb", winding.flux),
        *column("current", "A", winding.current),
        "equation",
        "  v[1] = R * i[1] + der(psi);",
        "  // Straight lines between the points, in a form that a tool can differentiate.",
        "  i[1] = current[1] + sum((current[k + 1] - current[k])",
        "    * min(max((psi - flux[k]) / (flux[k + 1] - flux[k]), 0), 1)",
        f"    for k in 1:{len(winding.flux) - 1});",
    ]
    about = "A winding on a core that saturates"
    write_text(
        path, modelica.with_pins(path, about, [winding.name], [winding.summary, *notes], body)
    )
