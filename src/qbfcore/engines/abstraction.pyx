"""Clausal abstraction with expansion refinement (Rabe and Tentrup 2015; Tentrup 2017), on a circuit (Janota 2018).

Each block has a SAT solver that sees the outer game only as the values of the gates where it meets this block. On
clauses those gates say "already satisfied"; on a recovered circuit both players see every gate. A win is a cube of
such gates. Going outward, the winner's moves are substituted into it, and the loser learns to avoid what is left.
"""

from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort, unique

from qbfcore.base.aig cimport ONE, Edge, depth_of, is_gate
from qbfcore.base.budget cimport Budget
from qbfcore.base.circuit cimport Circuit, CircuitEngine
from qbfcore.base.literal cimport ERROR, FALSE, TRUE, Ints, Lit, Verdict
from qbfcore.base.vectors cimport fill
from qbfcore.sat.encoder cimport Encoder, edge_behind

cdef enum:
    OPTIMISTIC_NODES = 1000000   # blocks times circuit size up to which every block gets the whole matrix
    EXPANSION_NODES = 3000000    # that expansion refinement may add


cdef class Abstraction(CircuitEngine):
    def __init__(self, Circuit circuit not None, Budget budget not None, uint64_t seed=0):
        CircuitEngine.__init__(self, circuit, budget, seed)
        self.last, self.owned = max(depth_of(self.aig, circuit.root), 0), []
        self.optimistic = circuit.gates and (self.last + 1) * self.aig.nodes.size() <= OPTIMISTIC_NODES
        self.aig.conjuncts(circuit.root, &self.cube)
        self.is_game = self.optimistic and self.last > 2 and self.cube.size() < circuit.gates // 4
        for level in range(self.last + 1):
            self.new_solver(level)

    cdef int new_solver(self, int level) except -1:
        cdef Encoder encoder = Encoder(self.aig, self.budget, level, self.is_game)
        self.owned[level:level + 1] = [encoder]
        self.solvers.resize(len(self.owned))
        self.solvers[level] = <void*>encoder
        return 0

    def counters(self) -> dict[str, int]:
        cdef Encoder encoder
        propagations = conflicts = 0
        for encoder in self.owned:
            propagations += encoder.sat.propagations
            conflicts += encoder.sat.conflicts
        return {"propagations": propagations, "conflicts": conflicts,
                "refinements": self.refinements, "expansions": self.expansions}

    cdef Verdict decide(self) except ERROR nogil:
        self.share_out_matrix()
        return self.play_out()

    cdef Verdict play_out(self) except ERROR nogil:
        cdef int level = 0, winner
        cdef Lit literal
        while True:
            self.cube.clear()
            if (<Encoder>self.solvers[level]).respond(self) == FALSE:
                for literal in (<Encoder>self.solvers[level]).sat.core:
                    self.cube.push_back(edge_behind(<Encoder>self.solvers[level], literal))
                if level == self.last and level >= self.outermost + 2:
                    self.expand()
                if level == 1 == self.outermost:
                    return TRUE
                winner = level - 1
            elif level < self.last:
                level += 1
                continue
            else:
                winner = level
            level = self.carry_outward(winner)
            if level < self.outermost:
                return FALSE if winner & 1 else TRUE
            self.refinements += 1
            self.forbid_cube(level)

    cdef int share_out_matrix(self) except -1 nogil:
        """An existential level answers for the conjuncts that end with it or just before it."""
        cdef Ints conjuncts
        cdef Edge edge
        cdef int level
        self.begin_move(0)
        self.duties.resize(self.last + 1)
        self.aig.conjuncts(self.circuit.root, &conjuncts)
        if self.last & 1:
            self.duties[self.last].push_back(self.circuit.root ^ 1)
        for edge in conjuncts:
            level = (depth_of(self.aig, edge) + 1) & ~1
            if level <= self.last:
                self.duties[level].push_back(edge)
        for level in range(self.last + 1):
            if self.optimistic:
                (<Encoder>self.solvers[level]).require(self.circuit.root ^ (level & 1))
            else:
                (<Encoder>self.solvers[level]).require(self.aig.conjoin_all(&self.duties[level]))
        if self.optimistic or self.last & 1:
            # Then no level may rely on an outer one to have done its part, so the last answers for everything.
            for level in range(self.last):
                self.duties[level].clear()
            fill(&self.duties[self.last], 1, self.circuit.root ^ (self.last & 1))
        return 0

    cdef int carry_outward(self, int winner) except -2 nogil:
        """Returns the innermost level at which the loser could have avoided the cube, or -1."""
        cdef int level
        cdef Edge edge
        for level in range(winner, -1, -1):
            self.moved.clear()
            self.rest.clear()
            for edge in self.cube:
                (&self.moved if depth_of(self.aig, edge) >= level else &self.rest).push_back(edge)
            self.budget.ticks += 4 + 2 * self.cube.size()
            if (level ^ winner) & 1:
                if not self.moved.empty():
                    return level
                continue
            self.moved.insert(self.moved.end(), self.duties[level].begin(), self.duties[level].end())
            self.cube.swap(self.rest)
            if not self.moved.empty():
                self.apply_move(level)
        return -1

    cdef int apply_move(self, int level) except -1 nogil:
        """Substitute the level's move into `moved`, and add what is left of that to the cube."""
        cdef int node
        cdef Edge edge
        self.collect(&self.moved, level)
        self.rest.clear()
        for node in self.nodes:
            if not is_gate(self.aig, 2 * node):
                self.image[node] = self.value[node]
                self.rest.push_back(node)
        self.substitute(&self.moved)
        for edge in self.moved:
            if edge & 1 or not is_gate(self.aig, edge) or self.circuit.gates == 0:
                self.cube.push_back(edge)
            else:
                self.aig.conjuncts(edge, &self.cube)
        sort(self.cube.begin(), self.cube.end())
        self.cube.erase(unique(self.cube.begin(), self.cube.end()), self.cube.end())
        if not self.cube.empty() and self.cube[0] == ONE:
            self.cube.erase(self.cube.begin())
        self.budget.ticks += 8 * self.moved.size()
        if self.certifies:
            self.record_move(level)
        return 0

    cdef int record_move(self, int level) except -1 nogil:
        """The whole block gets the rule, so that a later one cannot mix its move into this one."""
        cdef Edge condition = self.aig.conjoin_all(&self.cube)
        cdef int variable
        for variable in (<Encoder>self.solvers[level]).inputs:
            variable = (<Encoder>self.solvers[level]).node_of[variable]
            self.strategy.add_rule(condition, variable - 1, self.value[variable])
        return 0

    cdef int forbid_cube(self, int level) except -1 nogil:
        cdef size_t at
        for at in range(self.cube.size()):
            self.cube[at] ^= 1
        return (<Encoder>self.solvers[level]).require_any(&self.cube)

    cdef int expand(self) except -1 nogil:
        """The last player has lost to the move before. Give its previous level a copy of the matrix under that move."""
        cdef Ints copy
        cdef int node
        cdef size_t before = self.aig.nodes.size()
        if self.certifies or self.is_game or self.expansion_nodes > EXPANSION_NODES:
            return 0
        copy.assign(self.duties[self.last].begin(), self.duties[self.last].end())
        self.collect(&copy, self.last - 1)
        for node in self.nodes:
            if not is_gate(self.aig, 2 * node):
                self.image[node] = (self.aig.add_input(self.last - 2) if depth_of(self.aig, 2 * node) == self.last
                                    else self.value[node])
        self.substitute(&copy)
        (<Encoder>self.solvers[self.last - 2]).require(self.aig.conjoin_all(&copy))
        self.expansions += 1
        self.expansion_nodes += self.aig.nodes.size() - before
        return 0
