from qbfcore.base.budget import Budget
from qbfcore.base.strategy import Strategy
from qbfcore.circuit.circuit import Circuit

def spliced(circuit: Circuit | None, parts: list[tuple[Strategy, int]], value: bool, budget: Budget) -> Strategy: ...
