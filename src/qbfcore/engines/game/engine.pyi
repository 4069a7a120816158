from collections.abc import Sequence

from qbfcore.circuit.qaig import Qaig
from qbfcore.engines.common.circuit_engine import CircuitEngine
from qbfcore.util.budget import Budget

class GameSearch(CircuitEngine):
    def __init__(
        self,
        circuit: Qaig,
        budget: Budget,
        seed: int = 0,
        most_nodes: int = ...,
        cube: Sequence[int] = (),
        is_thrifty: bool = True,
    ) -> None: ...
    def give_away(self) -> list[int] | None: ...
