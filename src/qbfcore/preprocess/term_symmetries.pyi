from typing import Any

from qbfcore.terms.term import Term
from qbfcore.util.budget import Budget

def symmetries_of(
    matrix: Term, levels: dict[Any, int], budget: Budget, ticks: int
) -> list[list[tuple[Any, Any, bool, list[int] | None]]]: ...
