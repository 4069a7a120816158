"""Replies that copy the other player's move, and change little.

Often each of the last player's variables is tied to the earlier move: it must keep what that has chosen, as in "no
larger set works" and in "whatever the other features are". A constant reply then refutes few moves. One that follows
its guards refutes all that leave room for the same change. Each such function has the reply's value under the present
move, so it refutes that one too.
"""

cimport cython

from qbfcore.aig.aig cimport ZERO, Node, depth_of, is_gate
from qbfcore.aig.substitution cimport replace
from qbfcore.util.literal cimport FALSE, NONE, Lit, drop, edge_to, is_negative, negated, negated_if, node_of
from qbfcore.util.table cimport table_get, table_set

cdef enum:
    LEAST_TIES = 4
    MOST_CALLS = 30     # to make one reply smaller, ...
    CONFLICTS = 1000    # ... and for each of them


@cython.final
cdef class Mirror:
    cdef int prepare(self, CircuitEngine game, Edge goal, int depth, Substitution reply, Table* facts) except -1 nogil:
        """It suits a goal in which at least half of the variables have a tie."""
        cdef Table is_tied
        cdef Tie tie
        cdef Edge edge
        cdef Ints parts
        cdef int node, shared = 0
        cdef size_t negative = 0
        self.goal = inner_disjunct(game, goal, depth)
        if self.goal == NONE:
            return 0
        game.aig.conjuncts(self.goal, &self.conjuncts)
        for edge in self.conjuncts:
            if is_tie(game, edge, depth, &tie) and table_get(&is_tied, node_of(tie.literal)) == NONE:
                table_set(&is_tied, node_of(tie.literal), True)
                self.ties.push_back(tie)
        if self.ties.size() >= LEAST_TIES:
            reply.begin(&self.goal, 1, depth)
        if self.ties.size() < LEAST_TIES or 2 * self.ties.size() < reply.inputs.size():
            self.goal = NONE
            return 0
        for tie in self.ties:
            negative += is_negative(tie.literal)
        for node in reply.inputs:    # where the earlier move is settled, the tie has folded away
            if table_get(&is_tied, node) == NONE:
                self.ties.push_back(Tie(ZERO, negated_if(edge_to(node), 2 * negative > is_tied.count)))
        for tie in self.ties:
            copy_guard(reply, tie)
        self.copy_conjuncts(game, reply, &parts)
        for edge in parts:
            shared += table_get(facts, edge) != NONE
            self.is_alike |= edge == ZERO or shared >= LEAST_TIES
        return 0

    cdef int change_little(self, CircuitEngine game, Encoder solver) except -1 nogil:
        """Look for a winning reply with fewer changes: begin with none, and allow one more of the present ones for
        each core. Where both moves are of one kind, a change is a variable that differs from its guard. Else it is
        one that has the tie's value without being forced to."""
        cdef Table is_change    # by the literal that assumes it away
        cdef Tie tie
        cdef Lit literal
        cdef Edge change
        cdef int _
        cdef size_t known = solver.fixed.size()
        for tie in self.ties:
            if not game.evaluate(tie.guard):
                change = negated_if(tie.literal, not self.is_alike)
                literal = solver.literal(negated(change))
                solver.fixed.push_back(literal)
                if game.evaluate(change):
                    table_set(&is_change, literal, True)
        for _ in range(MOST_CALLS):
            if game.solve_level(solver, CONFLICTS) != FALSE:
                break
            for literal in solver.sat.core:
                if table_get(&is_change, literal) != NONE:
                    drop(&solver.fixed, literal)
                    break
        solver.fixed.resize(known)
        return 0

    cdef int leave_little_room(self, Encoder other) except -1 nogil:
        """The other player's solver tries the guards true first, since few changes are left against such a move."""
        cdef Tie tie
        other.sat.backtrack(0)
        for tie in self.ties:
            other.sat.prefer(other.literal(tie.guard))
        return 0

    cdef int follow_guards(self, CircuitEngine game, Substitution reply) except -1 nogil:
        """In the place of the reply's constants. A variable that its guard forces now may stay as it is, unless the
        reply is a change to the earlier move."""
        cdef Tie tie
        for tie in self.ties:
            if game.evaluate(tie.guard) == game.evaluate(tie.literal):
                if self.is_alike or not game.evaluate(tie.guard):
                    copy_guard(reply, tie)
        return 0

    cdef Edge winning_moves(self, CircuitEngine game, Substitution reply, Table* facts) except -1 nogil:
        """Those against which the reply wins, among the ones that make the facts true.

        Most conjuncts become the other player's own, and so the result is small.
        """
        cdef Ints parts, rest
        cdef Edge edge
        self.copy_conjuncts(game, reply, &parts)
        for edge in parts:
            if table_get(facts, edge) == NONE:
                rest.push_back(edge)
        return game.aig.conjoin_all(&rest, game.budget)

    cdef int copy_conjuncts(self, CircuitEngine game, Substitution reply, Ints* parts) except -1 nogil:
        cdef Ints images
        cdef Edge edge
        images.assign(self.conjuncts.begin(), self.conjuncts.end())
        reply.apply(images.data(), images.size(), game.budget)
        for edge in images:
            game.aig.conjuncts(edge, parts)
        return 0


cdef Edge inner_disjunct(CircuitEngine game, Edge goal, int depth) except -2 nogil:
    """The only one that reads this depth, or NONE."""
    cdef Ints denied
    cdef Edge edge, found = NONE
    game.aig.conjuncts(negated(goal), &denied)
    for edge in denied:
        if depth_of(game.aig, edge) >= depth:
            if found != NONE:
                return NONE
            found = negated(edge)
    return found


cdef bint is_tie(CircuitEngine game, Edge clause, int depth, Tie* tie) noexcept nogil:
    cdef Node gate = game.aig.nodes[node_of(clause)]
    if not is_negative(clause) or gate.left == NONE:
        return False
    if depth_of(game.aig, gate.left) >= depth:
        gate.left, gate.right = gate.right, gate.left
    tie[0] = Tie(gate.left, negated(gate.right))
    return depth_of(game.aig, gate.left) < depth <= depth_of(game.aig, gate.right) and not is_gate(game.aig, gate.right)


cdef inline void copy_guard(Substitution reply, Tie tie) noexcept nogil:
    replace(reply, node_of(tie.literal), negated_if(tie.guard, is_negative(tie.literal)))
