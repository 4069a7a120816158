cimport cython
from libcpp.vector cimport vector

from qbfcore.bdd.manager cimport Manager
from qbfcore.bdd.unique_table cimport Bdd
from qbfcore.formula.strategy cimport Strategy
from qbfcore.util.literal cimport Ints

cdef struct Elimination:
    Ints variables
    Ints functions    # by position, as slots
    int condition     # the slot of where they apply, or NONE for everywhere


@cython.final
cdef class Witnesses:
    cdef Manager manager
    cdef vector[Elimination] eliminations

    cdef Bdd eliminate(self, Bdd bdd, Ints* variables, bint always) except -1 nogil
    cdef int write(self, Strategy strategy, Ints* inputs, bint always) except -1 nogil
