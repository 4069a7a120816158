cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.base.aig cimport Aig, Edge
from qbfcore.base.budget cimport Budget
from qbfcore.base.literal cimport Ints
from qbfcore.circuit.circuit cimport Circuit
from qbfcore.circuit.encoder cimport Encoder
from qbfcore.shrink.network cimport Cell, Network
from qbfcore.shrink.resynthesis cimport Resynthesis
from qbfcore.shrink.sight cimport Sight


@cython.final
cdef class Freedom:
    cdef Circuit matrix
    cdef bint value
    cdef Sight sight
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
