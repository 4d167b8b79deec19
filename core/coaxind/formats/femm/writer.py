"""A model as a problem that FEMM 4.2 meshes and solves as it is, for a check by another solver."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from ...checks import not_negative
from ...constants import MU0, VERSION
from ...errors import CoaxindError
from ...geometry.section import Section, SheetSection
from ...output.atomic import write_text
from ...output.notes import warn
from ...output.safe_names import distinct, listed, printable
from ...parts.axes import about_z
from ...parts.bh_curve import BHCurve
from ...parts.conductor import Conductor
from ...parts.core import Core
from ...parts.currents import Currents, conductor_currents
from ...parts.group import Group
from ...parts.parts import Parts
from ...parts.resistance import resistance
from ...response.loops import checked_ports, terminals
from .curves import AGREEMENT, departure, table_for_femm
from .materials import LITZ_WIRE
from .outlines import Outlines

_MOST_TURNS = 2**31 - 1  # FEMM counts them in an integer

_HELIX = "FEMM gets a helix as its coaxial turns, without the pitch and the leads"
_PARALLEL = "FEMM gets the members of a parallel group as separate circuits"
_REVERSED = "FEMM cannot reverse a solid of several pieces, so its current and flux change sign"
_SHORTED = "FEMM has no shorted winding, so these are circuits that carry only the given current"
_IDEAL = "FEMM has no ideal conductor, so these have no conductivity there"
_ONE_TURN = "To keep their current uniform, windings of one turn have no conductivity in FEMM"
_UNIFORM = "FEMM takes the current as uniform in a solid region of several turns"
_SHEET = "FEMM gets a sheet with its thickness, which lowers its inductance a little"

_Lost = defaultdict[str, list[str]]  # each of those sentences, and the names that it concerns


@dataclass(frozen=True)
class _Block:
    owner: str
    section: Section
    material: tuple[str, ...]  # its lines in the file
    circuit: int = 0  # from 1
    turns: int = 1
    direction: float = 0.0
    group: int = 0


def write_femm(
    model: Parts,
    path: Path,
    notes: list[str],
    ports: Sequence[str] | None,
    currents: Currents | None,
    frequency: float | None,
) -> None:
    """currents: by default, 1 A in the first port."""
    hertz = not_negative(frequency or 0, "The frequency")
    model = about_z(model, "A FEMM file")
    windings = _windings(model, checked_ports(model, ports))
    amperes = _amperes(model, windings, currents)
    lost: _Lost = defaultdict(list)
    lost[_HELIX] += [conductor.name for conductor in model.conductors if conductor.path]
    lost[_PARALLEL] += [group.name for group in model.groups if group.parallel]
    blocks: list[_Block] = []
    circuits: list[str] = []
    for number, group in enumerate(windings, 1):
        first = model[group.members[0]]
        lone = len(group.members) == 1 and first.solid and first.turns in (1, -1)
        if lone and group.closed:  # FEMM shorts a solid that is in no circuit
            blocks += _metal(first, [1] * len(first.sections), lost)
            continue
        members = zip(group.signs, map(model.__getitem__, group.members), strict=True)
        turns = {member.name: [sign * n for n in member.section_turns] for sign, member in members}
        current = amperes[first.name] * group.signs[0]
        # The pieces of one solid are in parallel, where FEMM ignores turns and so their sign.
        if shared := lone and len(first.sections) > 1:
            lost[_REVERSED] += [group.name] * (turns[first.name][0] < 0)
            turns = {first.name: [1] * len(first.sections)}
            current = amperes[first.name] * first.turns
        scale = _whole(group.name, [each for row in turns.values() for each in row])
        values = {
            "TotalAmps_re": current / scale,
            "TotalAmps_im": 0,
            "CircuitType": int(not shared),
        }
        name = group.name if scale == 1 else f"{group.name} x{scale}"
        circuits.append("\n".join(_property("Circuit", name, values)))
        lost[_SHORTED] += [group.name] * group.closed
        for member, row in turns.items():
            made = _metal(model[member], [round(each * scale) for each in row], lost)
            blocks += [replace(block, circuit=len(circuits), group=number) for block in made]
    for number, core in enumerate(model.cores, len(windings) + 1):
        material, (radial, axial) = _iron(core), core.remanence
        angle = math.degrees(math.atan2(axial, radial))
        sections = [_massive(core.name, section, lost) for section in core.sections]
        blocks += [_Block(core.name, each, material, 0, 1, angle, number) for each in sections]
    for text, names in lost.items():
        if names:
            warn(f"{text}: {listed(list(dict.fromkeys(names)))}.")
    write_text(path, list(_lines(blocks, circuits, hertz, notes)))


def _windings(model: Parts, ports: Sequence[str]) -> list[Group]:
    """What is in series, each closed unless it is among the `ports`."""
    found = []
    for terminal in terminals(model):
        series = {terminal.name: dict(zip(terminal.members, terminal.signs, strict=True))}
        apart = {name: {name: 1} for name in terminal.members}
        for name, members in (apart if terminal.parallel else series).items():
            found.append(Group(name, members, closed=terminal.name not in ports))
    return found


def _amperes(model: Parts, windings: list[Group], currents: Currents | None) -> dict[str, float]:
    if currents is None:
        currents = {group.name: 1.0 for group in [g for g in windings if not g.closed][:1]}
    uniform = model.with_bodies(replace(each, solid=False) for each in model.conductors)
    amperes = dict(zip(model.names, conductor_currents(uniform, currents).tolist(), strict=True))
    for group in windings:
        if len({sign * amperes[n] for sign, n in zip(group.signs, group.members, strict=True)}) > 1:
            raise CoaxindError(
                f'The members of "{group.name}" are in series. Give the current of the group.'
            )
    return amperes


def _whole(name: str, turns: list[float]) -> int:
    """The factor that makes every number of turns whole, to a part in a million of the largest."""
    scale = math.lcm(*(Fraction(each).limit_denominator(1000).denominator for each in turns))
    largest = max(map(abs, turns))
    if scale > 1e6 or any(
        abs(t * scale - round(t * scale)) > 1e-6 * largest * scale for t in turns
    ):
        scale = 10 ** max(0, math.ceil(6 - math.log10(largest)))
    if largest * scale > _MOST_TURNS:
        raise CoaxindError(f'"{name}" has more turns than FEMM can count. Give it fewer.')
    if scale > 1:
        warn(
            f'FEMM counts whole turns, so "{printable(name)}" has {scale} times its turns and '
            f"1/{scale} of its current. Divide its flux linkage by {scale}."
        )
    return scale


def _metal(conductor: Conductor, turns: list[int], lost: _Lost) -> list[_Block]:
    """Its regions, with the conductivity that gives the conductor its resistance."""
    name = conductor.name
    sections = [_massive(name, section, lost) for section in conductor.sections]
    unit = replace(conductor, sections=tuple(sections), resistivity=1, resistance=None, path=None)
    ohms = resistance(conductor)
    sigma = 1e-6 * (resistance(unit) or 0.0) / ohms if ohms else 0.0  # MS/m, of the metal itself
    if ohms == 0:
        lost[_IDEAL].append(name)
    blocks = []
    for section, count in zip(sections, turns, strict=True):
        values = {"Sigma": sigma * conductor.fill}
        if conductor.strand_diameter and count:
            ratio = conductor.fill * section.area / abs(count) / conductor.strand_diameter**2
            strands = max(1, round(4 / math.pi * ratio))
            values = {"Sigma": sigma * 4 / math.pi * ratio / strands, "LamType": LITZ_WIRE}
            values |= {"NStrands": strands, "WireD": 1e3 * conductor.strand_diameter}
        elif abs(count) == 1 and not conductor.solid and sigma:
            values = {"Sigma": 0}  # one turn of conducting metal would be a solid to FEMM
            lost[_ONE_TURN].append(name)
        elif abs(count) > 1 and conductor.solid:
            lost[_UNIFORM].append(name)
        if count:
            blocks.append(_Block(name, section, _material(name, values), turns=count))
    return blocks


def _massive(name: str, section: Section, lost: _Lost) -> Section:
    if not isinstance(section, SheetSection):
        return section
    if not section.thickness:
        raise CoaxindError(f'FEMM cannot mesh "{name}", a sheet with no thickness. Give it one.')
    lost[_SHEET].append(name)
    strip = section.to_shapely().buffer(section.thickness / 2, cap_style="flat")
    return Section.polygon([(max(r, 0), z) for r, z in strip.exterior.coords])


def _iron(core: Core) -> tuple[str, ...]:
    law, sigma = core.permeability, 1e-6 / core.resistivity if core.resistivity else 0
    if not isinstance(law, BHCurve):
        coercivity = math.hypot(*core.remanence) / (MU0 * law)
        return _material(core.name, {"Mu_x": law, "Mu_y": law, "H_c": coercivity, "Sigma": sigma})
    h, b = table_for_femm(law)
    if (differs := departure(law, h, b)) > AGREEMENT:
        warn(
            f'FEMM\'s spline strays from the B-H curve of "{printable(core.name)}" by up to '
            f"{100 * differs:.2g} % of B."
        )
    *start, end = _material(core.name, {"Sigma": sigma, "BHPoints": len(b)})
    return (
        *start,
        *(f"      {x!r}\t{y!r}" for x, y in zip(b.tolist(), h.tolist(), strict=True)),
        end,
    )


def _material(name: str, values: Mapping[str, float]) -> tuple[str, ...]:
    keys = "H_c H_cAngle J_re J_im Sigma d_lam Phi_h Phi_hx Phi_hy LamType LamFill NStrands WireD"
    plain = {"Mu_x": 1, "Mu_y": 1} | dict.fromkeys([*keys.split(), "BHPoints"], 0) | {"LamFill": 1}
    return _property("Block", name, {**plain, **values})


def _property(kind: str, name: str, values: Mapping[str, float]) -> tuple[str, ...]:
    lines = [
        f'<{kind}Name> = "{_plain(name):.200}"',
        *(f"<{k}> = {v!r}" for k, v in values.items()),
    ]
    return (f"  <Begin{kind}>", *(f"    {line}" for line in lines), f"  <End{kind}>")


def _plain(text: str) -> str:
    return printable(text).replace('"', "'")


def _lines(
    blocks: list[_Block], circuits: list[str], frequency: float, notes: list[str]
) -> Iterator[str]:
    drawn = Outlines([(block.owner, block.section) for block in blocks])
    air = _material("Air", {})
    materials = {
        each: n for n, each in enumerate(dict.fromkeys([air, *(b.material for b in blocks)]), 1)
    }
    # FEMM finds a material by its name, so those of one conductor's sections must differ.
    names = distinct([each[1].partition('"')[2][:-1] for each in materials])
    comment = _plain(" ".join([f"Written by CoaxInd {VERSION}.", *notes]))
    yield from ("[Format] = 4.0", f"[Frequency] = {frequency!r}", "[Precision] = 1e-008")
    yield from ("[MinAngle] = 30", "[DoSmartMesh] = 1", "[Depth] = 1")
    yield from ("[LengthUnits] = millimeters", "[ProblemType] = axisymmetric")
    yield from ("[Coordinates] = cartesian", "[ACSolver] = 0")
    # FEMM reads a line into 1,024 bytes.
    fits = len(comment.encode()) <= 950
    yield f'[Comment] = "{comment if fits else _shortened(comment)}"'
    yield from ("[PointProps] = 0", "[BdryProps] = 1")
    # On a sphere, this mixed condition lets a dipole's field pass as if the air went on.
    yield from _property("Bdry", "Open", {"BdryType": 2, "c0": 2 / (MU0 * drawn.radius), "c1": 0})
    yield f"[BlockProps] = {len(materials)}"
    for (begin, _, *rest), name in zip(materials, names, strict=True):
        yield from (begin, f'    <BlockName> = "{name}"', *rest)
    yield from (f"[CircuitProps] = {len(circuits)}", *circuits)
    yield from drawn.tables()
    yield from ("[NumHoles] = 0", f"[NumBlockLabels] = {len(blocks) + len(drawn.air)}")
    for block, ((r, z), mesh) in zip(blocks, drawn.inside, strict=True):
        row = (r, z, materials[block.material], mesh, block.circuit, block.direction, block.group)
        yield "\t".join(map(repr, (*row, block.turns, 0)))
    # The first label of air is also the default, for the pockets between wires that touch.
    for number, ((r, z), mesh) in enumerate(drawn.air):
        yield "\t".join(map(repr, (r, z, 1, mesh, 0, 0, 0, 1, 0 if number else 2)))


def _shortened(comment: str) -> str:
    return comment.encode()[:900].decode(errors="ignore") + "... (FEMM has room for no more)"
