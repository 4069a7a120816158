from qbfcore.circuit.qaig import Qaig
from qbfcore.engines.common.circuit_engine import CircuitEngine
from qbfcore.util.budget import Budget

class Qcdcl(CircuitEngine):
    def __init__(
        self,
        circuit: Qaig,
        budget: Budget,
        seed: int = 0,
        learns_dependencies: bool = True,
        hinted_replies: int = 50,
    ) -> None: ...
