from collections.abc import Sequence

from qbfcore.base.flat import Flat

class Strategy:
    def export(self, value: bool) -> tuple[list[int], list[int], dict[int, int]]: ...

def imported_strategy(
    formula: Flat, inputs: Sequence[int], gates: Sequence[int], outputs: dict[int, int]
) -> Strategy: ...
