from collections.abc import Sequence

from qbfcore.aig.aig import Aig
from qbfcore.util.budget import Budget

MOST_TOTAL: int

class Totaliser:
    def __init__(self, aig: Aig, given_edges: Sequence[int]) -> None: ...
    def __len__(self) -> int: ...
    def at_least(self, count: int, budget: Budget) -> int: ...

def threshold_diagram(
    aig: Aig, given_edges: Sequence[int], given_weights: Sequence[int], bound: int, most_nodes: int, budget: Budget
) -> int | None: ...
