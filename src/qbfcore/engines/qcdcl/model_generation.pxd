cimport cython
from libcpp.vector cimport vector

from qbfcore.engines.qcdcl.constraints cimport Constraints
from qbfcore.formula.flat cimport Flat
from qbfcore.util.literal cimport Ints, Value


@cython.final
cdef class ModelGenerator:
    cdef Constraints store
    cdef Flat clauses                       # over the store's variables, which follow the prefix
    cdef int free_level                     # existentials from here on are left out of a cube
    cdef Ints hard                          # the clauses that those do not satisfy
    cdef Ints demand                        # by variable: the hard clauses that it satisfies
    cdef vector[unsigned char] is_chosen    # by variable

    cdef int suggest_phases(self) except -1 nogil
    cdef int find(self, const Value* value, Ints* negation) except -1 nogil
