from qbfcore.formula.flat import Flat
from qbfcore.util.budget import Budget

def parts_of(formula: Flat, budget: Budget, least_literals: int) -> list[Flat]: ...
