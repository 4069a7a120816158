from qbfcore.bdd.unique_table cimport Nodes
from qbfcore.util.literal cimport Ints


cdef int sift(Nodes nodes, Ints* groups) except -1 with gil
