from qbfcore.bdd.nodes cimport Nodes


cdef int sift(Nodes nodes) except -1 with gil
