"""A combinational circuit from a file, to be used in expressions."""

from __future__ import annotations

from collections.abc import Container, Mapping
from itertools import count, takewhile
from typing import Any

from qbf._errors import FormulaError, require_version
from qbf._expressions.bitvectors import BitVector, concat, to_bitvec
from qbf._expressions.expression import FALSE, Expression, Integer, as_expression, each
from qbf._expressions.nodes import pairs
from qbf._formats.forms import Functions
from qbf._formats.table import read_data
from qbf._formula.moves import key_of
from qbf._formula.sources import report_doubts
from qbf._hints import Source
from qbf._scalars import as_integer
from qbfcore.terms.term import terms_of_graph
from qbfcore.util.budget import Budget

PICKLE_VERSION = 1


class Block:
    """What `read_circuit` returns. `inputs` and `outputs` are its names, in the order of the file.

    >>> import io
    >>> inverter = qbf.read_circuit(io.StringIO("aag 1 1 0 1 0\\n2\\n3\\ni0 a\\no0 b\\n"))
    >>> inverter({"a": qbf.variables("x")[0]})
    {'b': ~x}
    """

    __module__ = "qbf"

    def __init__(self, functions: Functions) -> None:
        self.inputs: tuple[str, ...] = tuple(functions.inputs)
        self.outputs: tuple[str, ...] = tuple(functions.outputs)
        self._gates, self._edges = functions.gates, list(functions.outputs.values())

    def __call__(self, inputs: Mapping[Any, Any]) -> dict[str, Any]:
        """A copy of the circuit on these expressions, one for each input: its outputs, by name.

        The ports a[0], a[1] and so on are the bus "a", which takes a bit-vector or a number, and gives a bit-vector.
        """
        if not isinstance(inputs, Mapping):
            raise FormulaError(f"give a mapping from the inputs' names to expressions, not {type(inputs).__name__}")
        given: dict[str, Any] = {}
        ports = set(self.inputs)
        for key, value in pairs(inputs):
            name = str(key_of(key))
            bus = [] if name in ports else _bus(name, ports)
            given.update(zip(bus, _bits(name, value, len(bus)), strict=True) if bus else {name: value})
        if strangers := given.keys() - self.inputs:
            raise FormulaError(f"{min(strangers)!r} is no input of this circuit; it has {_some(self.inputs)}")
        if missing := [name for name in self.inputs if name not in given]:
            raise FormulaError(f"there is no expression for the input {_some(missing)}")
        leaves = [FALSE, *(as_expression(given[name]) for name in self.inputs)]
        return _Outputs(zip(self.outputs, terms_of_graph(leaves, self._gates, self._edges, Expression), strict=True))

    def __repr__(self) -> str:
        return f"<qbf.Block {len(self.inputs)} inputs, {len(self.outputs)} outputs, {len(self._gates) // 2} gates>"

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "version": PICKLE_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_version(state, PICKLE_VERSION)
        self.__dict__.update((name, value) for name, value in state.items() if name != "version")


class _Outputs(dict[str, Any]):
    """By name. It is pickled as a plain dictionary."""

    def __missing__(self, name: str) -> BitVector:
        if not (bus := _bus(name, self)):
            raise KeyError(f"{name!r} is no output of this circuit; it has {_some(list(self))}")
        return concat(self[port] for port in reversed(bus))

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def _bus(name: str, ports: Container[str]) -> list[str]:
    return list(takewhile(ports.__contains__, (f"{name}[{at}]" for at in count())))


def _bits(name: str, value: Any, width: int) -> tuple[Expression, ...]:
    """The lowest comes first."""
    if (number := as_integer(value)) is not None or isinstance(value, Integer):
        low, high = (value.low, value.high) if number is None else (number, number)
        if low < -(1 << width - 1) or high >= 1 << width:
            raise FormulaError(f"{value!r:.60} does not fit the {width} bits of the bus {name!r}")
        value = to_bitvec(value, width)
    if len(bits := each(value)) != width:
        raise FormulaError(f"the bus {name!r} has {width} bits, and {value!r:.60} has {len(bits)}")
    return bits


def read_circuit(source: Source) -> Block:
    """Read a combinational AIGER file, ASCII or binary, compressed or not. `source` is a path or an open file.

    >>> import io
    >>> qbf.read_circuit(io.StringIO("aag 1 1 0 1 0\\n2\\n3\\ni0 a\\no0 not_a\\n")).outputs
    ('not_a',)
    """
    functions, doubts, path = read_data(source, Budget(), "plain")
    report_doubts(doubts, path, strict=False)
    return Block(functions)


def _some(names: tuple[str, ...] | list[str]) -> str:
    return ", ".join(names[:8]) + ", ..." * (len(names) > 8)
