from typing import Any

from qbfcore.terms.factory import Factory
from qbfcore.terms.term import Term
from qbfcore.util.budget import Budget

def prenexed(root: Term, make: Factory, budget: Budget) -> tuple[Any, dict[Any, int], bool] | None: ...
