"""The first player's solver, which shares clauses with those of the other engines on the same circuit.

Whatever such a solver holds is true of every winning move, when each gate's variable has that gate's value. So is each
clause that it learns, and one over gates of the first block alone means the same to all.
"""

cimport cython

from qbfcore.aig.aig cimport ONE, ZERO, depth_of, disjoin
from qbfcore.circuit.tseitin cimport edge_behind
from qbfcore.sat.clause_exchange cimport Exchange
from qbfcore.util.literal cimport ERROR, NONE, UNKNOWN, Lit, literal_of, node_of
from qbfcore.util.random cimport random_below
from qbfcore.util.table cimport table_get
from qbfcore.util.vectors cimport fill

cdef enum:
    LONGEST = 8
    SHARING_PART = 16          # between exchanges it works on for this part of its ticks so far, ...
    SHARING_TICKS = 20000000    # ... or for so many
    SHARING_CONFLICTS = 10000   # a longer call is broken off for an exchange


@cython.final
cdef class ClauseSharer:
    def __init__(self, Exchange exchange not None, int common_nodes, uint64_t variant, bint takes=True):
        self.port, self.common_nodes, self.random, self.takes = Port(exchange), common_nodes, variant, takes

    cdef int offer(self, Encoder solver, Ints* clause) except -1 nogil:
        """A clause of edges that follows from what the solver holds."""
        cdef Edge edge
        if clause.size() > LONGEST:
            return 0
        for edge in clause[0]:
            if not is_common(self, solver, edge):
                return 0
        self.port.outgoing.push_back(clause.size())
        self.port.outgoing.insert(self.port.outgoing.end(), clause.begin(), clause.end())
        return 0

    cdef Edge all_taken(self, Aig aig) except -1 nogil:
        cdef Edge edge, every = ONE, clause = ZERO
        for edge in self.taken:
            if edge == NONE:
                every, clause = aig.conjoin(every, clause), ZERO
            else:
                clause = disjoin(aig, clause, edge)
        return every

    cdef Verdict respond(self, Encoder solver, CircuitEngine game) except ERROR nogil:
        cdef Verdict verdict = UNKNOWN
        solver.sat.short_lemmas = &self.lemmas
        while self.random and self.scattered < solver.inputs.size():
            solver.sat.prefer(literal_of(solver.inputs[self.scattered], random_below(&self.random, 2)))
            self.scattered += 1
        while verdict == UNKNOWN:
            if game.budget.ticks >= self.next_exchange:
                self.next_exchange = game.budget.ticks + min(game.budget.ticks // SHARING_PART, <int>SHARING_TICKS)
                pack(self, solver)
                self.port.share()
                if self.takes:
                    unpack(self, solver, game.certifies)
            verdict = game.solve_level(solver, SHARING_CONFLICTS)
        return verdict


cdef inline bint is_common(ClauseSharer sharer, Encoder solver, Edge edge) noexcept nogil:
    return node_of(edge) < sharer.common_nodes and depth_of(solver.aig, edge) <= solver.depth


cdef int pack(ClauseSharer sharer, Encoder solver) except -1 nogil:
    cdef size_t at = 0, end
    cdef Lit literal
    while sharer.units < (solver.sat.trail.size if solver.sat.level_start.empty() else solver.sat.level_start[0]):
        fill(&sharer.clause, 1, edge_behind(solver, solver.sat.trail.literals[sharer.units]))
        sharer.offer(solver, &sharer.clause)
        sharer.units += 1
    while at < sharer.lemmas.size():
        end = at + 1 + sharer.lemmas[at]
        sharer.clause.clear()
        for literal in sharer.lemmas.data()[at + 1:end]:
            sharer.clause.push_back(edge_behind(solver, literal))
        if sharer.clause.size() > 1:
            sharer.offer(solver, &sharer.clause)
        at = end
    sharer.lemmas.clear()
    return 0


cdef int unpack(ClauseSharer sharer, Encoder solver, bint certifies) except -1 nogil:
    """Only clauses whose gates the solver has met are of use to it."""
    cdef size_t at = 0, end
    cdef Edge edge
    while at < sharer.port.incoming.size():
        end = at + 1 + sharer.port.incoming[at]
        sharer.clause.assign(sharer.port.incoming.begin() + at + 1, sharer.port.incoming.begin() + end)
        for edge in sharer.clause:
            if not is_common(sharer, solver, edge) or table_get(&solver.variable_of, node_of(edge)) == NONE:
                break
        else:
            solver.require_any(&sharer.clause)
            sharer.port.received += 1
            if certifies:
                sharer.taken.insert(sharer.taken.end(), sharer.clause.begin(), sharer.clause.end())
                sharer.taken.push_back(NONE)
        at = end
    return 0
