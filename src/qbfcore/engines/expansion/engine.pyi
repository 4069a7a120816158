from qbfcore.base.budget import Budget
from qbfcore.circuit.circuit import Circuit
from qbfcore.circuit.engine import CircuitEngine
from qbfcore.sat.exchange import Exchange

class Expansion(CircuitEngine):
    def __init__(
        self,
        circuit: Circuit,
        budget: Budget,
        seed: int = 0,
        most_nodes: int = ...,
        exchange: Exchange | None = None,
        variant: int = 0,
        leads: bool = False,
    ) -> None: ...
