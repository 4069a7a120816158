from qbfcore.aig.aig import Aig
from qbfcore.util.budget import Budget

def frontier_count(aig: Aig, root: int, budget: Budget) -> int | None: ...
