from array import array

from qbfcore.formula.netlist import Netlist
from qbfcore.util.budget import Budget

class AigerScanner:
    at: int
    line: int
    inputs: int
    latches: int
    properties: int
    def circuit(self) -> tuple[array[int], array[int], array[int], array[int]]: ...

def scan_aiger(content: bytes, budget: Budget, takes_latches: bool = False) -> AigerScanner: ...
def netlist_of_graph(
    names: list[int | str], blocks: list[tuple[bool, list[int]]], packed: bytes, output: int, budget: Budget
) -> Netlist: ...
