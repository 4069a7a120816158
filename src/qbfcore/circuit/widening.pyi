from collections.abc import Sequence

from qbfcore.base.aig import Aig
from qbfcore.base.budget import Budget

class Widener:
    def __init__(self, aig: Aig) -> None: ...
    def cube(
        self, given_edges: Sequence[int], given_move: Sequence[int], given_fixed: Sequence[int], budget: Budget
    ) -> list[int]: ...
