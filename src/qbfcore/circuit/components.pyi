from qbfcore.circuit.qaig import Qaig
from qbfcore.util.budget import Budget

def parts_of(circuit: Qaig, budget: Budget, least_nodes: int) -> tuple[bool, list[Qaig]]: ...
