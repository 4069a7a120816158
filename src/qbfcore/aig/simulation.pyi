from array import array
from collections.abc import Iterable

def settled_values(inputs: Iterable[bool | None], gates: array[int], edges: Iterable[int]) -> list[bool | None]: ...
