from qbfcore.base.aig import Aig
from qbfcore.base.budget import Budget
from qbfcore.circuit.circuit import Circuit
from qbfcore.circuit.engine import CircuitEngine

class Buckets(CircuitEngine):
    def __init__(self, circuit: Circuit, budget: Budget, seed: int = 0, most_nodes: int = ...) -> None: ...
    def region(self) -> tuple[Aig, int] | None: ...
