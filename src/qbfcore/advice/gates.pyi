from collections.abc import Iterable

from qbfcore.check.matrix import Gates, Matrix

def find_gates(matrix: Matrix, block_sizes: Iterable[int], read: Iterable[int] = ()) -> Gates: ...
