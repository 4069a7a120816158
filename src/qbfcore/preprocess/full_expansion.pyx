"""Universal expansion (Bubeck and Kleine Büning 2006, section 4), clause by clause.

A clause needs one instance for each valuation of the expanded universals that its existentials read; the others would
only repeat it. For a Horn formula, the valuations with at most one false universal are enough (Definition 6).
"""

cimport cython
from libc.math cimport ldexp
from libcpp.vector cimport vector

from qbfcore.formula.clause_store cimport MAX_VARIABLE, ClauseStore
from qbfcore.formula.flat cimport Flat, clause_at, is_universal, size_at
from qbfcore.preprocess.horn_renaming cimport Renaming
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, Ints, Lit, is_negative, variable_of
from qbfcore.util.random cimport pair_key
from qbfcore.util.table cimport Table, table_get, table_set


@cython.final
cdef class Expander:
    """Takes a formula with dependency sets. With a renaming, all universals must be expanded."""

    cdef Flat formula
    cdef Budget budget
    cdef Renaming renaming
    cdef bint horn
    cdef vector[unsigned char] expanded, value
    cdef vector[Ints] reads          # by dependency set: its expanded universals
    cdef Ints open, seen, seen_scope, clause
    cdef int stamp, zeroed, next_name
    cdef Table copies
    cdef readonly ClauseStore store
    cdef Ints origin, keys

    def __init__(self, Flat formula not None, set universals, Renaming renaming, Budget budget not None):
        cdef int variable
        cdef size_t scope
        self.formula, self.budget, self.renaming, self.horn = formula, budget, renaming, renaming is not None
        for variable in range(formula.variables):
            self.expanded.push_back(formula.name[variable] in universals)
        self.reads.resize(formula.scopes.size())
        for scope in range(formula.scopes.size()):
            for variable in formula.scopes[scope]:
                if self.expanded[variable]:
                    self.reads[scope].push_back(variable)
        self.value.resize(formula.variables)
        self.seen.resize(formula.variables)
        self.seen_scope.resize(formula.scopes.size())

    def size(self, double limit) -> float:
        """The literals of the expansion. Counting stops once they are past the limit."""
        cdef double total = 0
        cdef int index, length
        with nogil:
            for index in range(self.formula.clauses):
                length = self.prepare(index)
                total += max(length, 1) * (self.open.size() + 1 if self.horn else ldexp(1, self.open.size()))
                if total > limit:
                    break
        return total

    def expand(self, int largest_name) -> list[tuple[int, int]]:
        """Fill `store`. The copies are numbered on from `largest_name`; returns the original and the key of each.

        A key has a bit for each expanded universal that the variable reads, in the order of the prefix. In a Horn
        expansion it is the name of the false universal, or 0.
        """
        cdef int index
        cdef size_t at
        self.store, self.next_name = ClauseStore(), largest_name
        with nogil:
            for index in range(self.formula.clauses):
                self.prepare(index)
                self.instantiate(index)
        return [(self.formula.name[self.origin[at]], self.keys[at]) for at in range(self.origin.size())]

    cdef int prepare(self, int index) except -1 nogil:
        """Falsify the clause's expanded universals, and list in `open` the others that matter. Returns its length."""
        cdef Lit literal
        cdef int variable, scope, length = 0
        self.stamp += 1
        self.zeroed = NONE
        self.open.clear()
        for literal in clause_at(self.formula, index)[:size_at(self.formula, index)]:
            variable = variable_of(literal)
            if self.expanded[variable]:
                self.seen[variable], self.value[variable] = self.stamp, is_negative(literal)
                if self.horn and is_negative(literal) == self.renaming.flip[variable]:
                    self.zeroed = variable
                continue
            length += 1
            scope = self.formula.scope[variable]
            if self.zeroed != NONE or self.seen_scope[scope] == self.stamp:
                continue
            self.seen_scope[scope] = self.stamp
            spend(self.budget, 4 + self.reads[scope].size())
            # The universals come first in the clause, unless this variable reads none.
            for variable in self.reads[scope]:
                if self.seen[variable] != self.stamp:
                    self.seen[variable] = self.stamp
                    self.open.push_back(variable)
        return length

    cdef int instantiate(self, int index) except -1 nogil:
        cdef long number
        cdef size_t at
        if self.horn:
            self.emit(index)
            for at in range(self.open.size()):
                self.zeroed = self.open[at]
                self.emit(index)
            return 0
        for number in range(<long>1 << self.open.size()):
            for at in range(self.open.size()):
                self.value[self.open[at]] = number >> at & 1
            self.emit(index)
        return 0

    cdef int emit(self, int index) except -1 nogil:
        cdef Lit literal
        cdef int name
        self.clause.clear()
        for literal in clause_at(self.formula, index)[:size_at(self.formula, index)]:
            if not self.expanded[variable_of(literal)]:
                name = self.copy_name(variable_of(literal))
                self.clause.push_back(-name if is_negative(literal) else name)
        spend(self.budget, 4 + 20 * self.clause.size())
        return self.store.append(self.clause.data(), self.clause.size())

    cdef int copy_name(self, int variable) except -1 nogil:
        cdef Ints* reads = &self.reads[self.formula.scope[variable]]
        cdef int key = 0
        cdef size_t at
        if is_universal(self.formula, variable) or reads.empty():
            return self.formula.name[variable]
        if not self.horn:
            if reads.size() > 31:
                with gil:
                    raise OverflowError("a variable reads more than the limit of 31 expanded universals")
            for at in range(reads.size()):
                key |= self.value[reads[0][at]] << at
        elif self.zeroed != NONE and self.formula.reads(variable, self.zeroed):
            key = self.formula.name[self.zeroed]
        cdef int name = table_get(&self.copies, pair_key(variable, key))
        if name != NONE:
            return name
        if self.next_name == MAX_VARIABLE:
            with gil:
                raise OverflowError(f"the copies would pass the limit of {MAX_VARIABLE} for variable numbers")
        self.next_name += 1
        table_set(&self.copies, pair_key(variable, key), self.next_name)
        self.origin.push_back(variable)
        self.keys.push_back(key)
        return self.next_name
