from collections.abc import Sequence

from qbfcore.base.aig import Aig
from qbfcore.base.budget import Budget

class Unroller:
    def __init__(self, aig: Aig, budget: Budget) -> None: ...
    def rewritten(self, given_conjuncts: Sequence[int], defines: bool) -> list[int]: ...
