from libc.stdint cimport int64_t

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints, Verdict


cdef Verdict tabulate(Aig aig, Edge goal, int64_t ticks, Budget budget, Ints* point) except Verdict.ERROR
