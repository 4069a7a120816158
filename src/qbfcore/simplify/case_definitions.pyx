"""Definitions by cases: conjuncts g → (x ↔ f), whose guards cover every case that the other conjuncts leave.

Wherever the conjunction holds, x then has the value of a multiplexer over the cases. So that defines x as an equation
would. The conjuncts stay, and say that cases which overlap agree.
"""

from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Edge, depth_of, is_gate, take_work
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.simplify.draft cimport Draft
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport FALSE, NONE, Ints, edge_to, is_negative, negated, node_of
from qbfcore.util.random cimport pair_key

cdef enum:
    TICKS_PER_GATE = 300
    CONFLICTS = 200    # to show that some guards cover all cases

cdef struct Case:
    Edge guard, value


cdef int find_cases(InputFinder finder) except -1 nogil:
    """Returns how many inputs it has given a function."""
    cdef long end = finder.draft.budget.ticks + TICKS_PER_GATE * (1000 + finder.draft.gates.size())
    cdef int at, top, found = 0
    for at in range(finder.draft.gates.size() - 1, -1, -1):
        top = finder.draft.gates[at]
        if finder.is_conjunction(top) and finder.draft.budget.ticks <= end:
            found += define_below(finder, top, end)
    return found


cdef int define_below(InputFinder finder, int top, long end) except -1 nogil:
    cdef Ints conjuncts, guards, covering
    cdef vector[Case] cases
    cdef vector[uint64_t] order    # an input, and the place of one of its cases
    cdef Edge edge, function
    cdef size_t at, first = 0
    cdef int input, found = 0
    finder.draft.aig.conjuncts(edge_to(top), &conjuncts)
    for edge in conjuncts:
        if is_negative(edge) and is_gate(finder.draft.aig, edge) and finder.draft.budget.ticks <= end:
            add_cases(finder, edge, top, &cases, &order)
    sort(order.begin(), order.end())
    while first < order.size() and finder.draft.budget.ticks <= end:
        input, at = order[first] >> 32, first
        guards.clear()
        while at < order.size() and order[at] >> 32 == input:
            guards.push_back(cases[<unsigned>order[at]].guard)
            at += 1
        # The bits of a word come one after another, and have the same guards.
        if guards.size() > 1 and (guards == covering or covers(finder.draft, &guards, &conjuncts)):
            covering.assign(guards.begin(), guards.end())
            function = cases[<unsigned>order[at - 1]].value
            for at in range(first + guards.size() - 1, first, -1):
                edge = cases[<unsigned>order[at - 1]].value
                function = finder.draft.aig.choose(guards[at - 1 - first], edge, function)
            found += finder.define(input, function)
        first += guards.size()
    return found


cdef int add_cases(
    InputFinder finder, Edge clause, int top, vector[Case]* cases, vector[uint64_t]* order
) except -1 nogil:
    """The clause denies a guard together with the negation of some equations: the last among its deepest operands."""
    cdef Ints denied, equations
    cdef Edge edge, value, guard
    cdef size_t at, last = 0
    cdef int input
    finder.draft.aig.conjuncts(negated(clause), &denied)
    for at in range(denied.size()):
        if (pair_key(depth_of(finder.draft.aig, denied[at]), denied[at])
                > pair_key(depth_of(finder.draft.aig, denied[last]), denied[last])):
            last = at
    edge = negated(denied[last])
    if not is_gate(finder.draft.aig, edge):    # plain clauses are left to gate recovery
        return spend(finder.draft.budget, take_work(finder.draft.aig))
    denied.erase(denied.begin() + last)
    if is_negative(edge):
        equations.push_back(edge)
    else:
        finder.list_conjuncts(node_of(edge), &equations)
    for edge in equations:
        input = finder.unknown_of(edge, top, True, &value)
        if input != NONE:
            guard = finder.draft.aig.conjoin_all(&denied)
            order.push_back(pair_key(input, cases.size()))
            cases.push_back(Case(guard, value))
    return spend(finder.draft.budget, 10 + take_work(finder.draft.aig))


cdef int covers(Draft draft, Ints* guards, Ints* conjuncts) except -1 with gil:
    """That one of the guards holds, given the conjuncts that are no deeper than they."""
    cdef Encoder prover = Encoder(draft.aig, draft.budget, 0, True)
    cdef Edge edge
    cdef int depth = 0
    with nogil:
        spend(draft.budget, 2000 + conjuncts.size())
        for edge in guards[0]:
            prover.require(negated(edge))
            depth = max(depth, depth_of(draft.aig, edge))
        if prover.sat.solve(CONFLICTS) == FALSE:
            return True
        for edge in conjuncts[0]:
            if depth_of(draft.aig, edge) <= depth:
                prover.require(edge)
        return prover.sat.solve(CONFLICTS) == FALSE
