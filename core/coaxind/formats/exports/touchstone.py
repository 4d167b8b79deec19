"""The ports' impedance over frequency, as a Touchstone file."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ...checks import checked_frequencies, positive
from ...constants import VERSION, Array
from ...errors import CoaxindError
from ...output.atomic import write_text
from ...output.notes import comment_lines
from ...output.safe_names import identifiers
from ...response.model_network import Network


def sweep(frequencies: ArrayLike | None, highest: float | None) -> Array:
    """The frequencies in rising order; by default, seven decades up to `highest` or 100 kHz."""
    if frequencies is not None:
        return np.unique(checked_frequencies(frequencies))
    return (1e5 if highest is None else positive(highest, "The frequency")) * np.logspace(-7, 0, 71)


def write_touchstone(network: Network, path: Path, notes: list[str], frequencies: Array) -> None:
    count, stated = len(network.ports), path.name.lower().rpartition(".s")[2][:-1]
    if stated != "n" and int(stated) != count:
        raise CoaxindError(
            f'"{path.name}" is a name for {stated} ports, and the model has {count}. '
            f"End the name in .s{count}p, or close the other conductors."
        )
    impedance = network.impedance(frequencies)
    write_text(path, _lines(network, frequencies, impedance, notes, states_ports=stated == "n"))


def _lines(
    network: Network, frequencies: Array, impedance: Array, notes: list[str], states_ports: bool
) -> Iterator[str]:
    """Version 1 leaves the number of ports to the suffix; version 2 states it."""
    count = len(network.ports)
    if states_ports:
        yield "[Version] 2.0"
    yield f"! Z in ohms, by CoaxInd {VERSION}; L to a tolerance of {network.tolerance:g}"
    if network.frequency is not None:
        yield f"! Solid conductors are good to {network.solid_error:.2g}"
    plain = [note.encode("ascii", "backslashreplace").decode() for note in notes]  # the standard's
    yield from comment_lines("! Note:", plain)
    words = identifiers(network.ports, "coil")
    for word, name in zip(words, network.ports, strict=True):
        yield f"! Name of {word}: {json.dumps(name)}"
    yield from (f"! Port[{number}] = {word}" for number, word in enumerate(words, 1))
    yield "# Hz Z RI R 1"  # version 1 divides Z by R; with 1 Ω no reader can mistake the scale
    if states_ports:
        yield f"[Number of Ports] {count}"
        if count == 2:
            yield "[Two-Port Data Order] 21_12"
        yield from (f"[Number of Frequencies] {len(frequencies)}", "[Network Data]")
    for hertz, matrix in zip(frequencies.tolist(), impedance, strict=True):
        start = repr(hertz)
        for row in [matrix.T.ravel().tolist()] if count == 2 else matrix.tolist():
            for first in range(0, len(row), 4):
                yield start + "".join(f" {z.real!r} {z.imag!r}" for z in row[first : first + 4])
                start = " "
    if states_ports:
        yield "[End]"
