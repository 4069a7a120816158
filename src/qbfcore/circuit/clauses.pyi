from qbfcore.circuit.qaig import Qaig
from qbfcore.formula.flat import Flat
from qbfcore.util.budget import Budget

def clauses_of(circuit: Qaig, budget: Budget) -> Flat: ...
