"""One line that tells the user what a body was taken as."""

from __future__ import annotations

import numpy as np

import coaxind as ci
from coaxind.parts.wire_path import WirePath

from ...shapes.axis import MM, Axis, vector_text
from .. import magnetic
from ..base import DocumentObject
from ..quantities import number_text


def description(obj: DocumentObject, body: ci.Conductor | ci.Core, axis: Axis) -> str:
    """`axis` is the body's own. A plain ring on the common axis needs no words."""
    if isinstance(body, ci.Core):
        return _of_core(obj, body)
    words = _of_wire(body.path) if body.path else []
    if body.path or body.placement:
        sense = "anticlockwise" if sum(body.section_turns) > 0 else "clockwise"
        through = f" through {vector_text(axis.origin)} mm" if body.placement else ""
        words.append(f"current {sense} about {vector_text(axis.direction)}{through}")
    text = ", ".join(words)
    return text[:1].upper() + text[1:]


def _of_wire(path: WirePath) -> list[str]:
    r, z = np.transpose(path.points)
    width, height = (number_text(side / MM, 4) for side in path.sides)
    level = min(path.sides) / 10
    hand = []
    if np.ptp(z) < level:
        form = "loop" if np.ptp(r) < level else "flat spiral"
    elif np.abs(np.diff(z)).sum() > 1.5 * np.ptp(z):
        form = "layers"
    else:
        form = "helix" if np.ptp(r) < level else "cone"
        hand = ["right-handed" if (z[-1] > z[0]) != path.clockwise else "left-handed"]
    wire = f"{width} mm round" if path.wire_radius else f"{width} × {height} mm"
    leads = sum(map(bool, path.leads))
    return [
        f"{form} of {number_text(path.total_turns, 6)} turns",
        *hand,
        f"{number_text(path.length, 4)} m of {wire} {'tube' if path.bore else 'wire'}",
        ("no leads", "one lead", "two leads")[leads],
    ]


def _of_core(obj: DocumentObject, core: ci.Core) -> str:
    if isinstance(core.permeability, ci.BHCurve):
        words = [f"B-H curve to {number_text(core.permeability.b[-1], 3)} T"]
        words.append("so the analysis's matrix is the incremental one at its currents")
    else:
        words = [f"μr = {number_text(core.permeability)}"]
    if any(core.remanence):
        words.insert(0, f"Br = {number_text(float(np.hypot(*core.remanence)))} T")
    words.append(
        f"{number_text(core.resistivity, 3)} Ω·m" if core.resistivity else "no eddy currents"
    )
    listed = magnetic.listed(obj)
    return ", ".join(words) + (f". {listed.source}" if listed else "")
