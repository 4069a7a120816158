"""The and/or tree of cubes, and the move and strategy that its leaves add up to.

A node splits a variable of the outermost block that its clauses still hold. So nothing below it has to move before that
variable, and whatever is below may read it.
"""

from __future__ import annotations

from qbf._distributed.leaf import Cube
from qbf._formats.forms import Functions
from qbf._results.builder import Builder
from qbf._results.certificate import functions_of
from qbf._results.result import Result


class CubeNode:
    def __init__(self, cube: Cube, parent: CubeNode | None, generation: int) -> None:
        self.cube, self.parent = cube, parent
        self.generation = generation  # the slices that ran out above it
        self.value: bool | None = None
        self.result: Result | None = None  # if a worker has solved it whole
        self.children: list[CubeNode] = []  # its variable true, then false
        self.is_universal = False

    def split(self, splits: dict[Cube, int], universals: set[int], generation: int) -> list[CubeNode]:
        """Returns the new leaves."""
        if self.cube not in splits:
            return [self]
        variable = splits[self.cube]
        self.is_universal = variable in universals
        self.children = [CubeNode((*self.cube, literal), self, generation) for literal in (variable, -variable)]
        return [leaf for child in self.children for leaf in child.split(splits, universals, generation)]

    def settle(self, value: bool | None) -> None:
        self.value, parent = value, self.parent
        if parent and (value != parent.is_universal or all(child.value == value for child in parent.children)):
            parent.settle(value)

    def matters(self) -> bool:
        return self.value is None and (self.parent is None or self.parent.matters())

    def _chosen(self) -> CubeNode | None:
        """The child to which the winner moves, if the variable is the winner's."""
        if self.result is not None or self.value == self.is_universal:
            return None
        return next(child for child in self.children if child.value == self.value)

    def move(self) -> dict[int, bool]:
        """The winner's values up to the opponent's first turn."""
        chosen = self._chosen()
        if chosen is not None:
            return {abs(chosen.cube[-1]): chosen.cube[-1] > 0, **chosen.move()}
        return (self.result.assignment or {}) if self.result is not None else {}

    def strategy(self, inputs: list[int], outputs: list[int]) -> Functions:
        builder = Builder(inputs)
        edges = self.edges(builder)
        return builder.finish(bool(self.value), {variable: edges.get(variable, 0) for variable in outputs})

    def edges(self, builder: Builder) -> dict[int, int]:
        """A variable that is left out may as well be false."""
        if self.result is not None:
            certificate = self.result.certificate
            return {} if certificate is None else builder.include(functions_of(certificate), builder.edges)
        chosen = self._chosen()
        if chosen is not None:
            return {abs(chosen.cube[-1]): int(chosen.cube[-1] > 0), **chosen.edges(builder)}
        high, low = (child.edges(builder) for child in self.children)
        selector = builder.edges[self.children[0].cube[-1]]
        return {x: builder.choose(selector, high.get(x, 0), low.get(x, 0)) for x in {**high, **low}}
