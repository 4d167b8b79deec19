"""A SPICE subcircuit, in the syntax that ngspice, LTspice, Xyce and PSpice share.

Only R, L, K, V and H elements; no expressions, no suffixes on numbers, and short lines.
"""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from scipy import linalg

from ...output.atomic import write_text, written_whole
from ...output.notes import comment_lines
from ...output.safe_names import identifiers, printable
from ...response.model_network import Network
from .branches import Branches, branches
from .symbols import write_symbols


def write_spice(
    network: Network,
    path: Path,
    notes: list[str],
    modes: bool | int | None = None,
    bench: bool = False,
    symbols: bool = True,
) -> None:
    circuit = branches(network, modes)
    title, words = subcircuit_title(path), identifiers(circuit.names, "coil")
    pins = words[: circuit.ports]
    lines = list(_subcircuit(circuit, title, words, notes))
    write_netlist(path, lines, partial(_bench, circuit, title, pins) if bench else None)
    if symbols:
        write_symbols(path, title, pins)


def subcircuit_title(path: Path) -> str:
    return identifiers([path.stem], "coils", reserved=("gnd", "params"), longest=64)[0]


def write_netlist(
    path: Path, lines: list[str], bench: Callable[[Sequence[str]], Iterator[str]] | None
) -> None:
    """`bench` makes NAME_bench.cir from the lines that bring the subcircuit in."""
    if bench is None:
        write_text(path, lines)
        return
    # A file name that a netlist cannot hold is not included; the bench then has its own copy.
    plain = re.fullmatch(r"[A-Za-z0-9_.-]{1,100}", path.name)
    with written_whole(path.with_name(f"{path.stem}_bench.cir")) as draft:
        write_text(draft, bench([f".inc {path.name}"] if plain else lines))
        write_text(path, lines)


def _subcircuit(
    circuit: Branches, title: str, words: Sequence[str], notes: list[str]
) -> Iterator[str]:
    yield f"* {title}: coupled coaxial conductors"
    yield from comment_lines("*", [*circuit.notes, *notes])
    yield "* Current into a _p pin runs anticlockwise, seen from its own +z, in positive turns."
    for index, (word, name) in enumerate(zip(words, circuit.names, strict=True)):
        if index < circuit.ports:
            yield from name_comment(f"port {index + 1}: {word}_p {word}_n", name)
        elif not circuit.modal:
            yield from name_comment(f"closed: L_{word}", name)
    yield from _wrapped(
        [".subckt", title, *(f"{word}_{end}" for word in words[: circuit.ports] for end in "pn")]
    )
    for index in range(len(words)):
        yield from _branch(circuit, words, index)
    root = np.sqrt(circuit.inductance.diagonal())
    coupling = circuit.inductance / np.outer(root, root)
    for i in range(circuit.ports if circuit.modal else len(words)):
        for j, factor in enumerate(coupling[i, i + 1 :].tolist(), i + 1):
            yield f"K{i + 1}_{j + 1} L_{words[i]} L_{words[j]} {factor!r}"
    if len(words) == 1:
        yield "* Two coupled parts, because LTspice adds 1 mOhm to an inductor that is in no K."
        yield f"K1 L_{words[0]} L2_{words[0]} 0.5"
    yield f".ends {title}"


def _branch(circuit: Branches, words: Sequence[str], index: int) -> Iterator[str]:
    """The elements in series between a port's pins, or from ground back to ground."""
    word, henries = words[index], float(circuit.inductance[index, index])
    ohms = circuit.resistance[index].tolist()
    elements = [(f"R_{word}", repr(ohms[index]))] if ohms[index] else []  # R = 0 would be 1 mΩ
    shared = [other for other, value in enumerate(ohms) if value and other != index]
    if shared:  # metal in common with other loops: their currents drop a voltage here
        elements.append((f"V_{word}", "0"))
        elements += [(f"H{index + 1}_{j + 1}", f"V_{words[j]} {ohms[j]!r}") for j in shared]
    if len(words) > 1:
        elements.append((f"L_{word}", repr(henries)))
    else:
        elements += [(f"L_{word}", repr(henries / 3)), (f"L2_{word}", repr(henries / 3))]
    first, last = (f"{word}_p", f"{word}_n") if index < circuit.ports else ("0", "0")
    nodes = [first, *(f"n{index + 1}_{step}" for step in range(1, len(elements))), last]
    for step, (element, value) in enumerate(elements):
        yield f"{element} {nodes[step]} {nodes[step + 1]} {value}"


def _bench(
    circuit: Branches, title: str, words: Sequence[str], source: Sequence[str]
) -> Iterator[str]:
    count = circuit.ports
    henries, ohms = circuit.inductance.diagonal()[:count], circuit.resistance.diagonal()[:count]
    stop = float(f"{henries[0] / ohms[0]:.0e}") if ohms[0] else 1.0
    # A source straight across an ideal inductor is refused by some solvers.
    leads = [0.0 if r else float(f"{h / stop:.0e}") for h, r in zip(henries, ohms, strict=True)]
    amperes = _step_current(circuit, leads, stop)
    yield f"* Test bench for {title}: 1 V on the first port, with the others shorted"
    yield f"* At {stop:g} s the exact I(V_{words[0]}) is {amperes:.6e} A."
    yield from source
    yield "VSTEP drive 0 DC 1"
    for index, (word, lead) in enumerate(zip(words, leads, strict=True)):
        yield f"V_{word} {'0' if index else 'drive'} {word}_{'s' if lead else 'p'} DC 0"
        if lead:
            yield f"R_{word} {word}_s {word}_p {lead!r}"
    yield from _wrapped(["X1", *(node for word in words for node in (f"{word}_p", "0")), title])
    # A short step gives the accuracy, since the solvers do not share the names of their options.
    yield f".tran {stop / 100:g} {stop:g} 0 {stop / 1000:g} uic"
    yield from _wrapped([".print", "tran", *(f"I(V_{word})" for word in words[:3])])
    yield ".end"


def _step_current(circuit: Branches, leads: Sequence[float], time: float) -> float:
    """The first port's current, `time` after 1 V is put on it."""
    ohms = circuit.resistance + np.diag(np.pad(leads, (0, len(circuit.names) - circuit.ports)))
    rates, shapes = linalg.eigh(ohms, circuit.inductance)
    rates = np.maximum(rates, 1e-300)
    return float(shapes[0] ** 2 @ (-np.expm1(-rates * time) / rates))


def name_comment(label: str, name: str) -> Iterator[str]:
    """The closing quote keeps a name's last backslash from joining the next line to this one."""
    text = printable(name)
    for start in range(0, len(text), 50):
        yield f'* {label if not start else " " * len(label)}  "{text[start : start + 50]}"'


def _wrapped(words: Sequence[str]) -> list[str]:
    return textwrap.wrap(" ".join(words), 100, subsequent_indent="+ ", break_long_words=False)
