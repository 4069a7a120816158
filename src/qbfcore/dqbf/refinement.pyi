from qbfcore.base.budget import Budget
from qbfcore.base.circuit import Circuit, CircuitEngine

class Refinement(CircuitEngine):
    def __init__(self, circuit: Circuit, budget: Budget, expands: bool, most_nodes: int) -> None: ...
