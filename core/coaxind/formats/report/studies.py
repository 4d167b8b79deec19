"""A chapter of the report for each study: its settings, figures, plots, table and warnings."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from ... import plots
from ...circuit import DecayModes, FrequencyResponse, Transient
from ...design.optimize import Design
from ...design.position_sweep import Sweep
from ...design.scan import Scan
from ...errors import CoaxindError
from ...meander import Channels
from ...output.safe_names import identifiers
from ...output.table_writer import write_table
from .files import attached, picture
from .markup import Html, number, table, wide_table

_MOST_ROWS, _MOST_COLUMNS, _MOST_ATTACHED = 45, 22, 500_000


@dataclass(frozen=True)
class Chapter:
    """`facts` are small tables by their captions. `plots` make a figure each, by their titles."""

    facts: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    plots: Mapping[str, Callable[[], Any]] = field(default_factory=dict)
    header: Sequence[str] = ()
    rows: Any = ()
    notes: Sequence[str] = ()


def chapter_of(result: Any, title: str) -> Chapter:
    """For any result of the core, or a matplotlib figure."""
    if isinstance(result, Chapter):
        return result
    if hasattr(result, "savefig"):
        return Chapter(plots={title: lambda: result})
    if isinstance(result, Design):
        best = {**result.parameters, "Objective": result.value, **result.constraints}
        drawn = {"The points that were tried": partial(plots.plot_scan, result)}
        return Chapter({"The best point": best}, drawn, *result.tried.table(), result.notes)
    if isinstance(result, DecayModes):
        times = [[mode, time] for mode, time in enumerate(result.times, 1)]
        drawn = {"The slowest mode": partial(plots.plot_current_density, result, 0)}
        chapter = Chapter({}, drawn, ["Mode", "Decay time [s]"], times)
    else:
        chapter = Chapter({}, _plots(result, title), *result.table())
    facts = {f"Heat in {name} [J]": value for name, value in getattr(result, "heat", {}).items()}
    if isinstance(result, FrequencyResponse) and result.ports:
        facts["Losses and fields are for"] = f"a peak of 1 A in {result.ports[0]}"
    if error := getattr(result, "solid_error", 0):
        facts["Estimated relative error of the eddy currents"] = number(error, 2)
    return replace(
        chapter,
        facts={"Circuit": getattr(result, "inputs", {}), "Results": facts},
        notes=getattr(result, "notes", ()),
    )


def _plots(result: Any, title: str) -> dict[str, Callable[[], Any]]:
    known: list[tuple[type, str, Callable[..., Any]]] = [
        (FrequencyResponse, "The impedance of the ports", plots.plot_impedance),
        (Transient, "The waveforms", plots.plot_waveforms),
        (Sweep, "The sweep", plots.plot_sweep),
        (Scan, "The scan", plots.plot_scan),
        (Channels, "The channels", plots.plot_channels),
    ]
    found = {name: partial(draw, result) for kind, name, draw in known if isinstance(result, kind)}
    if not found:
        raise CoaxindError(
            f'The study "{title}" cannot be {result!r:.60}. Give the result of frequency_response, '
            "transient, decay_modes, sweep, scan, optimize or channels, or a matplotlib figure."
        )
    if isinstance(result, Transient) and result.force:
        found["The motion"] = partial(plots.plot_motion, result)
    if isinstance(result, Transient) and result.temperature:
        found["The warming"] = partial(plots.plot_warming, result)
    if isinstance(result, FrequencyResponse) and result.ports and len(result.model.bodies) > 1:
        found["The losses"] = partial(plots.plot_response, result, "losses")
    return dict(found)


def content(chapter: Chapter, heading: str) -> Iterator[Html]:
    for caption, facts in chapter.facts.items():
        yield table(
            (), ([k, v if isinstance(v, str) else number(v)] for k, v in facts.items()), caption
        )
    for title, draw in chapter.plots.items():
        yield picture(title, draw)
    if not len(chapter.rows):
        return
    header, rows = list(chapter.header), np.asarray(chapter.rows, float)
    if len(rows) <= _MOST_ROWS and len(header) <= _MOST_COLUMNS:
        yield wide_table(header, rows.tolist())
    else:
        ends = (np.fmin.reduce(rows), np.fmax.reduce(rows), rows[-1])
        titles = ["", "Least", "Largest", "Last"]
        yield table(titles, zip(header, *ends, strict=True), f"Over its {len(rows):,} rows")
    if rows.size <= _MOST_ATTACHED:
        write = partial(write_table, header=header, rows=rows.tolist())
        yield attached(
            "The table, with every digit,", f"{identifiers([heading], 'table')[0]}.csv", write
        )
