"""Inversion and sampling on 64 universal valuations at once, one for each bit of a word.

This is unit propagation on 64 copies of the matrix that share the variables outside all sampled universals. Those
copies are a part of the formula's expansion, so whatever they force on a shared variable holds. The worlds follow the
search's trail, and a reply that has refuted a move takes the place of an older world.
"""

cimport cython
from libcpp.algorithm cimport upper_bound

from qbfcore.aig.aig cimport ONE, Edge, edge_of
from qbfcore.engines.lookahead.trace cimport is_kept
from qbfcore.formula.flat cimport clause_at, is_universal, size_at
from qbfcore.formula.occurrences cimport index_clauses, index_short_clauses, list_at, list_size
from qbfcore.util.bits cimport count_bits, truth_column
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport is_negative, literal_of, negated, negative, positive, variable_of
from qbfcore.util.random cimport random_bits

cdef extern from *:
    const uint64_t EVERYWHERE "UINT64_MAX"

cdef uint64_t PARITY = 0x6996966996696996ULL   # of the first six columns of a truth table


@cython.final
cdef class BitParallel:
    def __init__(self, ResidualFormula residual not None, uint64_t seed):
        self.residual, self.state, self.random = residual, residual.state, seed

    cdef int draw(self, int round) except -1 nogil:
        """New valuations. Two rounds in a row cover all valuations of the first seven universals."""
        cdef int variable, index = 0
        self.valuation.resize(self.state.formula.variables)
        for variable in range(self.state.formula.variables):
            if is_universal(self.state.formula, variable):
                self.valuation[variable] = truth_column(index) if index < 6 else random_bits(&self.random)
                if index == 6:
                    self.valuation[variable] = ~PARITY if round & 1 else PARITY
                index += 1
        self.stale = True
        return 0

    cdef void forget(self, int trail_size) noexcept nogil:
        """The search has backtracked to this size."""
        while not self.marks.empty() and self.marks.back().trail > trail_size:
            self.marks.pop_back()

    cdef void adopt_reply(self) noexcept nogil:
        """The universals on the trail have just won: let one world have their values."""
        cdef uint64_t world = <uint64_t>1 << (self.replaced & 63)
        cdef Lit literal
        if self.valuation.empty():
            return
        self.replaced += 1
        self.stale = True
        for literal in self.state.trail.literals.data()[1:self.state.trail.size]:
            self.valuation[variable_of(literal)] &= ~world
            self.valuation[variable_of(literal)] |= 0 if is_negative(literal) else world

    cdef int examine(self, Part part, Satz satz) except -1 nogil:
        """Probe and weigh Satz's candidates, and fix all that the worlds force. False if the node is false."""
        cdef int variable, at
        cdef size_t mark
        cdef Lit literal
        cdef bint survives
        self.traced = 0
        if not follow_trail(self):
            return False
        for variable in satz.candidates:
            for literal in range(positive(variable), positive(variable + 1)):
                if self.true_in[literal] | self.true_in[negated(literal)]:
                    break
                mark = self.log.size()
                survives = imply(self, literal, EVERYWHERE) and propagate(self)
                if not survives and is_kept(self.state.trace):
                    note_failure(self, mark, literal)
                satz.weight[literal] = undo(self, mark)
                if not survives:
                    satz.failures[variable] += 1
                    self.fixed += 1
                    if not self.state.fix(negated(literal)) or not follow_trail(self):
                        return False
        note_changes(self, self.log.size())
        for at in range(part.first_variable, part.end_variable):
            variable = self.residual.variables[at]
            for literal in range(positive(variable), min(positive(variable + 1), self.shared_end)):
                if self.true_in[literal] and self.state.trail.value[literal] <= 0:
                    self.fixed += 1
                    if not self.state.fix(literal):
                        return False
        return True


cdef int index_formula(BitParallel worlds) except -1 nogil:
    cdef int number
    cdef Ints shorter
    worlds.true_in.resize(2 * worlds.state.formula.variables)
    worlds.queued.resize(2 * worlds.state.formula.variables)
    for number in range(worlds.state.formula.clauses):
        if 2 <= size_at(worlds.state.formula, number) <= 3:
            shorter.push_back(number)
    index_short_clauses(&worlds.binary, &worlds.ternary, worlds.state.formula, &shorter)
    index_clauses(&worlds.longer, worlds.state.formula, 4)
    return spend(worlds.state.budget, 8 * worlds.state.formula.literals.size())


cdef int follow_trail(BitParallel worlds) except -1 nogil:
    """Bring the worlds up to the search's trail. Returns False at a conflict."""
    cdef int variable, known = 1
    cdef Lit literal
    cdef bint consistent = True
    if worlds.true_in.empty():
        index_formula(worlds)
    if worlds.valuation.empty():
        worlds.draw(0)
    if worlds.stale or worlds.level != worlds.residual.level:
        worlds.marks.clear()
    undo(worlds, 0 if worlds.marks.empty() else worlds.marks.back().changes)
    if worlds.marks.empty():
        worlds.stale, worlds.level = False, worlds.residual.level
        worlds.shared_end = 2 * (upper_bound(worlds.state.formula.level.begin(), worlds.state.formula.level.end(),
                                             worlds.level) - worlds.state.formula.level.begin())
        for variable in range(variable_of(worlds.shared_end), worlds.state.formula.variables):
            if is_universal(worlds.state.formula, variable):
                imply(worlds, positive(variable), worlds.valuation[variable])
                imply(worlds, negative(variable), ~worlds.valuation[variable])
    else:
        known = worlds.marks.back().trail
    for literal in worlds.state.trail.literals.data()[known:worlds.state.trail.size]:
        # An inner universal on the trail is a pure literal; a world that has its other value is only easier.
        if literal < worlds.shared_end or not is_universal(worlds.state.formula, variable_of(literal)):
            consistent = consistent and imply(worlds, literal, EVERYWHERE)
    if not consistent or not propagate(worlds):
        note_changes(worlds, worlds.log.size())
        note_world(worlds, worlds.lost, ONE)
        return False
    worlds.marks.push_back(Mark(worlds.state.trail.size, worlds.log.size()))
    return True


