from qbfcore.formula.clause_database cimport Database


cdef int reduce_by_dependencies(Database db) except -1 nogil
