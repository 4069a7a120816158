from qbfcore.base.aig cimport Aig
from qbfcore.base.literal cimport Ints
from qbfcore.bdd.manager cimport Manager
from qbfcore.bdd.nodes cimport Bdd


cdef int build_diagrams(Manager manager, Aig aig, Ints* inputs, Ints* roots) except -1 nogil
cdef Bdd compose(Manager manager, Bdd bdd, int first_slot) except -1 nogil
