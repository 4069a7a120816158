from qbfcore.base.budget import Budget
from qbfcore.base.circuit import Circuit, CircuitEngine

class Fixpoint(CircuitEngine):
    def __init__(self, circuit: Circuit, budget: Budget, most_nodes: int) -> None: ...
