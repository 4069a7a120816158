from qbfcore.formula.netlist import Netlist
from qbfcore.terms.term import Term
from qbfcore.util.budget import Budget

def netlist_of(root: Term, budget: Budget) -> Netlist: ...
