# cython: boundscheck=True
"""A value for a term from those of its operands. Each is worked out once, and nothing recurses on the depth."""

cimport cython

from qbfcore.terms.linear cimport Linear
from qbfcore.terms.term cimport may_be_shared
from qbfcore.util.budget cimport spend


@cython.final
@cython.no_gc
@cython.freelist(16)
cdef class Operation:
    cdef Term term
    cdef list operands
    cdef bint is_shared


cdef class Fold:
    """A subclass gives the values, none of which is None. Each reader may change the linear forms that it is given."""

    cdef run(self, Term root):
        cdef list path = [operation(root, False)]
        cdef dict known = {}
        cdef Operation top
        cdef Py_ssize_t at
        cdef bint is_shared
        while True:
            top = path[len(path) - 1]
            at = len(top.operands)
            if at < len(top.term._operands) and not self.is_settled(top.term, top.operands):
                is_shared = may_be_shared(top.term, at)
                if not is_shared or (value := known.get(id(top.term._operands[at]))) is None:
                    path.append(operation(top.term._operands[at], is_shared))
                    continue
            else:
                path.pop()
                value, is_shared = self.value(top.term, top.operands), top.is_shared
                spend(self.budget, 250)
                if not path:
                    return value
                if is_shared:
                    value = known[id(top.term)] = self.kept(value)
            if is_shared and isinstance(value, Linear):
                value = (<Linear>value).copy()
                spend(self.budget, 4 * len((<Linear>value).terms))
            (<Operation>path[len(path) - 1]).operands.append(value)

    cdef value(self, Term term, list operands):
        raise NotImplementedError

    cdef bint is_settled(self, Term term, list operands) except -1:
        """By these first operands, so that the others are skipped."""
        return False

    cdef kept(self, value):
        """What stands for the value of a term that may have several readers."""
        return value


cdef inline Operation operation(Term term, bint is_shared):
    cdef Operation made = Operation.__new__(Operation)
    made.term, made.operands, made.is_shared = term, [], is_shared
    return made
