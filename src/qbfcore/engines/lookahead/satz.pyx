"""Choosing the branching variable by unit propagation (Li and Anbulagan 1997), and the failed literals that it finds.

The twelve PROP predicates say which variables are examined. Two details are from Li's later Satz 2.15: a literal that
both values of a variable imply is fixed, and PROP_z weighs by binary resolvents where it is PROP_31.

The rule `weighted` is our own: it examines the variables that occur most, and weighs each new binary clause by how
often the negations of its literals occur.
"""

cimport cython
from libcpp.algorithm cimport nth_element, sort

from qbfcore.engines.lookahead.residual_formula cimport Census, is_universal_turn
from qbfcore.engines.lookahead.trace cimport is_kept
from qbfcore.formula.flat cimport is_universal
from qbfcore.sat.trail cimport Trail, trail_push, trail_undo
from qbfcore.util.literal cimport NONE, Value, is_negative, literal_of, negated, negative, positive, variable_of

cdef enum:
    # `weighted` examines one variable in SHARE, but all near the root, where a good choice saves the most.
    SHARE = 10
    ROOT_DEPTH = 4
    MOST_EXAMINED = 200

cdef double FAILURE_DECAY = 0.7     # at each restart
cdef double IMPLIED_WEIGHT = 1e-4   # of an implied literal: it decides when the clauses are all binary already


@cython.final
cdef class Satz:
    def __init__(self, ResidualFormula residual not None, pruning):
        self.residual, self.state = residual, residual.state
        self.min_examined, self.refine = min(pruning.min_examined, 1 << 30), pruning.resolvents
        name = pruning.branching
        self.rule = {"a": MOMS_ONLY, "3141": BY_DEPTH, "z": AT_LEAST, "weighted": WEIGHTED}.get(name, THRESHOLD)
        if self.rule == THRESHOLD:
            self.least_binaries, self.least_each_sign = divmod(int(name), 10)
        self.weight.resize(2 * self.state.formula.variables)
        self.failures.resize(self.state.formula.variables)

    cdef int select(self, Part part, int depth, bint is_first_pass) except -1 nogil:
        """Fill `candidates` with the variables of the outermost block for which PROP holds."""
        list_block(self, part)
        self.candidates.clear()
        if self.rule == THRESHOLD:
            select_by_binaries(self, self.least_binaries, self.least_each_sign)
        elif self.rule == BY_DEPTH:
            select_by_binaries(self, 4 if 70 * <long>depth > 4 * <long>self.state.formula.variables else 3, 1)
        elif self.rule == AT_LEAST:
            select_at_least(self, PROP_41 if is_first_pass else self.width)
        elif self.rule == WEIGHTED:
            select_by_score(self, depth)
        return 0

    cdef int weigh(self, Lit literal, int floor, double* weight) except -1 nogil:
        """Whether an unassigned literal survives propagation, and if so its weight. The trail stays as it is."""
        cdef int mark = self.state.trail.size
        cdef bint survives = assume_and_weigh(self, literal, floor, weight)
        trail_undo(&self.state.trail, mark)
        return survives

    cdef int examine(self) except -1 nogil:
        """Weigh the candidates and fix the literals that their probes force. Returns False if the node is false."""
        cdef int variable
        cdef bint intersects = self.rule != WEIGHTED and not self.residual.has_universals
        for variable in self.candidates:
            if self.state.trail.value[positive(variable)] == 0 and not examine_variable(self, variable, intersects):
                return False
        return True

    cdef int probe_inner_variables(self, Part part) except -1 nogil:
        """Failed literals beyond the outermost block (Rintanen 1999, section 4.3). False if the node is false."""
        cdef int at, variable, level
        cdef Lit literal
        for at in range(part.first_variable, part.end_variable):
            variable = self.residual.variables[at]
            level = self.state.formula.level[variable]
            if level == self.residual.level:
                continue
            for literal in range(positive(variable), positive(variable + 1)):
                if self.state.trail.value[literal] == 0 and not self.state.probe(literal, level):
                    self.failed_inner += 1
                    if not refute(self.state, literal):
                        return False
        return True

    cdef int weigh_by_occurrences(self, Part part) except -1 nogil:
        """The MOMS rule, over the whole outermost block."""
        cdef int variable
        list_block(self, part)
        self.candidates.swap(self.block)
        for variable in self.candidates:
            self.weight[positive(variable)] = self.residual.census[negative(variable)].score
            self.weight[negative(variable)] = self.residual.census[positive(variable)].score
        return 0

    cdef bint is_lopsided(self) noexcept nogil:
        """Whether there are unassigned candidates, and each has a literal that weighs nothing."""
        cdef int variable
        cdef bint has_any = False
        for variable in self.candidates:
            if self.state.trail.value[positive(variable)] == 0:
                if self.weight[positive(variable)] and self.weight[negative(variable)]:
                    return False
                has_any = True
        return has_any

    cdef void restart(self) noexcept nogil:
        cdef size_t variable
        self.restarts += 1
        self.is_bold = self.restarts % 4 == 3
        for variable in range(self.failures.size()):
            self.failures[variable] *= FAILURE_DECAY

    cdef Lit best(self) noexcept nogil:
        """The literal to try first, of the unassigned candidate with the greatest H; NONE without one."""
        cdef int variable, chosen = NONE
        cdef double if_true, if_false, score, top = -1
        cdef double scale = 1e9 if self.rule == WEIGHTED else 1024
        for variable in self.candidates:
            if_true, if_false = self.weight[positive(variable)], self.weight[negative(variable)]
            score = (if_true * if_false * scale + if_true + if_false) * urgency(self, variable)
            if score > top or (score == top and variable < chosen):
                if self.state.trail.value[positive(variable)] == 0:
                    chosen, top = variable, score
        if chosen == NONE or self.rule != WEIGHTED:
            return NONE if chosen == NONE else positive(chosen)
        # The existential player tries the milder value first, the universal player the harsher one. Some restarts
        # swap them, since in planning and scheduling a harsh choice is the one that makes progress.
        if_true, if_false = self.weight[positive(chosen)], self.weight[negative(chosen)]
        return literal_of(chosen, (if_true > if_false) ^ is_universal_turn(self.residual) ^ self.is_bold)