cdef int note_failure(BitParallel worlds, size_t mark, Lit literal) except -1 nogil:
    """Of the probe whose own change is at the mark."""
    note_changes(worlds, mark)
    cdef size_t traced = worlds.state.trace.events.size()
    worlds.traced = mark + 1
    note_changes(worlds, worlds.log.size())
    note_world(worlds, worlds.lost, ONE)
    return worlds.state.trace.confine(traced, edge_of(literal))


cdef int note_changes(BitParallel worlds, size_t end) except -1 nogil:
    """A world that has implied a shared literal answers its negation."""
    cdef Change change
    while worlds.traced < end and is_kept(worlds.state.trace):
        change = worlds.log[worlds.traced]
        worlds.traced += 1
        if change.literal < worlds.shared_end and worlds.state.trail.value[change.literal] <= 0:
            note_world(worlds, change.cause, edge_of(negated(change.literal)))
    return 0


cdef int note_world(BitParallel worlds, uint64_t among, Edge condition) except -1 nogil:
    cdef uint64_t world = among & -among
    cdef int variable
    if not is_kept(worlds.state.trace):
        return 0
    for variable in range(variable_of(worlds.shared_end), worlds.state.formula.variables):
        if is_universal(worlds.state.formula, variable):
            worlds.state.trace.play(literal_of(variable, not worlds.valuation[variable] & world), condition)
    return spend(worlds.state.budget, worlds.state.formula.variables // 4)


cdef long undo(BitParallel worlds, size_t size) noexcept nogil:
    """Returns the number of values that it takes back, over all worlds."""
    cdef Lit literal
    cdef long count = 0
    for literal in worlds.queue:
        worlds.queued[literal] = False
    worlds.queue.clear()
    while worlds.log.size() > size:
        literal = worlds.log.back().literal
        count += count_bits(worlds.true_in[literal] ^ worlds.log.back().before)
        worlds.true_in[literal] = worlds.log.back().before
        worlds.log.pop_back()
    worlds.traced = min(worlds.traced, size)
    return count


cdef inline int imply(BitParallel worlds, Lit literal, uint64_t where) except -1 nogil:
    """Returns False at a conflict."""
    if not where & ~worlds.true_in[literal]:
        return True
    if where & worlds.true_in[negated(literal)]:
        worlds.lost = where & worlds.true_in[negated(literal)]
        return False
    worlds.log.push_back(Change(literal, worlds.true_in[literal], where))
    if literal < worlds.shared_end:
        where = EVERYWHERE
    worlds.true_in[literal] |= where
    if not worlds.queued[literal]:
        worlds.queued[literal] = True
        worlds.queue.push_back(literal)
    return True


cdef int propagate(BitParallel worlds) except -1 nogil:
    cdef uint64_t* true_in = worlds.true_in.data()
    cdef uint64_t where, first, second
    cdef size_t head = 0
    cdef Lit falsified, other
    cdef Lit* pairs
    cdef int i, number
    while head < worlds.queue.size():
        where, falsified = true_in[worlds.queue[head]], negated(worlds.queue[head])
        worlds.queued[negated(falsified)] = False
        head += 1
        spend(worlds.state.budget, 8 + list_size(&worlds.binary, falsified) + list_size(&worlds.ternary, falsified))
        for other in list_at(&worlds.binary, falsified)[:list_size(&worlds.binary, falsified)]:
            if where & ~true_in[other] and not imply(worlds, other, where):
                return False
        pairs = list_at(&worlds.ternary, falsified)
        for i in range(list_size(&worlds.ternary, falsified) >> 1):
            first = where & true_in[negated(pairs[2 * i + 1])] & ~true_in[pairs[2 * i]]
            second = where & true_in[negated(pairs[2 * i])] & ~true_in[pairs[2 * i + 1]]
            if first | second and not (imply(worlds, pairs[2 * i], first) and imply(worlds, pairs[2 * i + 1], second)):
                return False
        for number in list_at(&worlds.longer, falsified)[:list_size(&worlds.longer, falsified)]:
            if not visit(worlds, number, where):
                return False
    worlds.queue.clear()
    return True


cdef inline int visit(BitParallel worlds, int number, uint64_t where) except -1 nogil:
    """Propagate a long clause in those worlds of `where` that leave it at most one literal."""
    cdef uint64_t* true_in = worlds.true_in.data()
    cdef uint64_t one_left = 0
    cdef Lit literal
    cdef Lit* clause = clause_at(worlds.state.formula, number)
    cdef int size = size_at(worlds.state.formula, number)
    worlds.state.budget.ticks += 2 + size
    for literal in clause[:size]:
        where &= ~(true_in[literal] | (one_left & ~true_in[negated(literal)]))
        if not where:
            return True
        one_left |= ~true_in[negated(literal)]
    if where & ~one_left:
        worlds.lost = where & ~one_left
        return False
    for literal in clause[:size]:
        if not imply(worlds, literal, where & ~true_in[negated(literal)]):
            return False
    return True
