from collections.abc import Iterable, Sequence

from qbfcore.check.graph import Graph

def with_moves(graph: Graph, goal: int, moves: Iterable[Sequence[int]]) -> tuple[int, list[int]]: ...
