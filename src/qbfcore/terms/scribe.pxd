cimport cython

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.formula.netlist cimport Netlist
from qbfcore.terms.term cimport Term
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints
from qbfcore.util.table cimport Table


@cython.final
cdef class Scribe:
    cdef Netlist netlist
    cdef Budget budget
    cdef Table seen          # by the address of a term, so the caller keeps those alive
    cdef dict numbers        # by name
    cdef Aig aig
    cdef Ints image          # by node of the graph: its edge here, or NONE

    cdef Netlist finish(self, int root)
    cdef int add(self, Term root) except -1
    cdef int write(self, str name_of_kind, int* operands, int count, detail) except -1
    cdef list evaluated(self, Aig aig, given_variables, given_edges)
    cdef Edge into_graph(self, int edge) except -1
    cdef int from_graph(self, Edge edge) except -1
