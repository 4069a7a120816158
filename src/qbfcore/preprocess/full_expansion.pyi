from qbfcore.formula.clause_store import ClauseStore
from qbfcore.formula.flat import Flat
from qbfcore.preprocess.horn_renaming import Renaming
from qbfcore.util.budget import Budget

class Expander:
    store: ClauseStore
    def __init__(self, formula: Flat, universals: set[int], renaming: Renaming | None, budget: Budget) -> None: ...
    def size(self, limit: float) -> float: ...
    def expand(self, largest_name: int) -> list[tuple[int, int]]: ...
