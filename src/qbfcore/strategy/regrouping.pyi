from qbfcore.formula.strategy import Strategy
from qbfcore.util.budget import Budget

def regrouped(strategy: Strategy, budget: Budget) -> Strategy: ...
