"""The first player's solver, in trade with those of the other engines on the same circuit.

Whatever such a solver holds is true of every winning move, when each gate's variable has that gate's value. So is each
clause that it learns, and one over gates of the first block alone means the same to all.
"""

cimport cython
from libc.stdint cimport uint64_t

from qbfcore.base.aig cimport ONE, ZERO, Aig, Edge, depth_of, disjoin
from qbfcore.base.literal cimport ERROR, NONE, UNKNOWN, Ints, Lit, Verdict, literal_of, node_of
from qbfcore.base.node_map cimport node_get
from qbfcore.base.random cimport random_below
from qbfcore.base.vectors cimport fill
from qbfcore.circuit.encoder cimport Encoder, edge_behind
from qbfcore.circuit.engine cimport CircuitEngine
from qbfcore.sat.exchange cimport Exchange, Port

cdef enum:
    LONGEST = 8
    TRADE_SHARE = 16          # between trades it works on for this part of its ticks so far, ...
    TRADE_TICKS = 20000000    # ... or for so many
    TRADE_CONFLICTS = 10000   # a longer call is broken off for a trade


@cython.final
cdef class Trader:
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
            if game.budget.ticks >= self.next_trade:
                self.next_trade = game.budget.ticks + min(game.budget.ticks // TRADE_SHARE, <int>TRADE_TICKS)
                pack(self, solver)
                self.port.trade()
                if self.takes:
                    unpack(self, solver, game.certifies)
            verdict = solver.respond(game, TRADE_CONFLICTS)
        return verdict


cdef inline bint is_common(Trader trader, Encoder solver, Edge edge) noexcept nogil:
    return node_of(edge) < trader.common_nodes and depth_of(solver.aig, edge) <= solver.depth


cdef int pack(Trader trader, Encoder solver) except -1 nogil:
    cdef size_t at = 0, end
    cdef Lit literal
    while trader.units < (solver.sat.trail.size if solver.sat.level_start.empty() else solver.sat.level_start[0]):
        fill(&trader.clause, 1, edge_behind(solver, solver.sat.trail.literals[trader.units]))
        trader.offer(solver, &trader.clause)
        trader.units += 1
    while at < trader.lemmas.size():
        end = at + 1 + trader.lemmas[at]
        trader.clause.clear()
        for literal in trader.lemmas.data()[at + 1:end]:
            trader.clause.push_back(edge_behind(solver, literal))
        if trader.clause.size() > 1:
            trader.offer(solver, &trader.clause)
        at = end
    trader.lemmas.clear()
    return 0


cdef int unpack(Trader trader, Encoder solver, bint certifies) except -1 nogil:
    """Only clauses whose gates the solver has met are of use to it."""
    cdef size_t at = 0, end
    cdef Edge edge
    while at < trader.port.incoming.size():
        end = at + 1 + trader.port.incoming[at]
        trader.clause.assign(trader.port.incoming.begin() + at + 1, trader.port.incoming.begin() + end)
        for edge in trader.clause:
            if not is_common(trader, solver, edge) or node_get(&solver.variable_of, node_of(edge)) == NONE:
                break
        else:
            solver.require_any(&trader.clause)
            trader.port.received += 1
            if certifies:
                trader.taken.insert(trader.taken.end(), trader.clause.begin(), trader.clause.end())
                trader.taken.push_back(NONE)
        at = end
    return 0
