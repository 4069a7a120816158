"""What the writers of Verilog, BLIF, DOT and pictures share: a strategy as named wires."""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count

from qbf._formats.forms import Functions
from qbfcore.io.schematic import Schematic

CAPTIONS = {
    True: "Skolem functions: the formula is true",
    False: "Herbrand functions: the formula is false",
    None: "A strategy",
}
INK, FILLS = "#57606a", {"input": "#ddf4ff", "gate": "#f6f8fa", "output": "#dafbe1"}
OWN, OPERANDS = "\0", "\1\2\3"  # stand for names in the pattern of a gate

Operand = tuple[str, int]  # a wire, and 1 if it is negated


def schematic_of(functions: Functions) -> Schematic:
    return Schematic(len(functions.inputs), array("i", functions.gates), functions.outputs.values())


class Wiring:
    """`inputs` and `outputs` are the ports as the format spells them. No port begins as the names of gates do."""

    def __init__(self, functions: Functions, ports: Sequence[str], spell: Callable[[str], str] = str) -> None:
        self._schematic, self._prefix = schematic_of(functions), _unused_prefix(ports)
        spelt = list(map(spell, ports))
        self.inputs, self.outputs = spelt[: len(functions.inputs)], spelt[len(functions.inputs) :]

    def gates(self, line: Callable[[str, str, list[Operand]], str]) -> Iterator[bytes]:
        """`line` gives the text of a gate from its name, its kind and its operands. It is called once a shape."""

        def pattern(kind: str, signs: list[int]) -> bytes:
            return line(OWN, kind, list(zip(OPERANDS, signs, strict=False))).encode()

        return self._schematic.text([b"", *map(str.encode, self.inputs)], self._prefix.encode(), pattern)

    def drivers(self) -> Iterator[tuple[str, Operand | bool]]:
        """Each output, with its wire or its constant value."""
        for output, edge in zip(self.outputs, self._schematic.outputs, strict=True):
            node, sign = divmod(edge, 2)
            gate = node - len(self.inputs)
            yield output, (f"{self._prefix}{gate}" if gate > 0 else self.inputs[node - 1], sign) if node else bool(sign)


def port_names(variables: Iterable[object], unfit: str) -> list[str]:
    """All different, with a substitute for each character that `unfit` matches.

    A name that needs no change keeps its spelling. Any other gets a number if its new spelling is taken.
    """
    given, pattern = [str(name) for name in variables], re.compile(unfit)
    ports = [pattern.sub(_substitute, name) or "_" for name in given]
    reserved = {name for name, port in zip(given, ports, strict=True) if name == port}
    taken, copies = set[str](), dict[str, int]()
    for at, (name, port) in enumerate(zip(given, ports, strict=True)):
        while ports[at] in taken or (ports[at] != name and ports[at] in reserved):
            copies[port] = copies.get(port, 1) + 1
            ports[at] = f"{port}_{copies[port]}"
        taken.add(ports[at])
    return ports


def renamings(functions: Functions, ports: Sequence[str]) -> list[str]:
    """Comments on the ports that are not spelt as their variables are."""
    pairs = zip(ports, (*functions.inputs, *functions.outputs), strict=True)
    return [f"Port {port} is the variable {name!a}." for port, name in pairs if port != str(name)]


def _substitute(found: re.Match[str]) -> str:
    return f"_u{ord(found[0]):04x}" if found[0].strip() else "_"


def _unused_prefix(ports: Sequence[str]) -> str:
    taken = {port.rstrip("0123456789") for port in ports}
    return next(prefix for length in count() if (prefix := "n" + "_" * length) not in taken)
