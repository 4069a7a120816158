"""Permutations of the literals that keep each block and the set of clauses.

They are automorphisms of the graph of literals and clauses. Literals are singled out until all stand alone, and then,
from the last to the first, each is tried against the others of its cell. As in saucy (Darga, Sakallah and Markov
2008), an attempt follows only the places where its two partitions differ. It never backtracks, so some symmetries may
be missed; each that is found has been checked on the clauses.
"""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport equal, sort, unique

from qbfcore.formula.flat cimport clause_at, copy_clause, size_at
from qbfcore.formula.occurrences cimport list_at, list_size, lists_allocate, lists_count, lists_prepare, lists_put
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, is_negative, negated, negative, positive, variable_of
from qbfcore.util.random cimport mix
from qbfcore.util.table cimport table_get, table_set
from qbfcore.util.union_find cimport leader_of
from qbfcore.util.vectors cimport fill

cdef enum:
    MOST_FAILURES = 16   # in one cell


@cython.final
cdef class Symmetries:
    def __init__(self, Flat formula not None, Budget budget not None):
        self.formula, self.budget = formula, budget
        self.left, self.right = Partition(budget), Partition(budget)

    cdef int find(self, int64_t ticks, int levels) except -1 nogil:
        """Those that move a variable of the first so many levels. It stops after about so many ticks."""
        cdef int64_t end = self.budget.ticks + ticks
        cdef Ints colour, base, marks
        cdef int variable
        cdef Lit literal
        if not self.formula.variables:
            return 0
        build_graph(self, &colour)
        self.left.start(&self.graph, &colour)
        for literal in range(2 * self.formula.variables):
            self.rank.push_back(2 * self.formula.variables + literal)
            self.orbits.push_back(literal)
            self.image.push_back(literal)
        for variable in range(self.formula.variables):
            while self.formula.level[variable] < levels and not stands_alone(self.left, positive(variable)):
                if self.budget.ticks > end:
                    return 0
                if base.empty():
                    self.right.start(&self.graph, &colour)
                base.push_back(next_in_base(self, positive(variable), NONE if marks.empty() else marks.back()))
                marks.push_back(self.left.splits.size())
                self.left.single_out(base.back())
                self.right.single_out(base.back())
                note_ranks(self, marks.back())
        while not base.empty() and self.budget.ticks <= end:
            complete_orbit(self, base.back(), marks.back(), end)
            base.pop_back()
            marks.pop_back()
        return 0

    cdef double first_orbit_size(self) noexcept nogil:
        """The mean over the orbits of the first block."""
        cdef int orbits = 0
        cdef Lit end = 0
        while is_literal(self, end) and self.formula.level[variable_of(end)] == self.formula.level[0]:
            orbits += self.orbits[end] == end
            end += 1
        return <double>end / orbits


cdef int build_graph(Symmetries self, Ints* colour) except -1 nogil:
    """A repeated clause gets no edges, and a variable that no clause holds gets colours of its own."""
    cdef int index, literals = 2 * self.formula.variables
    cdef Ints distinct, clause
    cdef Lit literal
    lists_prepare(&self.graph, literals + self.formula.clauses)
    fill(colour, literals + self.formula.clauses, 3 * literals)
    for literal in range(literals):
        lists_count(&self.graph, literal, 1)
        colour[0][literal] = literals + literal
    for index in range(self.formula.clauses):
        copy_clause(self.formula, index, &clause)
        if has_clause(self, &clause):
            continue
        table_set(&self.clause_of, hash_of(&clause), index)
        distinct.push_back(index)
        lists_count(&self.graph, literals + index, clause.size())
        for literal in clause:
            lists_count(&self.graph, literal, 1)
            colour[0][literal] = colour[0][negated(literal)] = self.formula.level[variable_of(literal)]
    lists_allocate(&self.graph)
    for literal in range(literals):
        lists_put(&self.graph, literal, negated(literal))
    for index in distinct:
        for literal in clause_at(self.formula, index)[:size_at(self.formula, index)]:
            lists_put(&self.graph, literal, literals + index)
            lists_put(&self.graph, literals + index, literal)
        spend(self.budget, 8 * size_at(self.formula, index))
    return 0


