"""Two blocks, of which the last is small, by a patch for its variables. It gives up on any other formula."""

cimport cython
from libc.stdint cimport uint64_t

from qbfcore.aig.aig cimport ONE, input_variable
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.strategy.patching cimport Patcher, Wire
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport ERROR, FALSE, TRUE, UNKNOWN, Verdict, edge_to
from qbfcore.util.players cimport is_universal_level


@cython.final
cdef class Patching(CircuitEngine):
    cdef Patcher patcher

    def __init__(self, Qaig circuit not None, Budget budget not None, uint64_t seed=0):
        CircuitEngine.__init__(self, circuit, budget, seed)
        self.patcher = Patcher(circuit, self.aig, budget, seed)

    def counters(self) -> dict[str, int]:
        return {"patch_examples": self.patcher.repairs}

    cdef Verdict decide(self) except ERROR nogil:
        cdef Verdict outcome = self.patcher.search()
        cdef Wire wire
        cdef int node
        if outcome == UNKNOWN:
            return UNKNOWN
        if outcome == FALSE:
            self.begin_move(self.patcher.level - 1)
            for node in self.patcher.inputs:
                self.value[node] = self.patcher.value_of(edge_to(node), self.patcher.lost_pattern)
        elif self.certifies:
            for wire in self.patcher.wires:
                self.strategy.add_rule(ONE, input_variable(wire.node), wire.function)
        return TRUE if (outcome == TRUE) != is_universal_level(self.patcher.level) else FALSE
