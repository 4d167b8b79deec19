"""ITER and DIII-D, from the samples of the installed OMAS package (MIT licence, Orso Meneghini).

The files are read here without the product's reader. Their matrices take the tests' slow integral
a minute, so they are stored; `python tests/machines/compute.py` makes them again.
"""

import json
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.util import find_spec
from pathlib import Path

import numpy as np

FOLDERS = {"iter": "iter/000002", "d3d": "d3d/181292"}


@dataclass(frozen=True)
class Machine:
    name: str

    @property
    def path(self):
        """The machine as an IMAS file."""
        omas = Path(find_spec("omas").origin).parent
        return omas / "machine_mappings/support_files" / FOLDERS[self.name] / "mhdin_ods.json"

    @property
    def stored(self):
        return Path(__file__).with_name(f"{self.name}.npy")

    @cached_property
    def rings(self):
        """For each ring: the coil or loop that it is part `of`, its `turns` and its `outlines`."""
        data = json.loads(self.path.read_text())
        return [
            {
                "of": f"{system}.{kind}.{number}",
                "turns": element["turns_with_sign"],
                "outlines": [_corners(element["geometry"])],
            }
            for system, kind in (("pf_active", "coil"), ("pf_passive", "loop"))
            for number, body in enumerate(data[system][kind])
            for element in body["element"]
        ]

    @cached_property
    def single_turn(self):
        """The rings' inductances [H] with one turn each, good to 1e-9."""
        matrix = np.empty((len(self.rings), len(self.rings)))
        rows, columns = np.tril_indices_from(matrix)
        matrix[rows, columns] = matrix[columns, rows] = np.load(self.stored)
        matrix.flags.writeable = False
        return matrix

    @property
    def matrix(self):
        """The inductances [H] of the coils and loops, each with its rings in series."""
        owners = list(dict.fromkeys(ring["of"] for ring in self.rings))
        turns = np.array([[r["turns"] * (r["of"] == of) for of in owners] for r in self.rings])
        return turns.T @ self.single_turn @ turns


@cache
def machine(name):
    return Machine(name)


def _corners(geometry):
    if "outline" in geometry:
        return [list(p) for p in zip(*(geometry["outline"][x] for x in "rz"), strict=True)]
    box = geometry["rectangle"]
    return [
        [box["r"] + across * box["width"] / 2, box["z"] + up * box["height"] / 2]
        for across, up in ((-1, -1), (1, -1), (1, 1), (-1, 1))
    ]
