from qbfcore.base.budget import Budget
from qbfcore.base.circuit import Circuit, CircuitEngine

MOST_INPUTS: int

class Elimination(CircuitEngine):
    def __init__(self, circuit: Circuit, budget: Budget, most_nodes: int) -> None: ...
    @property
    def input_count(self) -> int: ...
