from qbfcore.circuit.qaig import Qaig
from qbfcore.engines.common.engine import Engine
from qbfcore.util.budget import Budget

class CircuitEngine(Engine):
    def __init__(self, circuit: Qaig, budget: Budget, seed: int = 0) -> None: ...
