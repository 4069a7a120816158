from qbfcore.formula.clause_database cimport Database


cdef int eliminate_variables(Database db) except -1 nogil
