from qbfcore.aig.aig import Aig
from qbfcore.circuit.qaig import Qaig
from qbfcore.util.budget import Budget

def patch_of(circuit: Qaig, budget: Budget, seed: int = 0) -> tuple[Aig, list[int], dict[int, int]] | None: ...
