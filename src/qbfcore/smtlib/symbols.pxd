cimport cython

from qbfcore.smtlib.scanner cimport Symbol
from qbfcore.terms.factory cimport Factory
from qbfcore.terms.term cimport Term
from qbfcore.util.budget cimport Budget


@cython.final
cdef class Function:
    cdef tuple widths    # of its parameters
    cdef Term body
    cdef int width


@cython.final
cdef class Symbols:
    cdef Factory factory
    cdef Budget budget
    cdef object spell
    cdef long expanded     # the terms that calls have added
    cdef list hidden       # for each binding, four items: the symbol, and what it meant before
    cdef set names, stems  # of the variables so far; those of them that look like a bit's, without the index
    cdef dict copies       # by name: the number of its last copy
    cdef set reserved      # for constants, so that no bound variable takes them
    cdef dict parameters   # by place and width
    cdef dict open_terms   # those that may read a parameter, by their address
    cdef dict instances    # by the addresses of arguments: those, and what the open terms become under them

    cdef int bind(self, Symbol symbol, meaning, int width) except -1
    cdef int bind_sort(self, Symbol symbol, sort) except -1
    cdef int undo(self, Py_ssize_t size) except -1
    cdef Term variable(self, Symbol symbol, int width, bint is_constant)
    cdef Term parameter(self, int place, int width)
    cdef int note_open(self, Term term, tuple operands) except -1
    cdef Term called(self, Function function, tuple arguments)
    cdef bint is_open(self, Term term) except -1
