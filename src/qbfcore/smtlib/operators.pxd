from libc.stdint cimport int64_t

from qbfcore.smtlib.scanner cimport Scanner, Symbol
from qbfcore.terms.factory cimport Factory
from qbfcore.terms.term cimport Term

cdef enum:    # the symbols that are no operators, but begin a term
    LET = 1
    FORALL, EXISTS, ANNOTATION, INDEXED, QUALIFIED, FIRST_OPERATOR

cdef struct Application:
    int code
    int index_count
    int64_t[2] indices
    int* widths    # of the operands; 0 for a Boolean
    int count
    int width      # of the result
    size_t place


cdef int declare_operators(Scanner scanner, Factory factory) except -1
cdef Term applied(Factory factory, Application* application, tuple operands)
cdef int require_width(width, size_t place) except -1
cdef str sort_text(int width)
