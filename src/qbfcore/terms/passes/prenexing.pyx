# cython: boundscheck=True, wraparound=True
"""A term as a matrix, with a level for each bound variable, for the other passes to work on.

What has quantifiers and is read again, or under both signs, is copied with new variables, whose names have a bar.
"""

cimport cython

from qbfcore.terms.factory cimport Factory
from qbfcore.terms.passes.rewriter cimport TermRewriter, is_variable, name_of
from qbfcore.terms.term cimport Term, new_term
from qbfcore.util.budget cimport Budget, spend

cdef enum:
    MOST_COPIES = 1000


class NoMatrix(Exception):
    pass


def prenexed(Term root not None, Factory make not None, Budget budget not None) -> tuple | None:
    """For one in which no name is bound where it already means a variable. After the matrix and the levels, by name,
    whether it has made copies. None if there would be many, or if a word reads a quantifier."""
    cdef Puller puller = Puller(make, budget)
    cdef dict levels = {}
    puller.names = set()
    try:
        whole = puller.run(root)
    except NoMatrix:
        return None
    if isinstance(whole, Term):
        return whole, levels, False
    cdef Pulled pulled = whole
    cdef list binders = pulled.binders
    cdef list at = [0] * len(binders)    # the least level for each
    for place in range(len(binders) - 1, -1, -1):
        is_universal, names, size = binders[place]
        level = at[place] + (at[place] % 2 != is_universal)
        levels.update(dict.fromkeys(names, level))
        inner = place - 1
        while inner >= place - size:
            at[inner], inner = level, inner - 1 - binders[inner][2]
    return pulled.matrix, levels, puller.copies > 0


@cython.final
cdef class Pulled:
    cdef Term matrix
    cdef list binders    # each after those within it: whether it is universal, its names, and how many those are
    cdef bint is_read


@cython.final
cdef class Puller(TermRewriter):
    cdef set names
    cdef int copies

    cdef value(self, Term term, list operands):
        cdef str kind = term._kind
        if kind == "exists" or kind == "forall":
            return self.bound(term, self.taken(operands[0], False))
        if not any([isinstance(each, Pulled) for each in operands]):
            return term
        if kind == "not":
            return self.taken(operands[0], True)
        if kind == "and" or kind == "or":
            return self.joined(kind, [self.taken(each, False) for each in operands])
        if kind != "xor" and kind != "ite":
            raise NoMatrix
        then, otherwise = self.taken(operands[1], kind == "xor"), self.taken(operands[-1], False)
        cases = [self.taken(operands[0], False), then], [self.taken(operands[0], True), otherwise]
        return self.joined("or", [self.joined("and", each) for each in cases])

    cdef Pulled taken(self, value, bint is_negated):
        """For one reader alone."""
        cdef Pulled result = Pulled(), given = value if isinstance(value, Pulled) else None
        result.matrix, result.binders = (value, []) if given is None else (given.matrix, given.binders)
        if given is not None and given.is_read:
            self.rename(result, {name for _, names, _ in given.binders for name in names})
        elif given is not None:
            given.is_read = True
        if is_negated:
            result.matrix = self.make.negation(result.matrix)
            result.binders = [(not is_universal, names, size) for is_universal, names, size in result.binders]
        spend(self.budget, 20 * len(result.binders))
        return result

    cdef Pulled joined(self, str kind, list parts):
        cdef Pulled result = Pulled(), part
        result.matrix = self.make.boolean(kind, tuple([part.matrix for part in parts]))
        result.binders = [binder for part in parts for binder in part.binders]
        return result

    cdef Pulled bound(self, Term quantifier, Pulled body):
        names = [name_of(each) if isinstance(each, Term) else each for each in quantifier._detail[0]]
        body.binders = [*body.binders, (quantifier._kind == "forall", names, len(body.binders))]
        if not self.names.isdisjoint(names):
            self.rename(body, self.names.intersection(names))
        self.names.update(names)
        return body

    cdef int rename(self, Pulled pulled, set names) except -1:
        cdef Renamer renamer = Renamer(self.make, self.budget)
        self.copies += 1
        if self.copies > MOST_COPIES:
            raise NoMatrix
        renamer.names = {name: f"{name}|{self.copies}" for name in names}
        pulled.matrix = renamer.run(pulled.matrix)
        pulled.binders = [(kind, [renamer.names.get(x, x) for x in own], size) for kind, own, size in pulled.binders]
        return 0


@cython.final
cdef class Renamer(TermRewriter):
    cdef dict names

    cdef value(self, Term term, list operands):
        if not is_variable(term) or (name := self.names.get(name_of(term))) is None:
            return self.rebuilt(term, operands)
        detail = name if term._kind == "variable" else (term._detail[0], name)
        return new_term(type(term), term._kind, (), detail, term._has_words)
