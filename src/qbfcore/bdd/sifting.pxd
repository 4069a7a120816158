from qbfcore.bdd.unique_table cimport Nodes


cdef int sift(Nodes nodes) except -1 with gil
