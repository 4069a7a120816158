from qbfcore.base.budget import Budget
from qbfcore.circuit.circuit import Circuit
from qbfcore.circuit.engine import CircuitEngine

class Refinement(CircuitEngine):
    def __init__(
        self,
        circuit: Circuit,
        budget: Budget,
        seed: int = 0,
        expands: bool = False,
        most_nodes: int = ...,
        proves: bool = False,
    ) -> None: ...
