"""Rebuild a term from its variables up. What does not change is kept, and nothing recurses on the depth."""

cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport uint64_t

from qbfcore.terms.term cimport Term
from qbfcore.util.literal cimport NONE
from qbfcore.util.table cimport Table, table_get, table_set

cdef frozenset CONNECTIVES = frozenset(("not", "and", "or", "xor", "ite"))


cdef class Rebuilder:
    """A subclass says what becomes of variables, of quantifiers and of words. `make` takes the arguments of `Term`."""

    cdef object make
    cdef Table place    # in `results`, by the address of a term
    cdef list results, kept

    def __init__(self, make):
        self.make, self.results, self.kept = make, [], []

    def variable(self, term):
        """What stands for a Boolean or a word."""
        return term

    def below(self, quantifier):
        """The rebuilder for its body, and its new detail. With None for that, the quantifier goes."""
        return self, quantifier._detail

    def remade(self, term, operands):
        """A rule, or a word or a comparison whose operands have changed."""
        return type(term)(term._kind, operands, term._detail)

    def rebuild(self, Term root not None):
        cdef list path = [], done = []
        cdef Frame frame
        self.kept.append(root)
        enter(self, root, path, done)
        while path:
            frame = path[len(path) - 1]
            if frame.next_operand < len(frame.term._operands):
                frame.next_operand += 1
                enter(frame.inner, <Term?>frame.term._operands[frame.next_operand - 1], path, done)
            else:
                path.pop()
                operands = tuple(done[len(done) - frame.next_operand:])
                del done[len(done) - frame.next_operand:]
                done.append(remember(frame.outer, frame.term, finished(frame, operands)))
        return done[0]


@cython.final
@cython.no_gc
@cython.freelist(16)
cdef class Frame:
    cdef Term term
    cdef Rebuilder outer, inner    # for the term, and for its operands
    cdef object detail
    cdef Py_ssize_t next_operand


cdef int enter(Rebuilder rebuilder, Term term, list path, list done) except -1:
    cdef int place = table_get(&rebuilder.place, <uint64_t><PyObject*>term)
    cdef Frame frame
    if place != NONE:
        done.append(rebuilder.results[place])
    elif term._kind == "variable" or term._kind == "word":
        done.append(remember(rebuilder, term, rebuilder.variable(term)))
    else:
        frame = Frame.__new__(Frame)
        frame.term, frame.outer, frame.inner, frame.detail = term, rebuilder, rebuilder, term._detail
        if term._kind == "exists" or term._kind == "forall":
            frame.inner, frame.detail = rebuilder.below(term)
        path.append(frame)
    return 0


cdef remember(Rebuilder rebuilder, Term term, result):
    table_set(&rebuilder.place, <uint64_t><PyObject*>term, len(rebuilder.results))
    rebuilder.results.append(result)
    return result


cdef finished(Frame frame, tuple operands):
    cdef Term term = frame.term
    cdef Py_ssize_t at
    if term._is_rule:
        return frame.outer.remade(term, operands)
    if frame.detail is None and term._detail is not None:
        return operands[0]
    for at in range(len(operands)):
        if operands[at] is not term._operands[at] or frame.detail is not term._detail:
            break
    else:
        return term
    if term._kind in CONNECTIVES or term._kind == "exists" or term._kind == "forall":
        return frame.outer.make(term._kind, operands, frame.detail)
    return frame.outer.remade(term, operands)
