from qbfcore.formula.clause_database cimport Database
from qbfcore.util.literal cimport Ints


cdef int find_gate(Database db, int variable, Ints* clauses, Ints* gate) except -1 nogil
cdef bint clash(Database db, int first, int second, int pivot) noexcept nogil
