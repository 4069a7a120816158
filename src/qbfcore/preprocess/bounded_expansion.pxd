from qbfcore.formula.clause_database cimport Database


cdef int expand_cheapest(Database db) except -1 nogil
