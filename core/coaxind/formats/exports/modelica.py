"""A Modelica model with two pins of the standard electrical library for each port."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from ...constants import Array
from ...output.atomic import write_text
from ...output.notes import comment_lines
from ...output.safe_names import identifiers, printable
from ...response.model_network import Network
from .branches import Branches, branches

_RESERVED = (
    "algorithm and annotation block break class connect connector constant constrainedby der "
    "discrete each else elseif elsewhen encapsulated end enumeration equation expandable extends "
    "external false final flow for function if import impure in initial inner input loop model "
    "not operator or outer output package parameter partial protected public pure record "
    "redeclare replaceable return stream then true type when while within time "
    "Modelica Real Integer Boolean String"
)
_PINS = "Modelica.Electrical.Analog.Interfaces"


def write_modelica(
    network: Network, path: Path, notes: list[str], modes: bool | int | None = None
) -> None:
    circuit = branches(network, modes)
    if len(circuit.names) > circuit.ports:
        body = _modes(circuit) if circuit.modal else _loops(circuit)
    else:
        body = _ports_alone(circuit)
    names, about = circuit.names[: circuit.ports], "Coupled coaxial conductors"
    write_text(path, with_pins(path, about, names, [*circuit.notes, *notes], body))


def with_pins(
    path: Path, about: str, names: Sequence[str], notes: Sequence[str], body: Iterable[str]
) -> Iterator[str]:
    """body: declarations, then the equations between the ports' voltages v and currents i."""
    [title] = identifiers([path.stem], "Coils", _RESERVED.split(), longest=200)
    count, words = len(names), identifiers(names, "coil")
    yield f'model {title} "{about}"'
    yield from comment_lines("  //", notes)
    for index, word in enumerate(words):
        height = 100 - 200 * (index + 0.5) / count
        half = min(10, 90 / count)
        for kind, end, x in (("Positive", "p", -100), ("Negative", "n", 100)):
            extent = f"{{{{{x - half:g}, {height - half:g}}}, {{{x + half:g}, {height + half:g}}}}}"
            yield f"  {_PINS}.{kind}Pin {word}_{end} {_string(names[index])}"
            yield f"    annotation(Placement(transformation(extent = {extent})));"
    yield f'  Real v[{count}](each unit = "V") "Voltage of each port";'
    yield f'  Real i[{count}](each unit = "A", each start = 0) "Current into each positive pin";'
    yield from body
    for number, word in enumerate(words, 1):
        yield f"  v[{number}] = {word}_p.v - {word}_n.v;"
        yield f"  {word}_p.i = i[{number}];"
        yield f"  {word}_n.i = -i[{number}];"
    yield "  annotation(Icon(graphics = {Rectangle(extent = {{-100, -100}, {100, 100}}),"
    yield '    Text(extent = {{-90, -20}, {90, 20}}, textString = "%name")}));'
    yield f"end {title};"


def _ports_alone(circuit: Branches) -> Iterator[str]:
    yield from _matrix("L", "H", circuit.inductance)
    yield from _matrix("R", "Ohm", circuit.resistance)
    yield from ("equation", "  v = R * i + L * der(i);")


def _loops(circuit: Branches) -> Iterator[str]:
    closed = circuit.names[circuit.ports :]
    size = len(closed)
    yield f'  Real j[{size}](each unit = "A", each start = 0, each fixed = true) "Closed loops";'
    yield from (f"  // j[{number}]: {_string(name)}" for number, name in enumerate(closed, 1))
    yield from _matrix("L", "H", circuit.inductance)
    yield from _matrix("R", "Ohm", circuit.resistance)
    yield "equation"
    yield f"  cat(1, v, zeros({size})) = R * cat(1, i, j) + L * cat(1, der(i), der(j));"


def _modes(circuit: Branches) -> Iterator[str]:
    """With each mode's flux as its state, the tool solves for the ports alone at each step."""
    count, henries, ohms = circuit.ports, circuit.inductance, circuit.resistance
    own = henries.diagonal()[count:]
    share = henries[count:, :count] / own[:, None]
    yield f'  Real x[{len(own)}](each unit = "A", each start = 0, each fixed = true)'
    yield '    "Flux of each mode, over its inductance";'
    yield from _matrix("L", "H", henries[:count, :count] - henries[:count, count:] @ share)
    yield from _matrix("R", "Ohm", ohms[:count, :count])
    yield from _matrix("M", "H", henries[:count, count:])
    yield from _matrix("S", "1", share)
    rates = _braced((ohms.diagonal()[count:] / own).tolist())
    yield f'  constant Real rate[{len(own)}](each unit = "1/s") = {rates};'
    yield "equation"
    yield "  der(x) = rate .* (S * i - x);"
    yield "  v = R * i + L * der(i) + M * der(x);"


def _matrix(name: str, unit: str, values: Array) -> Iterator[str]:
    rows, columns = values.shape
    yield f'  constant Real {name}[{rows}, {columns}](each unit = "{unit}") = {{'
    yield ",\n".join(f"    {_braced(row)}" for row in values.tolist()) + "};"


def _braced(values: Sequence[float]) -> str:
    return "{" + ", ".join(map(repr, values)) + "}"


def _string(text: str) -> str:
    """A string that starts with <html> would be shown as markup."""
    escaped = printable(text).replace("\\", "\\\\").replace('"', '\\"')
    return f'" {escaped}"' if escaped.startswith("<") else f'"{escaped}"'
