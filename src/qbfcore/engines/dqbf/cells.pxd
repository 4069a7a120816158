from qbfcore.aig.aig cimport Edge
from qbfcore.aig.substitution cimport Substitution
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.util.literal cimport Ints
from qbfcore.util.table cimport Table


cdef class CellEngine(CircuitEngine):
    cdef Table cell_numbers       # by variable and cube
    cdef Ints cells               # by number: an input of the graph
    cdef Ints owners, cubes       # by number: the existential, and the edge of the valuation
    cdef Ints cube_of_scope, cube_stamps
    cdef int stamp

    cdef void begin_valuation(self) noexcept nogil
    cdef Edge cell(self, int variable) except -1 nogil
    cdef Edge instantiate(self, Substitution cone, Edge edge) except -1 nogil
