from collections.abc import Container

from qbfcore.base.budget import Budget
from qbfcore.base.flat import Flat
from qbfcore.circuit.circuit import Circuit

def recover_circuit(formula: Flat, budget: Budget, kept: Container[int] = ...) -> Circuit: ...
