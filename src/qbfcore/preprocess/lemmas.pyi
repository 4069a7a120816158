from qbfcore.base.budget import Budget
from qbfcore.base.flat import Flat
from qbfcore.base.strategy import Strategy
from qbfcore.sat.exchange import Exchange

def with_lemmas(formula: Flat, exchange: Exchange, has_edges: bool, budget: Budget) -> Flat: ...
def moves_that_keep(strategy: Strategy, richer: Flat, lemmas: int) -> int: ...
