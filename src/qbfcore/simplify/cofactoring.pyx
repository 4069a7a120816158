"""Quantifier elimination by cofactors while the graph stays small, as in AIGSolve (Pigorsch and Scholl 2009).

The quantifier first sinks as far as only one operand reads its variable (miniscoping). If what is left there, ψ, reads
no deeper block, ∃x ψ is ψ[x=0] ∨ ψ[x=1], and x may as well be ψ[x=1]. A universal is an existential of the negation.
"""

cimport cython

from qbfcore.aig.aig cimport ONE, ZERO, Aig, Edge, Node, depth_of, input_variable, is_gate, take_work
from qbfcore.aig.traversal cimport image_edge, simplify_gate
from qbfcore.aig.two_level_rules cimport conjoin_simply
from qbfcore.circuit.sweeping cimport Sweeper
from qbfcore.formula.flat cimport is_universal
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, edge_to, is_negative, negated, negated_if, node_of
from qbfcore.util.table cimport Table, table_get, table_set
from qbfcore.util.vectors cimport fill

cdef enum:
    DEEPEST = 200             # steps of sinking, which bounds the recursion
    BLOCK_GROWTH = 2          # times the size that getting rid of a whole block is worth, ...
    SPARE_GATES = 2000        # ... and so many gates more
    SWEEP_PERCENT = 130       # of the size after the last sweep, at which the next one is due
    SAT_TICKS_PER_GATE = 300
    MOST_HOLDERS = 200        # gates that read a variable, if it is to go on its own


cdef int eliminate(Draft draft, long ticks) except -1:
    """Whole blocks from the inside while they go, then single variables that leave it no larger. Returns the count."""
    cdef Eliminator eliminator = Eliminator()
    cdef int count = 0, gone = 1
    eliminator.draft, eliminator.end = draft, draft.budget.ticks + ticks // 2
    while gone and not draft.formula.dependent:
        gone = eliminator.innermost_block()
        count += gone
    eliminator.end += ticks // 2
    with nogil:
        return count + (0 if draft.formula.dependent else eliminator.single_variables())


cdef int eliminate_from(Draft draft, int level, long ticks, size_t most_gates) except -1:
    """This level and all after it. Returns False if it has stopped halfway.

    Each goes in the order of the prefix, in which a state follows from the one before.
    """
    cdef Eliminator eliminator = Eliminator()
    eliminator.draft, eliminator.end = draft, draft.budget.ticks + ticks
    while depth_of(draft.aig, draft.root) >= level:
        if eliminator.remove_level(depth_of(draft.aig, draft.root), most_gates, True) == NONE:
            return False
    return True


