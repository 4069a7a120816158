from qbfcore.base.budget import Budget
from qbfcore.base.engine import Engine
from qbfcore.tractable.renaming import Renaming

class Horn(Engine):
    def __init__(self, renaming: Renaming, budget: Budget) -> None: ...
    def refutation(self) -> list[dict[int, bool]]: ...
