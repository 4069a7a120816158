from qbfcore.base.budget import Budget
from qbfcore.base.circuit import Circuit, CircuitEngine

class Expansion(CircuitEngine):
    def __init__(self, circuit: Circuit, budget: Budget, seed: int, most_nodes: int) -> None: ...
