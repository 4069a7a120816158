from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.simplify.draft cimport Draft
from qbfcore.util.literal cimport Ints

ctypedef vector[unsigned char] Flags


cdef int balance(Draft draft) except -1
cdef int mark_inner(Draft draft, Flags* is_inner) except -1 nogil
cdef int list_conjuncts(Aig aig, int top, Flags* is_inner, Ints* out) except -1 nogil
cdef Edge balanced(Aig aig, Ints* edges, vector[uint64_t]* conjuncts) except -1 nogil
