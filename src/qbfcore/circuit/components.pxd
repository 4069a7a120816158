from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints


cdef int split_goal(Aig aig, Edge goal, int level, int least_nodes, Ints* parts, Budget budget) except -1 nogil
