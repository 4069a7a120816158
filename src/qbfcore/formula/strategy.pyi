from collections.abc import Sequence

from qbfcore.formula.flat import Flat
from qbfcore.util.budget import Budget

_Hints = tuple[Sequence[int], int, Sequence[int], Sequence[int]]

class Strategy:
    def export(
        self, value: bool
    ) -> tuple[list[int], list[int], dict[int, int], tuple[list[int], int, list[int], list[int]] | None]: ...

def imported_strategy(
    formula: Flat, inputs: Sequence[int], gates: Sequence[int], outputs: dict[int, int], hints: _Hints | None = None
) -> Strategy: ...
def joined(formula: Flat, parts: list[Strategy], value: bool, budget: Budget) -> Strategy: ...
