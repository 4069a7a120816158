from qbfcore.base.budget import Budget
from qbfcore.base.strategy import Strategy
from qbfcore.circuit.circuit import Circuit
from qbfcore.circuit.replacements import Replacements

def is_partial(strategy: Strategy) -> bool: ...
def guided(circuit: Circuit, strategy: Strategy, budget: Budget) -> tuple[Circuit, Replacements]: ...
