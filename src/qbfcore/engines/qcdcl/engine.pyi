from qbfcore.base.budget import Budget
from qbfcore.circuit.circuit import Circuit
from qbfcore.circuit.engine import CircuitEngine

class Qcdcl(CircuitEngine):
    def __init__(
        self,
        circuit: Circuit,
        budget: Budget,
        seed: int = 0,
        learns_dependencies: bool = True,
        hinted_replies: int = 50,
    ) -> None: ...
