cimport cython
from libc.stdint cimport int64_t

from qbfcore.engines.common.dynamic_qbce cimport DynamicQbce
from qbfcore.engines.game.dual_rail cimport DualRail
from qbfcore.engines.game.position cimport Position


@cython.final
cdef class QbceSchedule:
    cdef Position position
    cdef DualRail rails        # until the first test, ...
    cdef DynamicQbce qbce    # ... and this from then on
    cdef bint is_thrifty    # or else it makes every late test
    cdef int64_t cost       # of the last test
    cdef int64_t wasted     # on the late tests that have failed
    cdef int credit         # early tests that it may make
    cdef int deepest        # the last variable at which a late test has succeeded
    cdef int64_t wins

    cdef int wins_late(self, int variable, int64_t ticks) except -1 nogil
    cdef int wins_early(self, int variable) except -1 nogil
