from qbfcore.formula.flat import Flat
from qbfcore.util.budget import Budget

def with_resolvents(formula: Flat, budget: Budget) -> Flat: ...
