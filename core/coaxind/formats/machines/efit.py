"""EFIT's machine description, mhdin.dat or dprobe.dat: F-coils, E-coils and the vessel."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ...errors import CoaxindError
from ...geometry.section import Section
from ...output.notes import warn
from ...output.safe_names import distinct, listed, printable
from ...parts.conductor import Conductor
from ...parts.parts import Parts
from ..placeholders import NEVER_DECAY
from .namelist import MOST_VALUES, Value, fortran_number, namelists

Arrays = dict[str, list[Value]]


@dataclass(frozen=True)
class _Kind:
    """The names of one kind of conductor's arrays."""

    title: str
    geometry: tuple[str, ...]  # r, z, width, height, and two angles if it has them
    ids: str
    turns: str
    names: str
    count: str


_F_COILS = _Kind("F", ("rf", "zf", "wf", "hf", "af", "af2"), "fcid", "fcturn", "fcname", "nfcoil")
_E_COILS = _Kind("E", ("re", "ze", "we", "he"), "ecid", "ecturn", "ecname", "necoil")
_VESSEL = _Kind("V", ("rvs", "zvs", "wvs", "hvs", "avs", "avs2"), "vsid", "", "vsname", "nvesel")


def efit_model(text: str) -> Parts:
    """The groups of F-coils and of E-coils as ports, then those of the vessel as closed loops."""
    groups = namelists(text.replace("\r\n", "\n").replace("\r", "\n"))
    if "in3" not in groups:
        raise CoaxindError("The namelist &IN3, which holds the coils, is missing. Add it.")
    arrays: Arrays = {}
    for name in ("machinein", "in5", "in3"):
        arrays |= groups[name].arrays if name in groups else {}
    _add_rows(arrays, groups["in3"].after)
    kinds = [kind for kind in (_F_COILS, _E_COILS, _VESSEL) if _is_read(kind, arrays)]
    found = [conductor for kind in kinds for conductor in _conductors(kind, arrays)]
    if not found:
        raise CoaxindError("&IN3 describes no coil: it has no RF, RE or RVS. Give it the coils.")
    if _scalar(arrays, "iacoil") and "racoil" in arrays:
        warn("The divertor coil of RACOIL was not read. For its inductances, add it to RF.")
    names = distinct([name for name, *_ in found])
    conductors = [
        Conductor(name, sections, turns if turns[1:] else turns[0], resistance=ohms, closed=closed)
        for name, (_, sections, turns, ohms, closed) in zip(names, found, strict=True)
    ]
    if ideal := [conductor.name for conductor in conductors if conductor.resistance == 0]:
        warn(f"{NEVER_DECAY}: {listed(ideal)}.")
    if joined := [c.name for c in conductors if c.closed and len(c.sections) > 1]:
        warn(f"As in EFIT, the segments that share a VSID carry one current: {listed(joined)}.")
    return Parts(conductors)


def sheared(
    r: float, z: float, width: float, height: float, first: float, second: float
) -> Section:
    """EFIT's parallelogram about (r, z), which keeps the area of its rectangle.

    Its top and bottom rise at the `first` angle [°]. If that is 0, its sides stand at the
    `second` angle to the r axis instead, where 0 too means upright.
    """
    if min(width, height) < 0 or not max(width, height):
        raise CoaxindError(
            f"It is {width:g} m wide and {height:g} m high. Give it a size: a filament's "
            "inductance is infinite."
        )
    if first % 180 == 90 or (not first and second and not second % 180):
        raise CoaxindError(f"The angles {first:g}° and {second:g}° leave it no area. Correct them.")
    rise = width * math.tan(math.radians(first)) if first % 180 else 0.0
    lean = height / math.tan(math.radians(second)) if not first and second % 90 else 0.0
    signs = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    corners = [(r + (a * width + b * lean) / 2, z + (a * rise + b * height) / 2) for a, b in signs]
    points = list(dict.fromkeys(corners))
    if len(points) == 1:
        raise CoaxindError("Its size is lost in rounding beside its position. Check their units.")
    return Section.polygon(points) if len(points) > 2 else Section.sheet(points[0], points[1])


def _scalar(arrays: Arrays, name: str) -> float | None:
    return _numbers(arrays, name, 1)[0] if arrays.get(name) else None


def _numbers(arrays: Arrays, name: str, count: int, default: float | None = None) -> list[float]:
    """The first `count` values. An array that is absent, and not one cut short, has `default`."""
    values = arrays.get(name, [default] * count)
    # Fortran starts an array at 0, and files give only the angles that are not.
    values = [default if default == 0 and v is None else v for v in values + [None] * count]
    for number, value in enumerate(values[:count], 1):
        if not isinstance(value, float) or not math.isfinite(value):
            found = "has no value" if value is None else f'is "{printable(str(value)):.30}"'
            raise CoaxindError(f"{name.upper()}({number}) {found}. Give it {count} numbers.")
    return values[:count]  # type: ignore[return-value]


def _has_geometry(kind: _Kind, arrays: Arrays) -> bool:
    """A negative first radius tells EFIT that the geometry follows the namelist, in rows."""
    radius = _scalar(arrays, kind.geometry[0])
    return radius is not None and radius >= 0


def _is_read(kind: _Kind, arrays: Arrays) -> bool:
    if not _has_geometry(kind, arrays):
        return False
    if kind is _E_COILS and _scalar(arrays, "iecoil") == 0:
        warn("IECOIL is 0, so the E-coils were taken as placeholders. Set it to 1 to read them.")
        return False
    if kind is _VESSEL and _scalar(arrays, "ivesel") == 0:
        warn(
            "The vessel was read, though IVESEL = 0 tells EFIT to leave it out. Check that RVS is "
            "no placeholder, and that no F-coil stands for the same metal."
        )
    return True


