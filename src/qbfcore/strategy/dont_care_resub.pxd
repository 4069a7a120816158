cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.strategy.network cimport Cell, Network
from qbfcore.strategy.resynthesis cimport Resynthesis
from qbfcore.strategy.visibility cimport Visibility
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints


@cython.final
cdef class DontCareResub:
    cdef Qaig matrix
    cdef bint value
    cdef Visibility visibility
    cdef Budget budget
    cdef uint64_t random
    cdef int conflicts                     # for one proof; the caller sets it
    cdef int64_t plays                     # that have refuted a proposal
    cdef Ints inputs                       # the cells of the loser's variables that the matrix or the strategy reads
    cdef vector[uint64_t] rows             # by cell: its values in the plays. Those of the inputs outlast a pass

    cdef Network network                   # with the matrix on top of its outputs
    cdef Edge wins                         # there
    cdef vector[uint64_t] seen_by, needed_by    # by cell, as groups of `sight`
    cdef Resynthesis search
    cdef Ints affected, freed
    cdef vector[unsigned char] is_affected
    cdef vector[uint64_t] saved, cares
    cdef Aig aig
    cdef Ints image, old_image             # by cell, and by affected cell: the edge there
    cdef Encoder verifier
    cdef int most_variables

    cdef int use(self, Network network, bint gates_too, int64_t end) except -1
