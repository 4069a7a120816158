from qbfcore.circuit.qaig import Qaig
from qbfcore.util.budget import Budget

def steps_of_loss(
    circuit: Qaig, budget: Budget, most_nodes: int
) -> tuple[list[int], list[int], list[tuple[int, tuple[int, ...], tuple[tuple[int, int], ...]]]] | None: ...
