from qbfcore.formula.clause_database cimport Database


cdef int merge_equivalences(Database db) except -1 nogil
