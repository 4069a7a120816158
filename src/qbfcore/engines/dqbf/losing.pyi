from qbfcore.base.budget import Budget
from qbfcore.circuit.circuit import Circuit

def steps_of_loss(
    circuit: Circuit, budget: Budget, most_nodes: int
) -> tuple[list[int], list[int], list[tuple[int, tuple[int, ...], tuple[tuple[int, int], ...]]]] | None: ...