cdef inline double urgency(Satz satz, int variable) noexcept nogil:
    """Once the search has been lost, variables that keep failing go first."""
    return 1 + satz.failures[variable] if satz.restarts else 1


cdef int refute(State state, Lit failed) except -1 nogil:
    """A failed existential takes its other value; a failed universal is the move that makes the node false."""
    if is_universal(state.formula, variable_of(failed)):
        state.move[variable_of(failed)] = not is_negative(failed)
        return False
    return state.fix(negated(failed))


cdef int list_block(Satz satz, Part part) except -1 nogil:
    cdef int at, variable
    satz.block.clear()
    for at in range(part.first_variable, part.end_variable):
        variable = satz.residual.variables[at]
        if satz.state.formula.level[variable] == satz.residual.level:
            satz.block.push_back(variable)
    return 0


cdef int select_by_binaries(Satz satz, int least, int each_sign) except -1 nogil:
    cdef int variable, if_true, if_false
    satz.candidates.clear()
    for variable in satz.block:
        if_true = satz.residual.census[positive(variable)].binaries
        if_false = satz.residual.census[negative(variable)].binaries
        if if_true + if_false >= least and min(if_true, if_false) >= each_sign:
            satz.candidates.push_back(variable)
    return satz.candidates.size()


cdef int select_at_least(Satz satz, Width narrowest) except -1 nogil:
    """PROP_z. A node that looks again never narrows its predicate."""
    if narrowest == PROP_41 and select_by_binaries(satz, 4, 1) >= satz.min_examined:
        satz.width = PROP_41
    elif narrowest != PROP_0 and select_by_binaries(satz, 3, 1) >= satz.min_examined:
        satz.width = PROP_31
    else:
        select_by_binaries(satz, 0, 0)
        satz.width = PROP_0
    return 0


