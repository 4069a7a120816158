"""Quantifier elimination on decision diagrams, from the inside out, with the matrix kept as a conjunction of parts.

The quantifier of the player who needs only one part to fail goes into each part. For the other player, the parts that
hold the cheapest variable are joined, and all variables that only they hold go at once (bucket elimination).
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE, Aig, Edge, depth_of
from qbfcore.bdd.building cimport build_diagrams
from qbfcore.bdd.manager cimport MOST_NODES, MOST_VARIABLES, Manager, hold
from qbfcore.bdd.unique_table cimport Bdd, cofactor, top_variable
from qbfcore.bdd.witnesses cimport Witnesses
from qbfcore.circuit.qaig cimport Qaig, goal_of
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport (
    ERROR, FALSE, NONE, TRUE, UNKNOWN, Ints, Verdict, drop, edge_to, is_negative, negated, negated_if, node_of
)
from qbfcore.util.players cimport EXISTENTIAL, UNIVERSAL, Player, player_at
from qbfcore.util.vectors cimport fill

from qbfcore.engines.common.engine import Unsuitable

cdef struct Part:
    int slot       # where its diagram is held
    int size
    Ints support


@cython.final
cdef class Buckets(CircuitEngine):
    cdef Manager manager
    cdef Witnesses witnesses
    cdef Ints inputs                  # by diagram variable: its edge
    cdef vector[Part] parts
    cdef vector[Ints] parts_of        # by diagram variable
    cdef vector[int64_t] weight       # by diagram variable: the nodes of its parts
    cdef Ints joined                  # slots of the conjunctions from which the outermost block was eliminated
    cdef Player joiner                # who needs all parts: the universal player if the matrix is a disjunction
    cdef Bdd failed                   # a part that the other player can make false, or NONE

    def __init__(self, Qaig circuit not None, Budget budget not None, uint64_t seed=0,
                 int64_t most_nodes=MOST_NODES):
        cdef Ints nodes
        cdef int node
        CircuitEngine.__init__(self, circuit, budget, seed)
        self.aig.support(&circuit.root, 1, &nodes)
        if nodes.size() > MOST_VARIABLES:
            raise Unsuitable(
                f"the bdd engine takes up to {MOST_VARIABLES} variables that are no gates, not {nodes.size()}")
        for node in nodes:
            self.inputs.push_back(edge_to(node))
        self.manager, self.failed = Manager(self.inputs.size(), budget, most_nodes), NONE
        self.witnesses = Witnesses(self.manager)

    def counters(self) -> dict[str, int]:
        return {"reorderings": self.manager.reorderings}

    def region(self) -> tuple[Aig, int] | None:
        """The valuations of level 0 under which it is true, in a copy of the circuit's graph. None past the limit."""
        cdef Edge edge = ONE
        cdef size_t at
        with nogil:
            self.eliminate_from(1, False)
            for at in range(0 if self.is_over() else self.parts.size()):
                if self.parts[at].size:
                    edge = self.aig.conjoin(edge, self.manager.to_circuit(
                        self.manager.nodes.held[self.parts[at].slot], self.aig, &self.inputs))
        return None if self.manager.gave_up else (self.aig, negated_if(edge if self.failed == NONE else 0, self.joiner))

    cdef Verdict decide(self) except ERROR nogil:
        cdef int first = self.formula.level[0] if self.formula.variables else 0
        self.begin_move(0)
        self.eliminate_from(first, True)
        if not self.manager.gave_up:
            self.find_move(first)
        if self.manager.gave_up:
            return UNKNOWN
        if self.certifies:
            self.witnesses.write(self.strategy, &self.inputs, self.failed == NONE)
        return TRUE if (self.failed == NONE) != self.joiner else FALSE

    cdef int eliminate_from(self, int first, bint wants_move) except -1 nogil:
        cdef int level
        cdef vector[Ints] blocks
        self.joiner = UNIVERSAL if is_negative(self.circuit.root) else EXISTENTIAL
        self.parts_of.resize(self.inputs.size())
        self.weight.resize(self.inputs.size())
        blocks.resize(max(depth_of(self.aig, self.circuit.root), 0) + 1)
        for level in range(self.inputs.size()):
            blocks[depth_of(self.aig, self.inputs[level])].push_back(level)
        self.build_parts()
        for level in range(blocks.size() - 1, first - 1, -1):
            if player_at(level) == self.joiner:
                self.join_block(&blocks[level], level, wants_move and level == first)
            else:
                self.split_block(level, wants_move and level == first)
        return 0

    cdef inline bint is_over(self) noexcept nogil:
        return self.failed != NONE or self.manager.gave_up

    cdef int build_parts(self) except -1 nogil:
        cdef Ints conjuncts
        cdef int slot
        self.aig.conjuncts(goal_of(self.circuit, self.joiner), &conjuncts)
        build_diagrams(self.manager, self.aig, &self.inputs, &conjuncts)
        for slot in range(conjuncts.size()):
            self.add_part(self.manager.nodes.held[slot])
            self.manager.nodes.held[slot] = 0
        return 0

    cdef int add_part(self, Bdd bdd) except -1 nogil:
        cdef int variable
        if bdd <= 1 or self.is_over():
            self.failed = 0 if bdd == 0 and self.failed == NONE else self.failed
            return 0
        self.parts.resize(self.parts.size() + 1)
        cdef Part* part = &self.parts.back()
        part.slot, part.size = hold(self.manager, bdd), self.manager.describe(bdd, &part.support)
        for variable in part.support:
            self.parts_of[variable].push_back(self.parts.size() - 1)
            self.weight[variable] += part.size
        return 0

    cdef int unlist(self, int index) except -1 nogil:
        """The part's diagram stays held."""
        cdef Part* part = &self.parts[index]
        cdef int variable
        for variable in part.support:
            self.budget.ticks += 4 + (self.parts_of[variable].size() >> 2)
            drop(&self.parts_of[variable], index)
            self.weight[variable] -= self.parts[index].size
        self.parts[index].size = 0
        return 0

    cdef int select(self, int index, int level, bint unshared, Ints* variables) except -1 nogil:
        cdef Part* part = &self.parts[index]
        cdef int variable
        for variable in part.support:
            if depth_of(self.aig, self.inputs[variable]) == level and not (unshared and self.parts_of[variable].size()):
                variables.push_back(variable)
        return 0

    cdef int split_block(self, int level, bint is_first) except -1 nogil:
        cdef Ints variables
        cdef int index, slot
        cdef Bdd bdd
        for index in range(self.parts.size()):
            variables.clear()
            self.budget.ticks += 2
            if self.parts[index].size and not self.is_over():
                self.select(index, level, False, &variables)
            if variables.empty():
                continue
            slot = self.parts[index].slot
            self.unlist(index)
            bdd = negated(self.eliminate(negated(self.manager.nodes.held[slot]), 1, &variables, False))
            if bdd == 0 and is_first:
                self.failed = self.manager.nodes.held[slot]
                break
            self.manager.nodes.held[slot] = 0
            self.add_part(bdd)
        return 0

    cdef int join_block(self, Ints* block, int level, bint is_first) except -1 nogil:
        cdef int variable, best
        while not self.is_over():
            best = NONE
            spend(self.budget, 2 * block.size())
            for variable in block[0]:
                if self.weight[variable] and (best == NONE or self.weight[variable] < self.weight[best]):
                    best = variable
            if best == NONE:
                break
            self.join_bucket(best, level, is_first)
        return 0

    cdef int join_bucket(self, int chosen, int level, bint is_first) except -1 nogil:
        cdef vector[pair[int, int]] bucket
        cdef Ints variables
        cdef int index, slot, total = hold(self.manager, 1)
        cdef size_t at
        cdef Bdd bdd, last = 1
        for index in self.parts_of[chosen]:
            bucket.push_back(pair[int, int](self.parts[index].size, index))
        sort(bucket.begin(), bucket.end())
        for at in range(bucket.size()):
            self.unlist(bucket[at].second)
            self.select(bucket[at].second, level, True, &variables)
        for at in range(bucket.size()):
            slot = self.parts[bucket[at].second].slot
            last = self.manager.nodes.held[slot]
            if at + 1 < bucket.size() or is_first or self.certifies:
                bdd = self.manager.choose(self.manager.nodes.held[total], last, 0)
                self.manager.nodes.held[total], last = bdd, 1
            self.manager.nodes.held[slot] = 0
        self.add_part(self.eliminate(self.manager.nodes.held[total], last, &variables, True))
        if is_first:
            self.joined.push_back(total)
        else:
            self.manager.nodes.held[total] = 0
        return 0

    cdef Bdd eliminate(self, Bdd first, Bdd second, Ints* variables, bint always) except -1 nogil:
        """∃ variables (first ∧ second). For a strategy, `second` is true."""
        if not self.certifies or depth_of(self.aig, self.inputs[variables.back()]) == self.formula.level[0]:
            return self.manager.project(first, second, variables)
        return self.witnesses.eliminate(first, variables, always)

    cdef int find_move(self, int first) except -1 nogil:
        """Extend the move along each joined conjunction, the last first, or along the part that fails."""
        cdef vector[unsigned char] fixed
        cdef Ints support
        cdef int at, variable
        cdef Bdd bdd
        cdef bint is_false
        fixed.resize(self.inputs.size())
        if self.failed != NONE:
            fill(&self.joined, player_at(first) != self.joiner and self.failed != 0,
                 hold(self.manager, negated(self.failed)))
        for at in range(self.joined.size() - 1, -1, -1):
            bdd = self.manager.nodes.held[self.joined[at]]
            self.manager.describe(bdd, &support)
            for variable in support:
                if fixed[variable]:
                    is_false = not self.value[node_of(self.inputs[variable])]
                    bdd = self.manager.choose(negated_if(self.manager.nodes.make(variable, 0, 1), is_false), bdd, 0)
                fixed[variable] = True
            while bdd > 1:
                variable = top_variable(self.manager.nodes, bdd)
                self.value[node_of(self.inputs[variable])] = cofactor(self.manager.nodes, bdd, variable, False) == 0
                bdd = cofactor(self.manager.nodes, bdd, variable, self.value[node_of(self.inputs[variable])])
        return 0
