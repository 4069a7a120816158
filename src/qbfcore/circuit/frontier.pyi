from qbfcore.base.aig import Aig
from qbfcore.base.budget import Budget

def frontier_count(aig: Aig, root: int, budget: Budget) -> int | None: ...
