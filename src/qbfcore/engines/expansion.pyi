from qbfcore.base.budget import Budget
from qbfcore.base.circuit import Circuit, CircuitEngine

class Expansion(CircuitEngine):
    def __init__(
        self, circuit: Circuit, budget: Budget, seed: int = 0, learns: bool = True, most_nodes: int = ...
    ) -> None: ...
