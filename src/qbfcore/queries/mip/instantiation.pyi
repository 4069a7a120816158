from collections.abc import Iterable, Iterator
from typing import Any

from qbfcore.terms.term import Term
from qbfcore.util.budget import Budget

class IntegerProgram:
    best: int | None
    @property
    def lower(self) -> int: ...
    @property
    def nodes(self) -> int: ...
    @property
    def instances(self) -> int: ...
    def restrict(self, condition: Term) -> None: ...
    def solutions(self) -> Iterator[dict[Any, int] | None]: ...

def program_of(
    term: Term, is_negated: bool, variables: Iterable[Any], cost: Term | None, budget: Budget
) -> IntegerProgram: ...
