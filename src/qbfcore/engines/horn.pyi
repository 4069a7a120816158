from qbfcore.engines.common.engine import Engine
from qbfcore.preprocess.horn_renaming import Renaming
from qbfcore.util.budget import Budget

class Horn(Engine):
    def __init__(self, renaming: Renaming, budget: Budget, seed: int = 0) -> None: ...
    def refutation(self) -> list[dict[int, bool]]: ...
