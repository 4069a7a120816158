"""The last player's move, when its SAT call turns out hard.

A solver sees the earlier moves only as assumptions. Put into the goal, they often make parts of it equal, as in the two
halves of a miter, and hashing and sweeping then settle what conflicts cannot. Arithmetic on few inputs yields to its
truth table, or to a decision diagram. The two ways take turns, twice as long each time.
"""

cimport cython
from libc.stdint cimport INT64_MAX

from qbfcore.aig.aig cimport ONE, Aig, Node, mapped, take_work
from qbfcore.aig.traversal cimport simplify_gate
from qbfcore.circuit.sweeping cimport Sweeper
from qbfcore.circuit.tseitin cimport input_value
from qbfcore.engines.common.tabulation cimport tabulate
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport ERROR, FALSE, NONE, TRUE, UNKNOWN, Ints, edge_to, node_of, without_sign
from qbfcore.util.vectors cimport fill

cdef enum:
    EASY_CONFLICTS = 200      # a call with more is hard, ...
    PROVEN_CONFLICTS = 20     # ... or with more than these, while sweeping keeps winning
    WASTE_SHARE = 5           # failed attempts may cost one tick for so many of the plain calls
    STEP_CONFLICTS = 100      # between looks at an attempt's ticks


@cython.final
cdef class Responder:
    def __init__(self):
        self.end = INT64_MAX

    cdef Verdict respond(self, Encoder solver, Edge goal, CircuitEngine game) except ERROR nogil:
        """As `solve_level`, for a solver that requires just this goal, which reads no deeper block."""
        cdef int64_t began, ticks, conflicts = PROVEN_CONFLICTS if self.has_won else EASY_CONFLICTS
        cdef Verdict verdict = UNKNOWN
        while verdict == UNKNOWN and game.budget.ticks < self.end:
            began = game.budget.ticks
            verdict = game.solve_level(solver, conflicts if game.circuit.gates else -1)
            ticks = game.budget.ticks - began
            self.plain += ticks
            conflicts *= 2
            if verdict == UNKNOWN and WASTE_SHARE * self.wasted <= self.plain:
                with gil:
                    verdict = attempt(solver, goal, game, ticks)
                self.has_won = verdict != UNKNOWN
                self.answers += self.has_won
                self.wasted += 0 if self.has_won else game.budget.ticks - began - ticks
        return verdict


cdef Verdict attempt(Encoder solver, Edge goal, CircuitEngine game, int64_t ticks) except ERROR:
    """Simulation and windows first, since SAT calls would only hold up a goal that can be met."""
    cdef Aig aig = Aig()
    cdef Sweeper sweeper = Sweeper(aig, game.budget, game.random)
    cdef Ints inputs
    cdef int pattern, node
    cdef size_t at
    with nogil:
        goal = sweeper.sweep(with_moves(game, goal, solver.depth, aig, &inputs))
        pattern = sweeper.witness(goal)
    cdef Ints point
    cdef Verdict verdict = UNKNOWN
    if pattern == NONE and goal > ONE:
        verdict = tabulate(aig, goal, ticks, game.budget, &point)
    if pattern == NONE and goal > ONE and verdict == UNKNOWN:
        sweeper = Sweeper(aig, game.budget, game.random + 1)
        sweeper.sat_ticks = ticks
        with nogil:
            goal = sweeper.sweep(goal)
            pattern = sweeper.witness(goal)
    cdef Encoder rest = Encoder(aig, game.budget, 0, True)
    verdict = TRUE if pattern != NONE else verdict
    cdef int64_t end = game.budget.ticks + ticks
    with nogil:
        rest.require(goal if verdict == UNKNOWN else ONE)
        while verdict == UNKNOWN and game.budget.ticks <= end:
            verdict = rest.sat.solve(STEP_CONFLICTS)
        if verdict == FALSE:
            solver.blame_all()
        elif verdict == TRUE:
            game.begin_move(solver.depth)
            for at in range(inputs.size()):
                game.value[inputs[at]] = (
                    input_value(rest, edge_to(at + 1)) if pattern == NONE else sweeper.value_in(at + 1, pattern))
            for node in point:
                game.value[inputs[node - 1]] = True
    return verdict


cdef Edge with_moves(CircuitEngine game, Edge goal, int depth, Aig aig, Ints* inputs) except -1 nogil:
    """The goal in a graph of its own, whose first nodes stand for `inputs`."""
    cdef Ints nodes, image
    cdef int node
    cdef Node gate
    game.aig.cone(&goal, 1, depth, &nodes)
    fill(&image, game.aig.nodes.size(), NONE)
    for node in nodes:
        if game.aig.nodes[node].left == NONE:
            image[node] = aig.add_input()
            inputs.push_back(node)
    for node in nodes:
        gate = game.aig.nodes[node]
        if gate.left != NONE:
            put_in_move(game, gate.left, &image)
            put_in_move(game, gate.right, &image)
            image[node] = simplify_gate(game.aig, node, aig, &image)
    spend(game.budget, image.size() // 4 + take_work(game.aig) + take_work(aig))
    put_in_move(game, goal, &image)
    return mapped(&image, goal)


cdef inline int put_in_move(CircuitEngine game, Edge edge, Ints* image) except -1 nogil:
    """An outer node's image is its value."""
    if image[0][node_of(edge)] == NONE:
        image[0][node_of(edge)] = game.evaluate(without_sign(edge))
    return 0
