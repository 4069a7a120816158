from qbfcore.formula.clause_database cimport Database
from qbfcore.sat.solver cimport Sat


cdef int find_constants(Database db, Sat sat) except -1 nogil
cdef int remove_true_components(Database db, Sat sat) except -1 nogil
cdef int try_falsity(Database db, Sat sat) except -1 nogil
