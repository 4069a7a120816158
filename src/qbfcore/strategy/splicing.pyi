from qbfcore.circuit.qaig import Qaig
from qbfcore.formula.strategy import Strategy
from qbfcore.util.budget import Budget

def spliced(circuit: Qaig | None, parts: list[tuple[Strategy, int]], value: bool, budget: Budget) -> Strategy: ...