def _conductors(
    kind: _Kind, arrays: Arrays
) -> Iterator[tuple[str, list[Section], list[float], float | None, bool]]:
    """(name, sections, their turns, resistance, whether closed) for each group, by its number."""
    count, stated = len(arrays[kind.geometry[0]]), _scalar(arrays, kind.count)
    if stated is not None and stated != count:
        used = f"the first {stated:g} were" if 0 < stated < count else "all of them were"
        warn(
            f"{kind.count.upper()} is {stated:g}, and {kind.geometry[0].upper()} has {count} "
            f"values: {used} read."
        )
        count = math.ceil(stated) if 0 < stated < count else count
    columns = [
        _numbers(arrays, name, count, 0.0 if name[0] == "a" else None) for name in kind.geometry
    ]
    ids = _numbers(arrays, kind.ids, count) if kind.ids in arrays else range(1, count + 1)
    turns = _numbers(arrays, kind.turns, count, 1.0)
    members: dict[int, list[int]] = {}
    for index, group in enumerate(ids):
        if group % 1 or not 1 <= group <= MOST_VALUES:
            raise CoaxindError(
                f"{kind.ids.upper()}({index + 1}) is {group:g}. Number groups from 1."
            )
        members.setdefault(int(group), []).append(index)
    # EFIT's currents of F-coils are ampere-turns: TURNFC times those in the wire.
    factors = _numbers(arrays, "turnfc" if kind is _F_COILS else "", max(members), 1.0)
    if kind is _F_COILS and "turnfc" not in arrays and "fcturn" not in arrays:
        warn("The file has neither TURNFC nor FCTURN, so each F-coil was given one turn.")
    ohms = _numbers(arrays, "rsisvs", count) if kind is _VESSEL and "rsisvs" in arrays else None
    empty = []
    labels = arrays.get(kind.names, [])
    for group, indices in sorted(members.items()):
        place = indices[0] if len(labels) == count > len(members) else group - 1
        label = labels[place] if place < len(labels) else None
        name = (label.strip() if isinstance(label, str) else "") or f"{kind.title}{group}"
        shares = [turns[index] * factors[group - 1] for index in indices]
        if not any(shares) or not any(size[index] for size in columns[2:4] for index in indices):
            empty.append(name)
            continue
        sections = []
        for index in indices:
            try:
                sections.append(sheared(*[*(column[index] for column in columns), 0.0, 0.0][:6]))
            except CoaxindError as error:
                where = f"{kind.geometry[0].upper()}({index + 1})"
                skip = f" To skip a placeholder, set its {kind.turns.upper()} to 0."
                raise CoaxindError(
                    f'"{printable(name)}" at {where}, {_described(columns, index)}: {error}'
                    + skip * bool(kind.turns)
                ) from None
        total = None if ohms is None else sum(ohms[index] for index in indices)
        yield name, sections, shares, total, kind is _VESSEL
    if empty:
        warn(f"Skipped placeholders with no size or no turns: {listed(empty)}.")


def _described(columns: list[list[float]], index: int) -> str:
    r, z, width, height = (column[index] for column in columns[:4])
    return f"{width:g} m by {height:g} m about r = {r:g} m, z = {z:g} m"


def _add_rows(arrays: Arrays, text: str) -> None:
    """Older files give F-coils, flux loops, E-coils and the vessel in rows after the namelist."""
    lines = iter(line for line in text.splitlines() if line.strip())
    first = text.lstrip()[:1]
    if not first or first not in "0123456789.+-":
        return
    switched = {name: _scalar(arrays, name) != 0 for name in ("iecoil", "ivesel")}
    loops = _Kind("", ("rsi", "zsi", "wsi", "hsi", "as", "as2"), "lpname", "", "", "nsilop")
    wanted = {_F_COILS: True, loops: True, _E_COILS: any(switched.values())}
    for kind, on in (wanted | {_VESSEL: switched["ivesel"]}).items():
        if _has_geometry(kind, arrays) or not on:
            continue
        names = (*kind.geometry, "ecid") if kind is _E_COILS else kind.geometry
        if kind is _VESSEL and "wvs" in arrays:
            names = names[:2]
        count = _scalar(arrays, kind.count) or len(
            arrays.get(kind.ids) or arrays.get(kind.turns, ())
        )
        rows = [_row(line, len(names)) for _, line in zip(range(int(count)), lines, strict=False)]
        if not rows and next(lines, None) is None:
            return
        if len(rows) != count or not rows or None in rows:
            raise CoaxindError(
                f"{kind.geometry[0].upper()} is not in &IN3, and the rows after that do not hold "
                f"{count or 'a known number of'} entries of {', '.join(names).upper()}. Give "
                f"{kind.count.upper()} in &MACHINEIN, or move the values into &IN3."
            )
        arrays |= {name: [row[n] for row in rows if row] for n, name in enumerate(names)}
    if (line := next(lines, None)) and _row(line, 6):
        warn(f'The rows after &IN3 from "{line.strip():.24}" on were not read, as in EFIT.')


def _row(line: str, width: int) -> list[Value] | None:
    """Numbers between spaces or commas, or else in EFIT's fixed columns, where a blank is 0."""
    numbers = [fortran_number(word) for word in line.replace(",", " ").split()[:width]]
    if len(numbers) < width or None in numbers:
        size = 10 if width == 5 else 12
        fields = (line[size * n : size * (n + 1)].strip() for n in range(width))
        numbers = [fortran_number(field or "0") for field in fields]
    return None if None in numbers else list(numbers)
