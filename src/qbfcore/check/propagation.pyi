from collections.abc import Iterable

from qbfcore.check.graph import Graph

def unrefuted(graph: Graph, goals: Iterable[int]) -> list[int]: ...
