from qbfcore.base.budget import Budget
from qbfcore.base.circuit import Circuit, CircuitEngine

class Qcdcl(CircuitEngine):
    def __init__(self, circuit: Circuit, budget: Budget, seed: int = 0, learns: bool = True) -> None: ...
