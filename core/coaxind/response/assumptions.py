"""What a solution of induced currents refuses, and what it assumes and must say."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..constants import Array
from ..errors import CoaxindError, quoted
from ..geometry.overlap import overlapping
from ..parts.currents import Currents, conductor_currents
from ..parts.parts import Parts, can_saturate
from ..parts.resistance import reaches_axis, resistance, series_parts
from .network import unknown_resistance_error


def has_eddies(model: Parts) -> bool:
    return any(c.solid for c in model.conductors) or any(c.resistivity for c in model.cores)


def check_resistances(model: Parts) -> None:
    """Refuse, before any long work, a model with a conductor of unknown resistance."""
    if unknown := [body.name for body in model.conductors if resistance(body) is None]:
        raise unknown_resistance_error(unknown)


def check_groups(model: Parts) -> None:
    on_axis = {each.name for each in model.conductors if each.solid and reaches_axis(each)}
    for group in model.groups:
        for member in on_axis.intersection(group.members):
            raise CoaxindError(
                f'"{member}" is solid and reaches the axis, so it is always closed and has no '
                f'terminals. Take it out of group "{group.name}", or give it a bore.'
            )


def operating_point(model: Parts, currents: Currents | None) -> Array | None:
    """The amperes in each conductor about which cores that saturate are taken as linear."""
    if currents is None:
        return None
    amperes = conductor_currents(model, currents)
    return amperes if can_saturate(model) else None


def saturation_notes(model: Parts, amperes: Array | None) -> Iterator[str]:
    if cores := [core.name for core in model.cores if core.saturates]:
        point = "no current" if amperes is None or not amperes.any() else "the given currents"
        yield (
            f"The B-H curve of {quoted(cores, 3)} is taken as linear about its operating point, "
            f"at {point}. The result holds for signals too small to change its permeability."
        )


def solid_notes(model: Parts) -> Iterator[str]:
    """Of solids with leads, with several turns in one section, or that overlap."""
    for body in model.conductors:
        if not body.solid:
            continue
        if body.path:
            rings = zip(body.section_turns, body.sections, strict=True)
            around = 2 * np.pi * sum(abs(n) * section.centroid[0] for n, section in rings)
            if (beyond := body.path.length / around - 1) > 0.02:
                yield (
                    f'The leads and pitch of "{body.name}" add {beyond:.0%} to the length of its '
                    "turns. That part has its resistance to direct current, with no skin effect."
                )
        elif (most := max(abs(turns) for turns, _ in series_parts(body))) > 1 + 1e-9:
            yield (
                f'"{body.name}" is solid and has {most:g} turns in one section. It is taken as '
                "one massive turn behind a transformer. Make it a winding, or give each turn "
                "its own section."
            )
    owners = [body for body in model.conductors for _ in body.sections]
    if any(body.solid for body in model.conductors) and len(owners) > 1:
        for i, j in overlapping([s for body in model.conductors for s in body.sections]).tolist():
            if owners[i].solid or owners[j].solid:
                yield (
                    f'"{owners[i].name}" and "{owners[j].name}" overlap, and where they do, each '
                    "conducts as if the other were not there. Check that this is meant."
                )
                return


def open_solid_note(
    names: list[str], to_close: str = "mark it closed", to_keep: str = "name it among the ports"
) -> str:
    return (
        f"The solid {quoted(names, 3)} is a port that nothing drives, so it is taken as cut open, "
        "with no current around it; a transient closes it. If it is a whole ring or disc, "
        f"{to_close}. If it is meant to be open, {to_keep}."
    )
