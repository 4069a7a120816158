cimport cython
from libcpp.vector cimport vector

from qbfcore.util.literal cimport Ints

cdef enum Kind:
    VARIABLE, AND, OR, XOR, ITE, EXISTS, FORALL

cdef struct Gate:
    int first          # its operands are `operands[first:end]`; for a variable, the number of its name
    int end
    unsigned char kind
    unsigned char has_quantifier    # it is one, or reads one

cdef struct Binder:    # a quantifier's operands, taken apart
    int body
    int* names
    int name_count
    int* reads
    int read_count     # NONE where the variables read all universals around them


@cython.final
cdef class Netlist:
    cdef vector[Gate] gates      # by node, each after those that it reads; an operand is 2 * node + sign
    cdef Ints operands
    cdef int root
    cdef bint has_dependency_sets
    cdef public list names       # of the variables; one that is bound twice is still one name
    cdef public list free        # names that are declared free, whether or not the root reads them
    cdef Ints places             # by name, if it comes from a file: the line and the column of its first use

    cdef int add_variable(self, int name) except -1 nogil
    cdef int add_gate(self, Kind kind, const int* operands, int count) except -1 nogil
    cdef int add_quantifier(self, Kind kind, int body, Ints* names, Ints* reads) except -1 nogil


cdef inline Binder binder_of(Netlist netlist, int node) noexcept nogil:
    cdef int* words = netlist.operands.data() + netlist.gates[node].first
    return Binder(words[0], words + 3, words[1], words + 3 + words[1], words[2])
