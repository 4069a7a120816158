from collections.abc import Iterable

from qbfcore.check.graph import Graph

def input_order(graph: Graph, goals: Iterable[int], most_inputs: int) -> list[int] | None: ...
