from qbfcore.aig.aig import Aig
from qbfcore.util.budget import Budget

def model_count(aig: Aig, root: int, budget: Budget) -> int: ...
