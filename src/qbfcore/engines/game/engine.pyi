from collections.abc import Sequence

from qbfcore.base.budget import Budget
from qbfcore.circuit.circuit import Circuit
from qbfcore.circuit.engine import CircuitEngine

class Game(CircuitEngine):
    def __init__(
        self,
        circuit: Circuit,
        budget: Budget,
        seed: int = 0,
        most_nodes: int = ...,
        cube: Sequence[int] = (),
        is_thrifty: bool = True,
    ) -> None: ...
    def give_away(self) -> list[int] | None: ...
