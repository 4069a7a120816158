from qbfcore.formula.netlist import Netlist
from qbfcore.util.budget import Budget

def read_qcir(text: bytes, budget: Budget) -> tuple[Netlist, list[tuple[str, int | None]]]: ...
