cimport cython
from libcpp.vector cimport vector

from qbfcore.formula.netlist cimport Gate
from qbfcore.util.literal cimport Ints

cdef enum:
    TRUE_INDEX = 1
    FREE_LEVEL = -1

cdef struct Copy:      # of a variable
    int index
    int name
    int level
    int scope          # its dependency set in `scopes`, or NONE
    bint is_top        # it is bound by the quantifiers with which the root begins


@cython.final
cdef class Prenex:
    # Literals are signed indices. Index 1 is the constant true, and each variable and gate has one of the later ones.
    cdef vector[Gate] gates        # by index; only and, exclusive or, if-then-else, and variables with their copy
    cdef Ints operands
    cdef int root
    cdef vector[Copy] copies
    cdef vector[Ints] scopes       # of copies
    cdef Ints shadowed             # names that are bound again inside their own quantifier
    cdef readonly bint is_dependent
