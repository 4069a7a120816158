from collections.abc import Iterable, Sequence

from qbfcore.check.graph import Graph
from qbfcore.check.matrix import Gates, Matrix

class BadAdvice(Exception): ...

class Reading:
    def __init__(
        self,
        matrix: Matrix,
        gates: Gates,
        inputs: Iterable[int] = (),
        operands: Sequence[int] = (),
        outputs: dict[int, int] | None = None,
    ) -> None: ...
    @property
    def graph(self) -> Graph: ...
    @property
    def root(self) -> int: ...
    @property
    def is_exact(self) -> bool: ...
    def copies(self, edges: Iterable[int]) -> list[int]: ...
    def input_edges(self) -> dict[int, int]: ...
