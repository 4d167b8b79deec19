"""The inductances of profiles, with curves cut finely enough and their error counted in."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

import coaxind as ci
from coaxind.constants import Array, Progress
from coaxind.geometry.section import SheetSection
from coaxind.inductance import Inductance
from coaxind.parts.parts import can_saturate
from coaxind.wound.matrix import THIN_WIRE_CAUSE, looser_tolerance, reachable_tolerance

from ...shapes.advice import Advice, Remedy
from ...shapes.profile import FINEST_LEVEL, Profile
from ..notes import noted, warn

# Halving the sides cuts the error about 16 times. Counting on 4 leaves room for a close neighbour.
_LEAST_GAIN = 4
_ROUNDING = 1e-11  # a relative error of the CAD geometry below this is only rounding
# Cores and solids are meshed. The mesh follows many short sides as one curve, but a few it takes
# corner by corner, which is slower and moves the eddy currents.
_MESHED_LEVEL = 5
_TIGHTEST_WITH_CORES = 1e-6
# Warnings of the core that an analysis drops. It words its own for a missed tolerance, since the
# core was asked for a tighter one. And only its matrix takes the current in solids as uniform: the
# studies and exports that repeat its warnings do not.
# tests/workbench/test_told_once.py holds these words to those of the core.
_TOLD_OTHERWISE = (
    "out of reach",
    "short of the tolerance",
    "takes the current in solid conductors",
)
_NO_MATRIX = Inductance((), 1e-4, np.zeros((0, 0)), np.zeros((0, 0), np.uint8))  # of magnets alone


class _Pass(NamedTuple):
    model: ci.Model
    inputs: object
    result: Inductance
    notes: list[str]


@dataclass(frozen=True)
class Refined:
    """`of_sections` is the polygons' matrix; `result` adds the error of taking those for bodies.

    `coarser` is the `model` with half as many sides on its curves.
    """

    model: ci.Model
    coarser: ci.Model
    of_sections: Inductance
    result: Inductance
    worst_error: float
    passes: list[_Pass]


def refine(
    first: ci.Model,
    profiles: Sequence[Profile],
    currents: tuple[float, ...],
    tolerance: float,
    earlier: Refined | None,
    progress: Progress,
) -> Refined:
    """Double the sides of curved bodies until the matrix stops moving.

    `first` has a body for each profile. Every call starts from the same levels, so the sections
    depend on the document alone; `earlier` only saves work.
    """
    passes: list[_Pass] = []
    rows = len(first.conductors)
    curved = np.array([profile.curved for profile in profiles])
    doubts = np.array([p.doubt if p.doubt > _ROUNDING else 0 for p in profiles])
    floor = min(tolerance, _TIGHTEST_WITH_CORES) if first.cores else 1e-10
    share = max(tolerance / 4, floor) if curved.any() or doubts.any() else tolerance
    operating = currents if can_saturate(first) else None

    def solved(levels: Array) -> _Pass:
        done = len(passes)
        start, span = (1 - 0.5**done, 0.5 ** (done + 1)) if curved.any() else (0, 1)
        model = ci.Model(map(_at_level, first.bodies, profiles, levels.tolist()), first.groups)
        inputs = magnetic_part(model), share, operating
        known = next(iter((earlier.passes[done:] if earlier else []) + passes[-1:]), None)
        if known and known.inputs == inputs:
            same = replace(known.result, conductors=model.conductors)
            passes.append(known._replace(model=model, result=same))
            return passes[-1]
        with noted() as notes:
            result = (
                _NO_MATRIX
                if not rows
                else model.inductance(
                    share,
                    operating,
                    reuse=known.result if known and not known.model.cores else None,
                    progress=lambda f: progress(start + span * f),
                )
            )
        passes.append(_Pass(model, inputs, result, notes))
        return passes[-1]

    # Sides shrink as the fourth root of the tolerance, so each factor 16 below 1e-4 spares a level.
    meshed = _MESHED_LEVEL - min(max(int(math.log2(1e-4 / tolerance) / 4), 0), 4)
    levels = np.array([meshed if getattr(b, "solid", True) else 1 for b in first.bodies])
    while True:
        coarse = solved(levels - 1) if curved.any() else None
        fine = solved(levels)
        size = _sizes(fine.result)
        bound = fine.result.error / size
        # A core's outline has a part in every entry.
        error = bound + doubts[:rows, None] + doubts[:rows] + doubts[rows:].sum()
        if coarse is None:
            break
        noise = bound + coarse.result.error / size
        change = np.abs(fine.result.matrix - coarse.result.matrix) / size
        affected = curved[:rows, None] | curved[:rows] | curved[rows:].any()
        error += np.where(affected, (change + noise) / (_LEAST_GAIN - 1), 0)
        # More sides cure nothing where the integration or the CAD geometry is what falls short.
        curable = ((error > tolerance) & (change > np.maximum(noise, tolerance / 10))).any(axis=1)
        finer = np.r_[curable, [curable.any()] * len(first.cores)].astype(bool)
        finer &= curved & (levels < FINEST_LEVEL)
        if not finer.any():
            break
        levels = levels + finer
    warn(*(note for note in fine.notes if not any(words in note for words in _TOLD_OTHERWISE)))
    result = fine.result.corrected(fine.result.matrix, error * size * (1 - 1e-6), tolerance)
    _warn_of_misses(result, error, fine.notes)
    worst = float(error.max(initial=0))
    return Refined(fine.model, (coarse or fine).model, fine.result, result, worst, passes)


def magnetic_part(model: ci.Model) -> object:
    """All that steady fields depend on, so that a new resistance or circuit solves nothing anew."""
    conductors = [
        (c.name, c.sections, c.turns, c.path, c.placement, c.solid) for c in model.conductors
    ]
    cores = [(c.name, c.sections, c.permeability, c.remanence, c.saturation) for c in model.cores]
    return conductors, cores


def _at_level(body: ci.Conductor | ci.Core, profile: Profile, level: int) -> ci.Conductor | ci.Core:
    if not profile.curved:
        return body
    pairs = zip(body.sections, profile.sections(level), strict=True)
    return replace(body, sections=tuple(a if isinstance(a, SheetSection) else b for a, b in pairs))


def _sizes(result: Inductance) -> Array:
    """What each entry's error is relative to: itself, or more where signed turns cancel."""
    # A result keeps that size to itself, but stores no error below 2⁻¹⁶ of tolerance × size. So an
    # error of 0 at a tolerance of 1 reads back as the size over 2¹⁶.
    floor = result.corrected(result.matrix, np.zeros_like(result.matrix), 1.0).error
    return np.asarray(np.maximum(floor * 2.0**16, 1e-290))


