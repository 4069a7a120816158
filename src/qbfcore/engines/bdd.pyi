from qbfcore.aig.aig import Aig
from qbfcore.circuit.qaig import Qaig
from qbfcore.engines.common.circuit_engine import CircuitEngine
from qbfcore.util.budget import Budget

class Buckets(CircuitEngine):
    def __init__(self, circuit: Qaig, budget: Budget, seed: int = 0, most_nodes: int = ...) -> None: ...
    def region(self) -> tuple[Aig, int] | None: ...
