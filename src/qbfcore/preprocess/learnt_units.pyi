from qbfcore.formula.flat import Flat
from qbfcore.formula.strategy import Strategy
from qbfcore.sat.clause_exchange import Exchange
from qbfcore.util.budget import Budget

def with_lemmas(formula: Flat, exchange: Exchange, has_edges: bool, budget: Budget) -> Flat: ...
def moves_that_keep(strategy: Strategy, richer: Flat, lemmas: int) -> int: ...
