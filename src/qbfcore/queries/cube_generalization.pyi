from collections.abc import Sequence

from qbfcore.aig.aig import Aig
from qbfcore.util.budget import Budget

class CubeGeneralizer:
    def __init__(self, aig: Aig) -> None: ...
    def cube(
        self, given_edges: Sequence[int], given_move: Sequence[int], given_fixed: Sequence[int], budget: Budget
    ) -> list[int]: ...
