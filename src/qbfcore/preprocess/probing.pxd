from qbfcore.formula.clause_database cimport Database
from qbfcore.sat.solver cimport Sat


cdef int load_matrix(Database db, Sat sat) except -1 nogil
cdef int probe_literals(Database db, Sat sat) except -1 nogil
cdef int invert_quantifiers(Database db, Sat sat) except -1 nogil
