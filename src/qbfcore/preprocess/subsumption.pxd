from qbfcore.formula.clause_database cimport Database


cdef int subsume(Database db) except -1 nogil
