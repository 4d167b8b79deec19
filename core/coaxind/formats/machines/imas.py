"""Read `pf_active` and `pf_passive` of the IMAS data dictionary, versions 3 and 4, from JSON."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from ...errors import CoaxindError
from ...output.notes import warn
from ...output.safe_names import distinct, listed
from ...parts.conductor import Conductor
from ...parts.parts import Parts
from ..placeholders import NEVER_DECAY
from .imas_fields import Node, child, children, optional_number
from .imas_geometry import element_section, has_undefined_angles

_HIGHEST_RESISTIVITY = 1e-4  # Ω·m; graphite has a tenth of it


def machine_model(data: Node) -> Parts:
    """Coils as ports, then passive loops as closed conductors, each in the file's order."""
    entries = [
        (f"{ids}.{key}[{index}]", item, key == "loop")
        for ids, key in (("pf_active", "coil"), ("pf_passive", "loop"))
        for index, item in enumerate(children(child(data, ids), key))
    ]
    names = distinct([_given_name(item) or place for place, item, _ in entries])
    remarks: defaultdict[str, dict[str, None]] = defaultdict(dict)
    conductors = []
    for name, (place, item, passive) in zip(names, entries, strict=True):

        def remark(text: str, name: str = name) -> None:
            remarks[text][name] = None

        try:
            if conductor := _conductor(name, item, passive, remark):
                conductors.append(conductor)
        except CoaxindError as error:
            raise CoaxindError(f'"{name}" at {place}: {error}') from None
    if not conductors:
        raise CoaxindError(
            "No pf_active.coil or pf_passive.loop has an element with a size and turns. "
            "Give the machine description, not only its signals."
        )
    for text, concerned in remarks.items():
        warn(f"{text}: {listed(list(concerned))}.")
    if children(child(data, "pf_active"), "circuit"):
        warn("pf_active.circuit was not read, so each coil is a port. Connect them with groups.")
    return Parts(conductors)


def _given_name(item: Node) -> str:
    for key in ("name", "identifier", "description"):
        value = item.get(key)
        if isinstance(value, float):
            return f"{value:.15g}"
        if isinstance(value, str) and value.strip():
            return value.strip()
    return ""


def _conductor(
    name: str, item: Node, passive: bool, remark: Callable[[str], None]
) -> Conductor | None:
    sections, turns, filaments = [], [], []
    # Early versions put a loop's geometry on the loop itself.
    elements = children(item, "element") or [item]
    for index, element in enumerate(elements):
        label = _given_name(element) if element is not item else ""
        where = f"element[{index}]" + (f' "{label}"' if label else "")
        try:
            geometry = child(element, "geometry")
            section, count = element_section(geometry), optional_number(element, "turns_with_sign")
            if has_undefined_angles(geometry):
                remark(
                    "Check the slanted elements, whose angles IMAS left undefined before version "
                    "3.32.1; they are read as in later versions, about the centre"
                )
        except CoaxindError as error:
            raise CoaxindError(f"{where}: {error}") from None
        if section is None:
            filaments.append((where, count))
            continue
        if count is None and not passive:
            remark('Took one turn for elements with no "turns_with_sign"')
        elif count is None and len(elements) > 1:
            remark(
                'Took one turn, in series, for each element with no "turns_with_sign" of these '
                "passive loops; if their elements share one turn, give each its part of it"
            )
        sections.append(section)
        turns.append(1.0 if count is None else count)
    if not sections:
        remark("Skipped placeholders of zero size")
        return None
    for where, count in filaments:
        if count:
            raise CoaxindError(
                f"{where} has turns but no size, and a filament's inductance is infinite. "
                "Give it a size, or 0 turns to leave it out."
            )
        remark("Skipped elements with neither size nor turns in")
    if not any(turns):
        remark("Skipped placeholders with no turns")
        return None
    resistance, resistivity = _resistance_and_resistivity(item, passive, remark)
    return Conductor(
        name,
        sections,
        turns if len(turns) > 1 else turns[0],
        resistivity,
        resistance=resistance,
        closed=passive,
    )


def _resistance_and_resistivity(
    item: Node, passive: bool, remark: Callable[[str], None]
) -> tuple[float | None, float | None]:
    """Real files hold wrong resistivities, so one counts only where there is no resistance."""
    resistance = optional_number(item, "resistance")
    if resistance is not None and resistance >= 0:
        if passive and not resistance:
            remark(NEVER_DECAY)
        return resistance, None
    if resistance is not None:
        remark("Ignored a negative resistance")
    resistivity = optional_number(item, "resistivity")
    if resistivity is not None and resistivity <= 0:
        remark("Ignored a resistivity that is not positive")
        return None, None
    if resistivity is not None and resistivity > _HIGHEST_RESISTIVITY:
        remark(f"Check the resistivity, which is above {_HIGHEST_RESISTIVITY:g} Ω·m")
    return None, resistivity
