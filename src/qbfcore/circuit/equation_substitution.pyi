from collections.abc import Sequence

from qbfcore.aig.aig import Aig
from qbfcore.util.budget import Budget

class EquationSubstitution:
    def __init__(self, aig: Aig, budget: Budget) -> None: ...
    def rewritten(self, given_conjuncts: Sequence[int], defines: bool) -> list[int]: ...
