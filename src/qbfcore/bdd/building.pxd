from qbfcore.aig.aig cimport Aig
from qbfcore.bdd.manager cimport Manager
from qbfcore.bdd.unique_table cimport Bdd
from qbfcore.util.literal cimport Ints


cdef int build_diagrams(Manager manager, Aig aig, Ints* inputs, Ints* roots) except -1 nogil
cdef Bdd compose(Manager manager, Bdd bdd, int first_slot) except -1 nogil
