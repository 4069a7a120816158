from qbfcore.base.budget import Budget
from qbfcore.base.circuit import Circuit, CircuitEngine

class Abstraction(CircuitEngine):
    def __init__(self, circuit: Circuit, budget: Budget, seed: int = 0, expands: bool = True) -> None: ...
