from collections.abc import Sequence

from qbfcore.base.aig import Aig
from qbfcore.base.budget import Budget

class Widener:
    def __init__(self, aig: Aig) -> None: ...
    def cube(self, edges: Sequence[int], move: Sequence[int], fixed: Sequence[int], budget: Budget) -> list[int]: ...
