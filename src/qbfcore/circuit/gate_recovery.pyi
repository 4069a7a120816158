from collections.abc import Container

from qbfcore.circuit.qaig import Qaig
from qbfcore.formula.flat import Flat
from qbfcore.util.budget import Budget

def recover_circuit(formula: Flat, budget: Budget, kept: Container[int] = ...) -> Qaig: ...