@cython.final
cdef class Eliminator:
    cdef Draft draft
    cdef long end
    cdef int level             # of the variable in hand
    cdef Ints holders          # the nodes that read it, and itself first
    cdef Ints low, high        # by node: its cofactors; NONE for any other
    cdef Table projections     # by edge
    cdef Edge witness

    cdef int innermost_block(self) except -1:
        """All of it or none. The last block stays, for a SAT solver."""
        cdef Draft draft = self.draft
        cdef Aig aig = draft.aig
        cdef Edge root = draft.root
        cdef size_t entries = draft.record.entries.size()
        if draft.inputs.empty() or depth_of(aig, edge_to(draft.inputs[0])) == depth_of(aig, root):
            return 0
        cdef int count = self.remove_level(depth_of(aig, root), BLOCK_GROWTH * draft.gates.size() + SPARE_GATES, False)
        if count != NONE:
            return count
        draft.aig = aig
        draft.recorded.clear()
        draft.record.entries.resize(entries)
        draft.adopt(root)
        return 0

    cdef int remove_level(self, int level, size_t most, bint in_order) except -2:
        """The innermost one. Returns how many have gone, or NONE if the gates or the ticks have run out."""
        cdef Draft draft = self.draft
        cdef size_t swept = draft.gates.size()
        cdef int count = 0
        while depth_of(draft.aig, draft.root) == level and draft.gates.size() <= most and draft.budget.ticks < self.end:
            with nogil:
                self.remove(self.first_of(level) if in_order else self.cheapest(level), NONE)
            count += 1
            if 100 * draft.gates.size() > SWEEP_PERCENT * swept:
                sweep(draft)
                swept = draft.gates.size()
        return count if depth_of(draft.aig, draft.root) < level and draft.gates.size() <= most else NONE

    cdef int first_of(self, int level) noexcept nogil:
        cdef int node
        for node in self.draft.inputs:
            if self.draft.aig.nodes[node].depth == level:
                return node
        return NONE

    cdef int cheapest(self, int level) noexcept nogil:
        """The input of the innermost level that the fewest gates read."""
        cdef int node, best = self.draft.inputs.back()
        for node in self.draft.inputs:
            if self.draft.aig.nodes[node].depth == level and self.draft.readers[node] < self.draft.readers[best]:
                best = node
        return best

    cdef int single_variables(self) except -1 nogil:
        cdef Ints inputs
        cdef int at, count = 0
        inputs.assign(self.draft.inputs.begin(), self.draft.inputs.end())
        for at in range(inputs.size() - 1, -1, -1):
            if self.draft.budget.ticks < self.end and 0 < self.draft.readers[inputs[at]] <= 4:
                count += self.remove(inputs[at], MOST_HOLDERS)
        return count

    cdef int remove(self, int input, int most_holders) except -1 nogil:
        """With a limit on the holders, it stays unless the graph is no larger without it."""
        cdef int variable = input_variable(input), sign = is_universal(self.draft.formula, variable)
        cdef Edge root = NONE
        if self.find_cofactors(input, most_holders):
            self.level, self.witness = self.draft.formula.level[variable], NONE
            self.projections.slots.clear()
            root = self.project(negated_if(self.draft.root, sign), 0)
        if root == NONE:
            return False
        if most_holders != NONE:
            self.draft.aig.cone(&root, 1, 0, &self.holders)
            if self.holders.size() >= self.draft.gates.size() + self.draft.inputs.size():
                return spend(self.draft.budget, take_work(self.draft.aig))
        self.draft.note(variable, self.witness)
        self.draft.adopt(negated_if(root, sign))
        return True

    cdef int find_cofactors(self, int input, int most_holders) except -1 nogil:
        cdef int node
        cdef Node gate
        fill(&self.low, self.draft.aig.nodes.size(), NONE)
        fill(&self.high, self.low.size(), NONE)
        self.holders.clear()
        self.low[input], self.high[input] = ZERO, ONE
        for node in self.draft.gates:
            gate = self.draft.aig.nodes[node]
            if self.reads(gate.left) or self.reads(gate.right):
                self.low[node] = ZERO
                self.holders.push_back(node)
        spend(self.draft.budget, self.low.size() // 4 + 2 * self.draft.gates.size())
        if most_holders != NONE and <int>self.holders.size() > most_holders:
            return False
        for node in self.holders:
            self.low[node] = simplify_gate(self.draft.aig, node, self.draft.aig, &self.low)
            self.high[node] = simplify_gate(self.draft.aig, node, self.draft.aig, &self.high)
            spend(self.draft.budget, 10 + take_work(self.draft.aig))
        return True

    cdef inline bint reads(self, Edge edge) noexcept nogil:
        return self.low[node_of(edge)] != NONE

    cdef inline Edge cofactor(self, Edge edge, bint value) noexcept nogil:
        return image_edge(&self.high, edge) if value else image_edge(&self.low, edge)

    cdef Edge project(self, Edge edge, int steps) except -2 nogil:
        """∃x edge, or NONE if a deeper block is in the way. The first place where x is read twice gives the witness."""
        cdef Node gate = self.draft.aig.nodes[node_of(edge)]
        cdef Edge left, right, result = table_get(&self.projections, edge)
        if not self.reads(edge) or result != NONE:
            return result if self.reads(edge) else edge
        cdef bint is_fork = gate.left == NONE or steps == DEEPEST or (self.reads(gate.left) and self.reads(gate.right))
        if is_fork and self.witness == NONE:
            if gate.depth > self.level:
                return NONE
            self.witness = self.cofactor(edge, True)
        if gate.left == NONE or steps == DEEPEST or (is_fork and not is_negative(edge)):
            result = self.joined_cofactors(edge)
        else:
            left = self.project(negated_if(gate.left, is_negative(edge)), steps + 1)
            right = self.project(negated_if(gate.right, is_negative(edge)), steps + 1)
            if left == NONE or right == NONE:
                return NONE
            result = negated_if(conjoin_simply(self.draft.aig, negated_if(left, is_negative(edge)),
                                               negated_if(right, is_negative(edge))), is_negative(edge))
        table_set(&self.projections, edge, result)
        return result

    cdef Edge joined_cofactors(self, Edge edge) except -1 nogil:
        """The conjuncts that do not read the variable stay outside."""
        cdef Edge conjunct, rest = ONE, low = ONE, high = ONE
        cdef Ints pending
        cdef size_t visits = 0
        pending.push_back(edge)
        while not pending.empty():
            conjunct = pending.back()
            pending.pop_back()
            visits += 1
            if not self.reads(conjunct):
                rest = conjoin_simply(self.draft.aig, rest, conjunct)
            elif is_negative(conjunct) or not is_gate(self.draft.aig, conjunct) or visits > 2 * self.holders.size():
                low = conjoin_simply(self.draft.aig, low, self.cofactor(conjunct, False))
                high = conjoin_simply(self.draft.aig, high, self.cofactor(conjunct, True))
            else:
                pending.push_back(self.draft.aig.nodes[node_of(conjunct)].left)
                pending.push_back(self.draft.aig.nodes[node_of(conjunct)].right)
        spend(self.draft.budget, 4 * visits + take_work(self.draft.aig))
        edge = negated(conjoin_simply(self.draft.aig, negated(low), negated(high)))
        return conjoin_simply(self.draft.aig, rest, edge)


cdef int sweep(Draft draft) except -1:
    cdef Sweeper sweeper = Sweeper(draft.aig, draft.budget)
    sweeper.sat_ticks = SAT_TICKS_PER_GATE * draft.gates.size()
    with nogil:
        return draft.adopt(sweeper.sweep(draft.root))
