from qbfcore.circuit.qaig import Qaig
from qbfcore.engines.common.circuit_engine import CircuitEngine
from qbfcore.sat.clause_exchange import Exchange
from qbfcore.util.budget import Budget

class CegarExpansion(CircuitEngine):
    def __init__(
        self,
        circuit: Qaig,
        budget: Budget,
        seed: int = 0,
        most_nodes: int = ...,
        exchange: Exchange | None = None,
        variant: int = 0,
        leads: bool = False,
    ) -> None: ...
