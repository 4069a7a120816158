from collections.abc import Iterable

from qbfcore.check.graph import Graph
from qbfcore.check.reading import Reading

def expand(reading: Reading, universals: list[int], rows: Iterable[str]) -> tuple[Graph, int]: ...
