"""Symmetry breaking for both players (Kauers and Seidl 2018).

A winner may as well make the least winning move in each block. So for each symmetry, at the first variable that
differs from its image, the variable's player must have made it the false one. The existential player gets that as
clauses. For the universal player's faults there is an excuse, a new variable that satisfies the clauses of later
blocks. The value stays, and a winning first move also wins the formula as it was.
"""

cimport cython
from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from qbfcore.formula.flat cimport Flat, copy_clause
from qbfcore.formula.reconstruction cimport Reconstruction
from qbfcore.preprocess.symmetry_detection cimport Image, Symmetries
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, Ints, Lit, is_negative, literal_of, negated, positive, variable_of
from qbfcore.util.players cimport existential_level, is_universal_level

cdef enum:
    MOST_COMPARISONS = 50   # for one symmetry; later ones seldom come into play
    SHALLOW_BLOCKS = 3      # with more, the last block is mostly gates, whose own symmetries are many and idle


def break_symmetries(Flat formula not None, Budget budget not None, int64_t ticks) -> tuple | None:
    """For a QBF in which the `ticks` find any: the new formula, the way back for a first move, the number of
    symmetries, and the mean size of an orbit in the first block."""
    cdef Symmetries symmetries = Symmetries(formula, budget)
    cdef Breaker breaker = Breaker(formula, budget)
    cdef Flat broken = Flat()
    cdef int levels = len(formula.block_sizes()) - (formula.blocks > SHALLOW_BLOCKS)
    cdef size_t at
    with nogil:
        symmetries.find(ticks, levels)
    if symmetries.found.empty():
        return None
    with nogil:
        for at in range(symmetries.found.size()):
            breaker.add_symmetry(&symmetries.found[at])
        breaker.add_matrix()
        breaker.export(broken)
    cdef Reconstruction record = Reconstruction(formula, broken.variables - formula.variables)
    return broken, record, symmetries.found.size(), symmetries.first_orbit_size()


@cython.final
cdef class Breaker:
    """A guard is a literal that says "all equal so far", or NONE at the start."""

    cdef Flat formula
    cdef Flat clauses            # over the formula's variables, and then the new ones
    cdef Budget budget
    cdef Ints level, clause
    cdef vector[Ints] faults     # by existential level: literals that each show a fault in the block before

    def __init__(self, Flat formula not None, Budget budget not None):
        self.formula, self.clauses, self.budget = formula, Flat(), budget
        self.level.assign(formula.level.begin(), formula.level.end())
        self.faults.resize(len(formula.block_sizes()) + 1)

    cdef Lit new_literal(self, Lit known) except -1 nogil:
        """Of the existential player, as soon as that one has a value."""
        self.level.push_back(existential_level(self.level[variable_of(known)]))
        return positive(self.level.size() - 1)

    cdef int implies(self, Lit guard, Lit a, Lit b=NONE, Lit c=NONE) except -1 nogil:
        self.clause.clear()
        self.clause.push_back(a)
        if guard != NONE:
            self.clause.push_back(negated(guard))
        if b != NONE:
            self.clause.push_back(b)
        if c != NONE:
            self.clause.push_back(c)
        self.clauses.add_clause(&self.clause)
        return spend(self.budget, 30)

    cdef int add_symmetry(self, vector[Image]* symmetry) except -1 nogil:
        """An exchange of two variables is compared once, and nothing after one that becomes its negation."""
        cdef vector[Image] compared
        cdef Image image, earlier
        for image in symmetry[0]:
            for earlier in compared:
                if image == Image(earlier.second, earlier.first):
                    break
                if image == Image(negated(earlier.second), negated(earlier.first)):
                    break
            else:
                compared.push_back(image)
            if image.second == negated(image.first) or compared.size() == MOST_COMPARISONS:
                break
        self.bind_existentials(&compared, self.needed(&compared, False))
        return self.watch_universals(&compared, self.needed(&compared, True))

    cdef size_t needed(self, vector[Image]* compared, bint universal) noexcept nogil:
        """How many comparisons it takes up to this player's last."""
        cdef size_t count = compared.size()
        while count and self.is_universal(compared[0][count - 1].first) != universal:
            count -= 1
        return count

    cdef inline bint is_universal(self, Lit literal) noexcept nogil:
        return is_universal_level(self.level[variable_of(literal)])

    cdef int bind_existentials(self, vector[Image]* compared, size_t count) except -1 nogil:
        """Equality forces each guard."""
        cdef Lit guard = NONE, following, literal, image
        cdef size_t at
        for at in range(count):
            literal, image = compared[0][at].first, compared[0][at].second
            if not self.is_universal(literal):
                self.implies(guard, negated(literal), image)
            if at + 1 < count:
                following = self.new_literal(literal)
                self.implies(guard, following, negated(literal), negated(image) if self.is_universal(literal) else NONE)
                self.implies(guard, following, image, literal if self.is_universal(literal) else NONE)
                guard = following
        return 0

    cdef int watch_universals(self, vector[Image]* compared, size_t count) except -1 nogil:
        """Each guard forces equality."""
        cdef Lit guard = NONE, following, literal, image, fault
        cdef size_t at
        for at in range(count):
            literal, image = compared[0][at].first, compared[0][at].second
            if self.is_universal(literal):
                fault = self.guarded(guard, literal)
                self.implies(fault, literal)
                self.implies(fault, negated(image))
                self.faults[self.level[variable_of(fault)]].push_back(fault)
            if at + 1 < count:
                following = self.guarded(guard, literal)
                self.implies(following, negated(literal), image)
                self.implies(following, literal, negated(image))
                guard = following
        return 0

    cdef Lit guarded(self, Lit guard, Lit known) except -1 nogil:
        cdef Lit literal = self.new_literal(known)
        if guard != NONE:
            self.implies(literal, guard)
        return literal

    cdef int add_matrix(self) except -1 nogil:
        cdef Lit excuse = NONE
        cdef Ints excuses   # by level, for the faults up to there
        cdef size_t level
        cdef int index
        for level in range(self.faults.size()):
            if not self.faults[level].empty():
                if excuse != NONE:
                    self.faults[level].push_back(excuse)
                excuse = self.new_literal(self.faults[level].front())
                self.faults[level].push_back(negated(excuse))
                self.clauses.add_clause(&self.faults[level])
            excuses.push_back(excuse)
        for index in range(self.formula.clauses):
            copy_clause(self.formula, index, &self.clause)
            if not self.clause.empty() and excuses[self.level[variable_of(self.clause.back())]] != NONE:
                self.clause.push_back(excuses[self.level[variable_of(self.clause.back())]])
            self.clauses.add_clause(&self.clause)
            spend(self.budget, 10 + 4 * self.clause.size())
        return 0

    cdef int export(self, Flat broken) except -1 nogil:
        """With the new variables in their blocks."""
        cdef vector[pair[int, int]] ranked
        cdef pair[int, int] each
        cdef Ints place
        cdef int index, at
        for at in range(<int>self.level.size()):
            ranked.push_back(pair[int, int](self.level[at], at))
        sort(ranked.begin(), ranked.end())
        place.resize(ranked.size())
        for each in ranked:
            place[each.second] = broken.add_variable(each.second, is_universal_level(each.first))
        for index in range(self.clauses.clauses):
            copy_clause(self.clauses, index, &self.clause)
            for at in range(<int>self.clause.size()):
                self.clause[at] = literal_of(place[variable_of(self.clause[at])], is_negative(self.clause[at]))
            broken.add_clause(&self.clause)
            spend(self.budget, 10 + 6 * self.clause.size())
        return 0
