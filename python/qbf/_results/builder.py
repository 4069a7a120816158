"""Putting strategies together from parts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from qbf._formats.forms import Functions
from qbfcore.aig.aig import Aig


class _Next(str):
    """The name of a latch's next value, which is no other name even if it is spelt the same."""

    __slots__ = ()
    __hash__, __eq__ = object.__hash__, object.__eq__


def next_names(latches: Iterable[Any]) -> list[Any]:
    return [_Next(f"{name}_next") for name in latches]


class Builder:
    """Builds functions gate by gate, with hashing."""

    def __init__(self, inputs: Sequence[Any]) -> None:
        self.aig = Aig()
        self.edges = {variable: self.aig.add_input() for variable in inputs}
        self.conjoin = self.aig.conjoin

    def choose(self, condition: int, then: int, otherwise: int) -> int:
        if then == otherwise:
            return then
        return self.conjoin(self.conjoin(condition, then) ^ 1, self.conjoin(condition ^ 1, otherwise) ^ 1) ^ 1

    def include(self, functions: Functions, inputs: Mapping[Any, int]) -> dict[Any, int]:
        """Copy them in, with these edges for their inputs. Returns the edges of their outputs."""
        edges = self.aig.insert(map(inputs.__getitem__, functions.inputs), functions.gates, functions.outputs.values())
        return dict(zip(functions.outputs, edges, strict=True))

    def include_hints(self, functions: Functions, inputs: Mapping[Any, int]) -> list[list[int]]:
        """The edges of their lemma, moves and cases."""
        if functions.hints is None:
            return []
        gates, lemma, moves, cases = functions.hints
        read, gates = [inputs[variable] for variable in functions.inputs], [*functions.gates, *gates]
        lemma, *rest = self.aig.insert(read, gates, [lemma, *moves, *cases])
        return [[lemma], rest[: len(moves)], rest[len(moves) :]]

    def finish(self, value: bool | None, outputs: Mapping[Any, int], hints: Sequence[list[int]] = ()) -> Functions:
        (gates, edges), *more = self.aig.extract(list(self.edges.values()), outputs.values(), *hints)
        functions = Functions(value, list(self.edges), gates, dict(zip(outputs, edges, strict=True)))
        if more:
            (lemma,), moves, cases = (edges for _, edges in more)
            functions.hints = [edge for gates, _ in more for edge in gates], lemma, moves, cases
        return functions

    def machine(
        self, inputs: Sequence[Any], outputs: Mapping[Any, int], latches: Mapping[Any, tuple[bool, int]]
    ) -> Functions:
        """Over some of its inputs. The latches are others, each with its first value and its next."""
        names = [*inputs, *latches]
        outputs = {**outputs, **dict(zip(next_names(latches), (edge for _, edge in latches.values()), strict=True))}
        [(gates, edges)] = self.aig.extract([*map(self.edges.__getitem__, names)], outputs.values())
        machine = Functions(None, names, gates, dict(zip(outputs, edges, strict=True)))
        machine.latches = [first for first, _ in latches.values()]
        return machine


def renamed(functions: Functions, names: Mapping[Any, Any]) -> Functions:
    """Only the variables that have a name, under that name. No function that stays may read any other."""
    builder = Builder([names[variable] for variable in functions.inputs if variable in names])
    inputs = {variable: builder.edges[names[variable]] if variable in names else 0 for variable in functions.inputs}
    outputs = {names[x]: edge for x, edge in builder.include(functions, inputs).items() if x in names}
    return builder.finish(functions.claim, outputs, builder.include_hints(functions, inputs))
