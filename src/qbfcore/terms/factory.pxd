cimport cython

from qbfcore.terms.term cimport Term


@cython.final
cdef class Factory:
    cdef type boolean_class, vector_class
    cdef dict details, constants
    cdef Term true, false

    cdef Term boolean(self, str kind, tuple operands, detail=*)
    cdef Term vector(self, str kind, tuple operands, int width, bint is_signed=*, extra=*)
    cdef Term constant(self, value, int width)
    cdef Term variable(self, name, int width)
    cdef Term negation(self, Term term)
    cdef Term signed(self, Term word)
    cdef Term unsigned(self, Term word)
    cdef Term slice(self, Term word, int low, int width)
    cdef Term extended(self, Term word, int width, bint is_signed)


cdef inline int width_of_term(Term term) except -1:
    """Of a bit-vector."""
    return (<tuple>(<tuple>term._detail)[0])[1]


cdef inline bint is_signed_term(Term term) except -1:
    return (<tuple>(<tuple>term._detail)[0])[2]