cdef int select_by_score(Satz satz, int depth) except -1 nogil:
    cdef int variable
    cdef double score
    cdef size_t i, count = satz.block.size() // (1 if depth < ROOT_DEPTH else SHARE)
    cdef Census* census = satz.residual.census.data()
    count = min(max(min(count, <size_t>MOST_EXAMINED), <size_t>satz.min_examined), satz.block.size())
    satz.ranked.clear()
    for variable in satz.block:
        score = (census[positive(variable)].score + 1e-6) * (census[negative(variable)].score + 1e-6)
        satz.ranked.push_back(pair[double, int](-score * urgency(satz, variable), variable))
    nth_element(satz.ranked.begin(), satz.ranked.begin() + count, satz.ranked.end())
    sort(satz.ranked.begin(), satz.ranked.begin() + count)
    for i in range(count):
        satz.candidates.push_back(satz.ranked[i].second)
    return 0


cdef inline int examine_variable(Satz satz, int variable, bint intersects) except -1 nogil:
    """Probe both values. `intersects` also fixes what both imply, which is sound where no universal is left."""
    cdef Trail* trail = &satz.state.trail
    cdef int mark = trail.size
    cdef Lit literal
    for literal in range(positive(variable), positive(variable + 1)):
        if not assume_and_weigh(satz, literal, satz.residual.level, &satz.weight[literal]):
            trail_undo(trail, mark)
            satz.failed += 1
            satz.failures[variable] += 1
            return refute(satz.state, literal)
        if intersects and literal == positive(variable):
            satz.implied.assign(trail.literals.begin() + mark + 1, trail.literals.begin() + trail.size)
        elif intersects:
            keep_true(&satz.implied, trail.value.data())
        trail_undo(trail, mark)
    if intersects:
        satz.failed += satz.implied.size()
        for literal in satz.implied:
            if not satz.state.fix(literal):
                return False
    return True


cdef inline void keep_true(Ints* literals, const Value* value) noexcept nogil:
    cdef size_t at, kept = 0
    for at in range(literals.size()):
        literals[0][kept] = literals[0][at]
        kept += value[literals[0][at]] > 0
    literals.erase(literals.begin() + kept, literals.end())


cdef inline int assume_and_weigh(Satz satz, Lit literal, int floor, double* weight) except -1 nogil:
    """Returns False at a conflict. The caller undoes the trail."""
    cdef int mark = satz.state.trail.size
    cdef size_t traced = satz.state.trace.events.size()
    trail_push(&satz.state.trail, literal)
    cdef bint survives = satz.state.propagate(floor)
    if is_kept(satz.state.trace):
        satz.state.note_probe(traced, literal, survives)
    if not survives:
        return False
    weight[0] = weight_of_probe(satz, satz.state.trail.size - mark)
    return True


cdef inline double weight_of_probe(Satz satz, int implied) noexcept nogil:
    """w(x) of the probe on the trail, from the clauses that it made binary and left so.

    Each counts once, or as often as it resolves: with binary clauses under PROP_31, with any under a refined PROP_0.
    """
    cdef Value* value = satz.state.trail.value.data()
    cdef Census* census = satz.residual.census.data()
    cdef Lit* pairs = satz.state.shortened.data()
    cdef Lit a, b
    cdef int i, pair_count = satz.state.shortened_size >> 1
    cdef double total = 0
    cdef long count = 0, worth = 1
    if satz.rule == WEIGHTED:
        for i in range(pair_count):
            a, b = pairs[2 * i], pairs[2 * i + 1]
            total += both_open(value, a, b) * census[negated(a)].score * census[negated(b)].score
        return total + IMPLIED_WEIGHT * implied
    for i in range(pair_count):
        a, b = pairs[2 * i], pairs[2 * i + 1]
        if satz.width == PROP_31:
            worth = <long>census[negated(a)].binaries + census[negated(b)].binaries
        elif satz.width == PROP_0 and satz.refine:
            worth = <long>census[negated(a)].clauses + census[negated(b)].clauses
        count += both_open(value, a, b) * worth
    return count


cdef inline bint both_open(const Value* value, Lit a, Lit b) noexcept nogil:
    return (value[a] | value[b]) == 0
