from qbfcore.base.budget import Budget
from qbfcore.base.circuit import Circuit
from qbfcore.base.flat import Flat

def recover_circuit(formula: Flat, budget: Budget) -> Circuit: ...
