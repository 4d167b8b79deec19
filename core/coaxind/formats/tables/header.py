"""The columns of a coil table: their names, their units, and the shapes they describe."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal

from ...errors import CoaxindError

PLAIN_SHAPES = {
    "centred": ("r", "z", "dr", "dz"),
    "bounds": ("r_in", "r_out", "z_low", "z_high"),
    "trapezoid": ("r_in", "r_out", "z_low_in", "z_high_in", "z_low_out", "z_high_out"),
    "round": ("r", "z", "wire_radius"),
}
# Any pair of each list fixes a rectangle. The first that a table has is read.
_RADIAL = [
    ("r_in", "r_out"),
    ("d_in", "d_out"),
    ("r", "dr"),
    *((edge, "dr") for edge in ("r_in", "r_out", "d_in", "d_out", "d_mean")),
]
_AXIAL = [("z_low", "z_high"), ("z", "dz"), ("z_low", "dz"), ("z_high", "dz"), ("dz",)]
_HELIX = ("r_start", "z_start", "r_end", "z_end")
ORIGIN, DIRECTION = ([f"{stem}_{axis}" for axis in "xyz"] for stem in ("origin", "axis"))
SIZES = {
    key for keys in (*PLAIN_SHAPES.values(), *_RADIAL, _HELIX, ["wire_diameter"]) for key in keys
}
"""The columns that may describe a section."""
LENGTHS = SIZES | {"sheet_thickness", "strand_diameter", *ORIGIN}
ANGLES = ("angle1", "angle2")
MAGNETIC = ("mu_r", "remanence", "remanence_r", "saturation")
FLAGS = ("closed", "solid", "left_handed")
OTHERS = (
    *("name", "turns", "polarity", "turns_per_layer", "layers"),
    *("resistivity", "resistance", "fill", *FLAGS, *ANGLES, *MAGNETIC, *DIRECTION),
)

# Other spellings count only where the table lacks the column's own name; the earlier wins.
_SPELLINGS = {
    "name": "coilname conductorname coil conductor winding label identifier id",
    "turns": "nturns numberofturns numturns noofturns turnswithsign turn",
    "polarity": "sign",
    "layers": "nlayers numberoflayers",
    "r": "rc rcentre rcenter rmean meanradius",
    "z": "zc zcentre zcenter",
    "dr": "δr deltar width radialbuild radialthickness",
    "dz": "δz deltaz height axiallength coillength length",
    "r_in": "rinner rmin innerradius insideradius ri ir",
    "r_out": "router rmax outerradius outsideradius ro or",
    "d_in": "innerdiameter insidediameter dinner di",
    "d_out": "outerdiameter outsidediameter douter od do",
    "d_mean": "meandiameter",
    "z_low": "zmin zbottom zlower",
    "z_high": "zmax ztop zupper",
    "fill": "fillfactor",
    "angle1": "af",
    "angle2": "af2",
    "mu_r": "μr relativepermeability permeability",
    "remanence": "remanencez",
    "saturation": "bsat",
    "origin_x": "xoffset offsetx",
    "origin_y": "yoffset offsety",
}
_KEYS = {key.replace("_", ""): (key, 0) for key in (*LENGTHS, *OTHERS)} | {
    word: (key, rank)
    for key, words in _SPELLINGS.items()
    for rank, word in enumerate(words.split(), 1)
}
_METRES = {
    word: scale
    for scale, words in {
        "1": "m meter metre meters metres м",
        "0.1": "dm",
        "0.01": "cm centimeter centimetre centimeters centimetres см",
        "0.001": "mm millimeter millimetre millimeters millimetres мм",
        "1e-6": "μm um micron microns мкм",
        "0.0254": "in inch inches",
        "0.3048": "ft feet",
        "0.0000254": "mil mils",
    }.items()
    for word in words.split()
}
_UNITS = {
    "resistance": {"ohm": "1", "mohm": "1e-3", "μohm": "1e-6", "nohm": "1e-9", "kohm": "1e3"},
    "resistivity": {
        "ohmm": "1",
        "ohmcm": "1e-2",
        "ohmmm": "1e-3",
        "μohmm": "1e-6",
        "μohmcm": "1e-8",
        "nohmm": "1e-9",
        "ohmmm2/m": "1e-6",
    },
    "fill": {"%": "0.01"},
    "turns": {"turns": "1", "signed": "1", "n": "1", "#": "1", "count": "1"},
    "mu_r": {"1": "1", "relative": "1"},
    **dict.fromkeys(ANGLES, dict.fromkeys(("deg", "degree", "degrees", "°"), "1")),
    **dict.fromkeys(MAGNETIC[1:], {"t": "1", "tesla": "1", "mt": "1e-3", "g": "1e-4", "kg": "0.1"}),
} | dict.fromkeys(LENGTHS, _METRES)
_EXAMPLES = {
    "resistance": "ohm, mohm or uohm",
    "resistivity": "ohm m, uohm cm or ohm mm2/m",
    "fill": "% or no unit",
    "turns": "no unit",
    "mu_r": "no unit, for the relative permeability",
    **dict.fromkeys(ANGLES, "deg"),
    **dict.fromkeys(MAGNETIC[1:], "T, mT, G or kG"),
} | dict.fromkeys(LENGTHS, "m, cm, mm, um or in")


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    unit: str
    rank: int


def columns(titles: Sequence[object]) -> dict[str, list[Column]]:
    """The columns that are recognised, by key. More than one is an error for the caller."""
    found: dict[str, list[Column]] = {}
    for index, title in enumerate(map(str, titles)):
        if len(title) < 80 and (known := _recognised(title)):
            (key, rank), unit = known
            found.setdefault(key, []).append(Column(index, " ".join(title.split()), unit, rank))
    _find_inner_diameter(found, titles)
    return {
        key: [column for column in options if column.rank == min(c.rank for c in options)]
        for key, options in found.items()
        if options
    }


def _find_inner_diameter(found: dict[str, list[Column]], titles: Sequence[object]) -> None:
    """ "ID" is an identifier, but beside an outer diameter it is the inner one."""
    if "d_out" not in found or found.keys() & {"d_in", "r_in"}:
        return
    options = []
    for index, title in enumerate(map(str, titles)):
        start = re.match(r"\s*i\.?d\b\.?|\s*id_", title, re.I)
        if start and (known := _recognised(f"d_in {title[start.end() :]}")):
            options.append(Column(index, " ".join(title.split()), known[1], 0))
    if options:
        found["d_in"] = [
            chosen := max(options, key=lambda column: (bool(column.unit), column.index))
        ]
        found["name"] = [each for each in found.get("name", ()) if each.index != chosen.index]


def shapes_among(keys: Collection[str]) -> dict[str, tuple[str, ...]]:
    """Each shape that these columns describe, and the columns that it takes."""

    def first(choices: Sequence[tuple[str, ...]]) -> tuple[str, ...]:
        return next((needed for needed in choices if all(key in keys for key in needed)), ())

    shapes = {shape: needed for shape, needed in PLAIN_SHAPES.items() if first([needed])}
    if not shapes.keys() & {"centred", "bounds"} and first(_RADIAL) and first(_AXIAL):
        shapes["mixed"] = first(_RADIAL) + first(_AXIAL)
    if helix := first([(*_HELIX, "wire_radius"), (*_HELIX, "wire_diameter")]):
        shapes["helix"] = helix
    if "round" not in shapes and (wire := first([("r", "z", "wire_diameter")])):
        shapes["wire"] = wire
    return shapes


def unit_scale(key: str, unit: str) -> Decimal:
    """What a number in `unit` is multiplied by to give SI."""
    if _unit_word(unit) in ("", "-") or key not in _UNITS:
        return Decimal(1)
    if not is_unit(key, unit):
        raise CoaxindError(f'The unit "{unit:.30}" is not known here. Use {_EXAMPLES[key]}.')
    return Decimal(_UNITS[key][_unit_word(unit)])


def is_unit(key: str, unit: str) -> bool:
    return _unit_word(unit) in _UNITS.get(key, ())


def _unit_word(unit: str) -> str:
    word = re.sub(r"[\s\[\]()·⋅*.^_]|(?<=\w)-", "", _folded(unit).removeprefix("in "))
    return re.sub("ω|ohms", "ohm", word).replace("uohm", "μohm")


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().strip()


def _recognised(title: str) -> tuple[tuple[str, int], str] | None:
    def known(text: str) -> tuple[str, int] | None:
        return _KEYS.get(re.sub(r"[\s_.,:*'\"\-\u200b\ufeff]", "", text.replace("∆", "δ")))

    title = _folded(title)
    if key := known(title):
        return key, ""
    if (parts := re.fullmatch(r"([^\[(]+)[\[(](.*)[\])]", title, re.S)) and (
        key := known(parts[1])
    ):
        # "R [ohm]" is a resistance beside the radius, not a radius in a strange unit.
        ohms = key[0] == "r" and is_unit("resistance", parts[2])
        return (("resistance", 1) if ohms else key), parts[2]
    for gap in reversed(list(re.finditer(r"[\s_,/]+", title))):  # r_mm, r/mm, "r in mm"
        stem, unit = title[: gap.start()], title[gap.end() :]
        if stem != "r in" and (key := known(stem)) and is_unit(key[0], unit):
            return key, unit
    return None
