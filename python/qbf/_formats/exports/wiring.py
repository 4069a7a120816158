"""What the writers of Verilog, BLIF, DOT and pictures share: a strategy as named wires."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator, Sequence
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


def renamings(functions: Functions, ports: Sequence[str]) -> list[str]:
    """Comments on the ports that are not spelt as their variables are."""
    pairs = zip(ports, (*functions.inputs, *functions.outputs), strict=True)
    return [f"Port {port} is the variable {name!a}." for port, name in pairs if port != str(name)]


def _unused_prefix(ports: Sequence[str]) -> str:
    taken = {port.rstrip("0123456789") for port in ports}
    return next(prefix for length in count() if (prefix := "n" + "_" * length) not in taken)
