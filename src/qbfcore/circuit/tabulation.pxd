from libc.stdint cimport int64_t

from qbfcore.base.aig cimport Aig, Edge
from qbfcore.base.budget cimport Budget
from qbfcore.base.literal cimport Ints, Verdict


cdef Verdict tabulate(Aig aig, Edge goal, int64_t ticks, Budget budget, Ints* point) except Verdict.ERROR
