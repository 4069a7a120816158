cimport cython

from qbfcore.aig.aig cimport Edge
from qbfcore.terms.scribe cimport Scribe
from qbfcore.terms.term cimport Term
from qbfcore.terms.term_graph cimport TermGraph
from qbfcore.util.literal cimport Ints


@cython.final
cdef class Boundary:
    cdef TermGraph graph
    cdef Scribe scribe
    cdef dict words          # by name: the sort, and the names of the bits
    cdef dict codes          # by name: the edges in the graph, and the mention
    cdef dict inputs         # of the graph, by a Boolean's name
    cdef Ints in_graph, in_netlist, mention    # by node, or NONE

    cdef str declare(self, Term word)
    cdef list code(self, str name)
    cdef int written(self, int edge) except -1
    cdef Edge truth(self, int edge) except -1
    cdef int note_mention(self, int node) except -1
