from typing import Any

from qbfcore.terms.factory import Factory
from qbfcore.terms.term import Term
from qbfcore.util.budget import Budget

def candidates_for(
    root: Term, names: list[Any], make: Factory, budget: Budget
) -> tuple[dict[Any, list[tuple[Any, int]]], dict[int, list[Any]]]: ...
