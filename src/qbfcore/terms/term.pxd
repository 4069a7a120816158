from cpython.object cimport PyObject

cdef extern from "Python.h":
    Py_ssize_t Py_REFCNT(PyObject*)


cdef class Term:
    cdef readonly str _kind
    cdef readonly tuple _operands
    cdef readonly object _detail
    cdef readonly bint _has_words    # it is one, or reads or binds one: then it must be lowered
    cdef readonly bint _is_rule      # a conjunction of one operand, whose detail is ("rule", name)
    cdef readonly bint _has_rules


cdef inline bint may_be_shared(Term reader, Py_ssize_t at) noexcept:
    """An operand that only this reader holds cannot be met again, unless the reader's tuple is shared."""
    return Py_REFCNT(<PyObject*>reader._operands[at]) > 1 or Py_REFCNT(<PyObject*>reader._operands) > 1


cdef Term new_term(type cls, str kind, tuple operands, detail, bint has_words)
