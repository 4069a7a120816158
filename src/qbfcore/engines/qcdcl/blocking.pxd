cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qbfcore.base.aig cimport Edge
from qbfcore.base.literal cimport Ints, Value
from qbfcore.base.strategy cimport Strategy
from qbfcore.preprocess.residue cimport Residue
from qbfcore.engines.qcdcl.constraints cimport Constraints
from qbfcore.engines.qcdcl.cover cimport Cover


@cython.final
cdef class Blocking:
    cdef Constraints store
    cdef Cover cover
    cdef Residue residue
    cdef vector[Value] value    # by literal: the assignment, without the universals that came before their turn
    cdef Ints other
    cdef int64_t wasted, successes

    cdef int shorten(self, Ints* negation) except -1 nogil
    cdef int add_rules(self, Strategy strategy, Edge condition) except -1 nogil
