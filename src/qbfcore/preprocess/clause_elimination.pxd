from qbfcore.formula.clause_database cimport Database


cdef int remove_blocked_clauses(Database db) except -1 nogil
cdef int remove_covered_clauses(Database db) except -1 nogil
cdef int remove_blocked_literals(Database db) except -1 nogil
