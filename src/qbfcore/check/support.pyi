from array import array
from collections.abc import Iterable

from qbfcore.util.budget import Budget

def marks_read(
    marks: Iterable[int], gates: array[int], edges: Iterable[int], are_sets: bool, budget: Budget
) -> list[int]: ...
