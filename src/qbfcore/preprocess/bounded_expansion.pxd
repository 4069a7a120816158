from qbfcore.formula.clause_database cimport Database


cdef int expand_cheapest(Database db, long most_literals) except -1 nogil
