cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints
from qbfcore.util.numbering cimport Numbering
from qbfcore.util.table cimport Table

cdef enum Keyword:
    FREE, DEPEND, EXISTS, FORALL, OUTPUT, AND, OR, XOR, ITE

cdef struct Span:
    int64_t start
    int size
    int line
    int column

cdef struct Statement:
    int keyword
    int name          # of the gate that it defines, or NONE
    int first         # its operands are `operands[first:end]`; a quantifier gate's body is the last
    int end
    int line
    int column


@cython.final
cdef class QcirScanner:
    cdef bytes content
    cdef const unsigned char* text
    cdef int64_t size, at, line_start
    cdef int line, token
    cdef Span span
    cdef bint may_be_cut          # the text ends within the name of `g = a`, where nothing shows whether it is whole
    cdef Budget budget
    cdef vector[Span] names       # each with the place of its first use
    cdef Numbering by_number      # the names that are numbers
    cdef Table by_hash
    cdef Ints operands            # 2 * name + sign
    cdef vector[Statement] statements

    cdef int scan(self) except -1 nogil
    cdef bytes word(self, int name)
    cdef int advance(self) except -1 nogil
    cdef int expect(self, int token, const char* what) except -1 nogil
    cdef int reject(self, Span span, const char* what) except -1 with gil
    cdef int number(self, Span span) except -1 nogil
    cdef bint spells(self, Span span, const char* word) noexcept nogil
    cdef int keyword(self, Span span) noexcept nogil
    cdef int statement(self) except -1 nogil
    cdef int alias(self, Statement found, Span word, bint sign) except -1 nogil
    cdef int operand(self, bint may_be_negated) except -1 nogil
