from collections.abc import Iterable

from qbfcore.check.graph import Graph

def restricted(
    graph: Graph, goal: int, fact: int, inputs: Iterable[int | None]
) -> tuple[Graph, int, list[int | None]]: ...
