cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qbfcore.smtlib.scanner cimport Scanner
from qbfcore.smtlib.symbols cimport Symbols
from qbfcore.terms.factory cimport Factory
from qbfcore.terms.term cimport Term
from qbfcore.util.literal cimport Ints

cdef struct Frame:    # a term that has begun
    int code      # or one of the parser's own states
    int index_count
    int64_t[2] indices
    size_t place
    Py_ssize_t values, heads, hidden    # the lengths of those lists at its start


@cython.final
cdef class TermParser:
    cdef Scanner scanner
    cdef Symbols symbols
    cdef Factory factory
    cdef vector[Frame] frames
    cdef list values, heads    # the operands so far; functions, and what binders bind
    cdef Ints widths           # by value
    cdef int width             # of the last term that was read
    cdef bint has_parameters
    cdef int quantifiers, sort_depth    # around the token
    cdef size_t lets
    cdef list named            # the symbols that annotations have named, each with its term, width and place

    cdef Term term(self)
    cdef sort(self, dict parameters=*)
    cdef int known_sort(self) except -1
    cdef list sorted_variables(self)
