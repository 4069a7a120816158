from array import array

from qbfcore.formula.netlist import Netlist
from qbfcore.util.budget import Budget

def scan_aiger(content: bytes, budget: Budget) -> tuple[int, array[int], list[int], int, int]: ...
def netlist_of_graph(
    names: list[int | str], blocks: list[tuple[bool, list[int]]], packed: bytes, output: int, budget: Budget
) -> Netlist: ...