def with_looser_tolerance(text: str, error: float) -> Advice:
    """The warning of a relative `error`, with a tolerance that can be met as its cure."""
    enough = reachable_tolerance(error)
    cures = (
        [Remedy(f"Set the tolerance to {enough:g}", None, {"Tolerance": enough})] if enough else []
    )
    return Advice(text, *cures)


def _warn_of_misses(result: Inductance, error: Array, notes: Sequence[str]) -> None:
    row = {name: number for number, name in enumerate(result.names)}
    misses = [(a, b, float(error[row[a], row[b]])) for a, b, _ in result.misses]
    if not misses:
        return
    first, second, worst = max(misses, key=lambda miss: miss[2])
    entry = f'L of "{first}"' if first == second else f'M of "{first}" with "{second}"'
    others = f", and {len(misses) - 1} more entries miss it too" * (len(misses) > 1)
    if causes := [note.rpartition("). ")[2] for note in notes if "entries; the worst" in note]:
        # The tolerance that the core names leaves out the error of the CAD geometry.
        cure = re.sub(r"Ask for a tolerance of \S+$", looser_tolerance(worst), causes[0])
    elif any(result.conductors[row[name]].path for name in (first, second)):
        cure = f"{THIN_WIRE_CAUSE} {looser_tolerance(worst)}"
    else:
        cure = "Ask for less, or remodel bodies that are inexact, misaligned or extremely thin."
    digit = 10.0 ** math.floor(math.log10(worst) - 1)
    shown = math.ceil(worst / digit) * digit  # up, or a near miss would read as the tolerance
    miss = f"The tolerance {result.tolerance:g} is out of reach: {entry} is good to {shown:.2g}"
    warn(with_looser_tolerance(f"{miss}{others}. {cure}", worst))
