cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.simplify.draft cimport Draft
from qbfcore.util.literal cimport Ints, is_negative, node_of

cdef enum:
    MOST_OPERANDS = 5

cdef enum Operation:
    AND, OR, PARITY

cdef struct Cell:            # operands[0] operations[0] (operands[1] operations[1] (...)); an input has none
    int size
    Edge[MOST_OPERANDS] operands
    unsigned char[MOST_OPERANDS] operations


@cython.final
cdef class Network:
    cdef Draft draft
    cdef vector[Cell] cells          # the constant, the variables, the gates, and a cell for each output
    cdef Ints readers                # by cell
    cdef int first_gate, first_output, end_output

    cdef int load(self, bint backwards) except -1 nogil
    cdef int add_cone(self, Aig aig, Ints* roots, Ints* image) except -1 nogil
    cdef int release(self, int node, Ints* freed, Ints* bounds=*) except -1 nogil
    cdef void retain(self, Ints* freed) noexcept nogil
    cdef int replace(self, int node, Cell* cell) except -1 nogil
    cdef int store(self) except -1 nogil


cdef Edge build(Aig aig, Cell* cell, Ints* image) except -1 nogil


cdef inline uint64_t word_at(const uint64_t* rows, int words, Edge edge, int word) noexcept nogil:
    return rows[<size_t>node_of(edge) * words + word] ^ -<uint64_t>is_negative(edge)
