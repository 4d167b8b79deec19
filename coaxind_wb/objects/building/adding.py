"""Put the bodies that a user chose, and their circuits, into an analysis."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import coaxind as ci
from coaxind.checks import finite

from ..base import DocumentObject, is_a
from ..circuit import PARALLEL, SERIES, make_circuit
from ..coil import Coil, follow_coil
from ..conductor import make_conductor
from ..kinds import LEFT_OUT
from ..preferences import preference
from ..references import Reference, references
from ..solution import circuits_of
from .selection import Chosen, is_stray, with_lines_joined

Turns = float | Iterable[float]


def chosen_bodies(objects: Any, turns: Turns) -> tuple[list[Chosen], list[Reference]]:
    """Each body with its turns, and those among them that only came along in a container."""
    pair = isinstance(objects, tuple) and len(objects) == 2 and isinstance(objects[1], str)
    several = isinstance(objects, Iterable) and not isinstance(objects, str) and not pair
    listed = list(objects) if several else [objects]
    if not listed:
        raise ci.CoaxindError("There is nothing to analyse. Select at least one solid.")
    each = isinstance(turns, Iterable) and not isinstance(turns, str)
    numbers = list(turns) if each else [turns] * len(listed)  # type: ignore[arg-type]
    if len(numbers) != len(listed):
        raise ci.CoaxindError(
            f"There are {len(listed)} objects and {len(numbers)} numbers of turns. "
            "Give one number for all, or one for each object."
        )
    chosen, strays = [], []
    for given, number in zip(listed, numbers, strict=True):
        for reference in references(given):
            chosen.append((reference, finite(number, f'The turns of "{reference.name}"')))
            whole = (
                given[0].getSubObject(given[1], retType=1) if isinstance(given, tuple) else given
            )
            if reference.target is not whole and is_stray(reference):
                strays.append(reference)
    return chosen, strays


def put_bodies(
    analysis: DocumentObject,
    chosen: Sequence[Chosen],
    angle: float | None,
    strays: Sequence[Reference] = (),
) -> list[DocumentObject]:
    for reference, _ in chosen:
        if reference.obj.Document is not analysis.Document:
            raise ci.CoaxindError(
                f'"{reference.name}" is in another document. Bring it into this one with a link.'
            )
    chosen = with_lines_joined(chosen)
    added = []
    labelled = len(chosen) + len(analysis.Annotations) <= preference("MostLabels")
    for reference, turns in chosen:
        conductor = make_conductor(analysis.Document, reference)
        conductor.Turns, conductor.Annotation.Visibility = turns, labelled
        if reference in strays:
            conductor.Kind = LEFT_OUT
        if reference.target and is_a(coil := reference.target.getLinkedObject(), Coil):
            follow_coil(conductor, coil)
            conductor.Reversed = turns < 0
        elif angle is not None:
            conductor.SectionAngle = finite(angle, "The section angle")
            conductor.UseSectionAngle = True
        added.append(conductor)
    analysis.Group += added
    return added


def put_circuit(
    analysis: DocumentObject, group: ci.Group, known: Mapping[str, DocumentObject]
) -> DocumentObject:
    existing = (circuit for circuit in circuits_of(analysis) if circuit.Label == group.name)
    circuit = next(existing, None) or make_circuit(analysis, group.name)
    circuit.Connection, circuit.Closed = PARALLEL if group.parallel else SERIES, group.closed
    signs = dict(zip(group.members, group.signs, strict=True))
    for name, conductor in known.items():
        if name in signs:
            conductor.Circuit, conductor.Reversed = circuit, signs[name] < 0
        elif conductor.Circuit is circuit:
            conductor.Circuit, conductor.Reversed = None, False
    return circuit
