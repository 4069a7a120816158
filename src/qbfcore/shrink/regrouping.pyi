from qbfcore.base.budget import Budget
from qbfcore.base.strategy import Strategy

def regrouped(strategy: Strategy, budget: Budget) -> Strategy: ...
