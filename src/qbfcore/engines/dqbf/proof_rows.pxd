cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Edge
from qbfcore.engines.dqbf.cells cimport CellEngine
from qbfcore.util.literal cimport Ints


@cython.final
cdef class ProofRows:
    cdef Ints universals
    cdef vector[unsigned char] values   # for each row, those of the universals
    cdef Ints facts                     # by row: an edge over cells that the matrix implies under it

    cdef int add(self, CellEngine engine, Edge fact) except -1 nogil
    cdef list needed_rows(self, CellEngine engine, long conflicts)
