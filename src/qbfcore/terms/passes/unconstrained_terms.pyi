from typing import Any

from qbfcore.terms.factory import Factory
from qbfcore.terms.term import Term
from qbfcore.util.budget import Budget

def loosened(
    root: Term, levels: dict[Any, int], make: Factory, budget: Budget
) -> tuple[Any, dict[str, tuple[Any, Any]], int]: ...
