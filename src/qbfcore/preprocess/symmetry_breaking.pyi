from qbfcore.formula.flat import Flat
from qbfcore.formula.reconstruction import Reconstruction
from qbfcore.util.budget import Budget

def break_symmetries(formula: Flat, budget: Budget, ticks: int) -> tuple[Flat, Reconstruction, int, float] | None: ...