cdef inline uint64_t hash_of(Ints* clause) noexcept nogil:
    cdef uint64_t key = 0
    cdef Lit literal
    for literal in clause[0]:
        key += mix(literal + 1)
    return key


cdef int has_clause(Symmetries self, Ints* clause) except -1 nogil:
    """A sorted one."""
    cdef int index = table_get(&self.clause_of, hash_of(clause))
    spend(self.budget, 30 + 6 * clause.size())
    return (index != NONE and <size_t>size_at(self.formula, index) == clause.size()
            and equal(clause.begin(), clause.end(), clause_at(self.formula, index)))


cdef inline bint stands_alone(Partition partition, int vertex) noexcept nogil:
    return partition.size[partition.cell[vertex]] == 1


cdef Lit next_in_base(Symmetries self, Lit otherwise, int mark) except -1 nogil:
    """Of that one's block, from the smallest cell that has split since the mark: a row is finished before the next."""
    cdef int cell, vertex, best = self.left.cell[otherwise], level = self.formula.level[variable_of(otherwise)]
    for cell in self.left.splits.data()[mark:mark if mark == NONE else <int>self.left.splits.size()]:
        for vertex in self.left.order.data()[cell - 1:cell + 1]:
            if is_literal(self, vertex) and self.formula.level[variable_of(vertex)] == level:
                if 1 < self.left.size[self.left.cell[vertex]] < self.left.size[best]:
                    best = self.left.cell[vertex]
    otherwise = self.left.order[best]
    for vertex in self.left.order.data()[best:best + self.left.size[best]]:
        otherwise = min(otherwise, vertex)
    spend(self.budget, self.left.size[best])
    return otherwise


cdef inline bint is_literal(Symmetries self, int vertex) noexcept nogil:
    return variable_of(vertex) < self.formula.variables


cdef int note_ranks(Symmetries self, size_t mark) except -1 nogil:
    """For those that now stand alone. Going by their places makes interchangeable rows alike in order and sign."""
    cdef Ints places
    cdef int cell, place
    cdef Lit literal
    for cell in self.left.splits.data()[mark:self.left.splits.size()]:
        for place in range(cell - 1, cell + 1):
            if is_literal(self, self.left.order[place]) and stands_alone(self.left, self.left.order[place]):
                places.push_back(-place)
    sort(places.begin(), places.end())
    for place in places:
        literal = self.left.order[-place]
        if self.rank[literal] >= 2 * self.formula.variables:
            self.rank[literal], self.rank[negated(literal)] = positive(self.ranked), negative(self.ranked)
            self.ranked += 1
    return spend(self.budget, 10 * places.size())


cdef inline Ranked rank_of(Symmetries self, Lit literal) noexcept nogil:
    return Ranked(<int64_t>self.formula.level[variable_of(literal)] << 32 | self.rank[literal], literal)


cdef int undo(Symmetries self, size_t mark) except -1 nogil:
    self.left.undo(mark)
    return self.right.undo(mark)


cdef int complete_orbit(Symmetries self, Lit literal, size_t mark, int64_t end) except -1 nogil:
    """Map it to each other literal of its cell that the symmetries so far do not lead to, the nearest first."""
    cdef vector[Ranked] others
    cdef Ranked other
    cdef Ints settled
    cdef Lit each
    undo(self, mark)
    cdef int cell = self.left.cell[literal]
    for each in self.left.order.data()[cell:cell + self.left.size[cell]]:
        others.push_back(rank_of(self, each))
    sort(others.begin(), others.end())
    spend(self.budget, 30 * others.size())
    settled.push_back(literal)
    for other in others:
        for each in settled:
            if leader_of(&self.orbits, each) == leader_of(&self.orbits, other.second):
                break
        else:
            if not (align(self, literal, other.second, mark) and adopt(self)):
                settled.push_back(other.second)
            undo(self, mark)
            if settled.size() > MOST_FAILURES or self.budget.ticks > end:
                break
    return 0


