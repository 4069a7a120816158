from qbfcore.formula.clause_database cimport Database
from qbfcore.sat.solver cimport Sat


cdef int sweep_clauses(Database db, Sat sat) except -1 nogil
