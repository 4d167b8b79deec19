"""Compute what the report needs, and put its page together."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from ...checks import checked_tolerance
from ...constants import SOLID_TOLERANCE, VERSION, Progress
from ...errors import CoaxindError
from ...inductance import Inductance
from ...output.atomic import check_writable, write_text
from ...output.notes import noted
from ...parts.currents import Currents, conductor_currents
from ...parts.parts import Parts
from ...response.model_network import connected
from ...wound.assumptions import assumptions
from .inputs import drawings, inputs
from .markup import Html, bullets, joined, tag
from .matrices import matrices, steady_state
from .studies import Chapter, chapter_of, content
from .style import STYLE

# Should a name ever get past the escaping, the browser would still run and fetch nothing.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def write_report(
    model: Any,
    path: Path,
    tolerance: float,
    *,
    studies: Mapping[str, Any] | None = None,
    currents: Currents | None = None,
    frequencies: ArrayLike | None = None,
    frequency: float | None = None,
    ports: Sequence[str] | None = None,
    solid_tolerance: float | None = SOLID_TOLERANCE,
    notes: Iterable[str] = (),
    title: str | None = None,
    matrix: Inductance | None = None,
    progress: Progress | None = None,
) -> None:
    """See `Model.export`. `model` is a `Model`, whose methods choose the solver.

    `matrix` takes the place of the model's own, for a caller that knows of a wider error.
    """
    check_writable(path)
    tolerance, chapters = checked_tolerance(tolerance), _chapters(studies)
    amperes = conductor_currents(model, {} if currents is None else currents)
    point = None if currents is None else amperes
    frequencies = frequency if frequencies is None else frequencies
    sections: list[tuple[str, Html]] = []

    def report(done: float = 0.0) -> None:
        if progress:
            progress(min(len(sections) / (len(chapters) + 4), 1.0))

    def add(heading: str, pieces: Iterable[Html]) -> None:
        made = []
        for piece in pieces:
            made.append(piece)
            report()
        sections.append((heading, joined(made)))

    with noted(notes) as warned:
        add("Drawing", drawings(model))
        add("Inputs", inputs(model))
        if model.conductors:
            if matrix and matrix.misses:  # the model's own would warn for itself
                warned.append(_miss(matrix))
            matrix = matrix or model.inductance(tolerance, point, progress=report)
            circuits = connected(model, matrix) if model.groups else None
            add("Inductances", matrices(matrix, circuits))
        if amperes.any() or any(any(core.remanence) for core in model.cores):
            add("Steady currents", steady_state(model, amperes, tolerance, report))
        if frequencies is not None:
            response = model.frequency_response(
                frequencies,
                ports,
                tolerance=tolerance,
                solid_tolerance=solid_tolerance,
                progress=report,
                currents=point,
            )
            chapters.insert(0, ("Impedance", chapter_of(response, "Impedance")))
        for heading, chapter in chapters:
            add(heading, content(chapter, heading))
    of_studies = [
        f"{h}: {note}" for h, each in chapters for note in each.notes if note not in warned
    ]
    assumed = bullets(_assumptions(model), "assumed")
    told = bullets([*warned, *of_studies]) or tag("p", "Nothing was warned of.")
    sections.insert(0, ("Warnings and assumptions", joined([told, assumed])))
    write_text(path, ["<!DOCTYPE html>", _page(title or path.stem, tolerance, sections)])


def _chapters(studies: Any) -> list[tuple[str, Chapter]]:
    if studies is not None and not isinstance(studies, Mapping):
        raise CoaxindError(
            f'Give the studies by their titles, as in {{"Pulse": pulse}}, not {studies!r:.60}.'
        )
    return [(str(name), chapter_of(each, name)) for name, each in (studies or {}).items()]


def _miss(matrix: Inductance) -> str:
    first, second, error = max(matrix.misses, key=lambda miss: miss[2])
    return (
        f"The matrix misses the tolerance in {len(matrix.misses)} of its entries. The worst, of "
        f'"{first}" with "{second}", may be off by {error:.2g} of itself.'
    )


def _assumptions(model: Parts) -> Iterator[str]:
    yield "Fields are quasi-static: there is no capacitance between turns, and nothing radiates."
    others = (
        "Only the cores are magnetic, with no hysteresis" if model.cores else "Nothing is magnetic"
    )
    yield f"{others}. The space around the bodies is empty, and has no bound."
    if any(not each.solid for each in model.conductors):
        yield "A winding's current is spread evenly over its section."
    if any(not (each.solid or each.strand_diameter) for each in model.conductors):
        yield "A winding with no strand diameter has the same resistance at every frequency."
    if any(not each.path for each in model.conductors):
        yield "Turns are closed rings with no pitch and no leads, unless a wire's path is given."
    yield "Positive turns and currents run anticlockwise, seen from a body's +z."
    yield from assumptions(model.conductors)


def _page(title: str, tolerance: float, sections: list[tuple[str, Html]]) -> Html:
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", **{"http-equiv": "Content-Security-Policy"}, content=_POLICY),
        Html('<meta name="viewport" content="width=device-width, initial-scale=1">'),
        tag("title", title),
        tag("style", Html(STYLE)),
    )
    made = f"Computed by CoaxInd {VERSION} on {date.today()}, to a tolerance of {tolerance:g}."
    links = (tag("a", text, href=f"#part-{n}") for n, (text, _) in enumerate(sections))
    top = tag(
        "header", tag("h1", title), tag("p", made), tag("nav", *(Html(f"{a} ") for a in links))
    )
    parts = (
        tag("section", tag("h2", text), body, id=f"part-{n}")
        for n, (text, body) in enumerate(sections)
    )
    return tag("html", head, tag("body", top, *parts), lang="en")