cdef int align(Symmetries self, Lit source, Lit target, size_t mark) except -1 nogil:
    """Single out pairs until the literals that have `moved` stand alone. False if the partitions split differently."""
    cdef size_t agreed = mark
    self.moved.clear()
    while source != NONE:
        self.left.single_out(source)
        self.right.single_out(target)
        if self.left.splits.size() != self.right.splits.size():
            return False
        if not equal(self.left.splits.begin() + agreed, self.left.splits.end(), self.right.splits.begin() + agreed):
            return False
        note_moved(self, agreed)
        agreed, source = self.left.splits.size(), next_source(self)
        if source != NONE:
            target = target_for(self, source)
    return True


cdef int note_moved(Symmetries self, size_t mark) except -1 nogil:
    """A literal comes to stand in different cells only by getting a new one, on one side or the other."""
    cdef int cell, place
    for cell in self.left.splits.data()[mark:self.left.splits.size()]:
        for place in range(cell, cell + self.left.size[cell] if cell < 2 * self.formula.variables else cell):
            if self.right.cell[self.left.order[place]] != cell:
                self.moved.push_back(self.left.order[place])
            if self.left.cell[self.right.order[place]] != cell:
                self.moved.push_back(self.right.order[place])
    return 0


cdef Lit next_source(Symmetries self) except -2 nogil:
    """One that is an image already goes first, so that short cycles close. NONE if all that moved stand alone."""
    cdef Lit literal, best = NONE
    cdef bint is_image, is_best_an_image = False
    for literal in self.moved:
        if stands_alone(self.left, literal):
            continue
        is_image = stands_alone(self.right, literal)
        if best == NONE or is_image > is_best_an_image or (
                is_image == is_best_an_image and rank_of(self, literal) < rank_of(self, best)):
            best, is_best_an_image = literal, is_image
    spend(self.budget, 4 * self.moved.size())
    return best


cdef Lit target_for(Symmetries self, Lit source) except -1 nogil:
    """From the other side's cell, one that has moved too: the one whose image the source is, or else the first."""
    cdef int cell = self.left.cell[source]
    cdef Lit literal, best = self.left.order[self.right.cell[source]]
    if stands_alone(self.right, source) and self.right.cell[best] == cell:
        return best
    best = NONE
    for literal in self.right.order.data()[cell:cell + self.right.size[cell]]:
        if self.left.cell[literal] != cell and (best == NONE or rank_of(self, literal) < rank_of(self, best)):
            best = literal
    spend(self.budget, 3 * self.right.size[cell])
    return best


cdef int adopt(Symmetries self) except -1 nogil:
    """Keep the permutation that the aligned partitions give, if it is a symmetry."""
    cdef vector[Ranked] ranked
    cdef Ranked each
    cdef Lit literal
    sort(self.moved.begin(), self.moved.end())
    self.moved.erase(unique(self.moved.begin(), self.moved.end()), self.moved.end())
    for literal in self.moved:
        self.image[literal] = self.right.order[self.left.cell[literal]]
    cdef bint is_kept = is_symmetry(self)
    if is_kept:
        for literal in self.moved:
            self.orbits[leader_of(&self.orbits, literal)] = leader_of(&self.orbits, self.image[literal])
            if not is_negative(self.rank[literal]):
                ranked.push_back(rank_of(self, literal))
        sort(ranked.begin(), ranked.end())
        self.found.resize(self.found.size() + 1)
        for each in ranked:
            self.found.back().push_back(Image(each.second, self.image[each.second]))
    for literal in self.moved:
        self.image[literal] = literal
    spend(self.budget, 40 * self.moved.size())
    return is_kept


cdef int is_symmetry(Symmetries self) except -1 nogil:
    cdef int vertex, at, literals = 2 * self.formula.variables
    cdef Ints clause
    cdef Lit literal
    for literal in self.moved:
        if self.image[negated(literal)] != negated(self.image[literal]):
            return False
        for vertex in list_at(&self.graph, literal)[1:list_size(&self.graph, literal)]:
            copy_clause(self.formula, vertex - literals, &clause)
            for at in range(<int>clause.size()):
                clause[at] = self.image[clause[at]]
            sort(clause.begin(), clause.end())
            if not has_clause(self, &clause):
                return False
    return True
