"""Hints for a strategy that is one decision list, in which each condition shows that its rule's reply wins."""

from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ZERO, Aig, Edge, input_edge, is_gate
from qbfcore.circuit.qaig cimport goal_of
from qbfcore.formula.decision_lists cimport Rule
from qbfcore.formula.hints cimport CASE, MOVE, add_hint
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, TRUE, Ints, is_negative, node_of
from qbfcore.util.players cimport is_universal_level, player_at
from qbfcore.util.vectors cimport fill

cdef enum:
    MOST_GROWTH = 4    # of the rules, by completing them


cdef int reply_level(CircuitEngine engine, Verdict verdict) noexcept nogil:
    """Where the winner first moves after the loser."""
    cdef int first = engine.formula.level[0] if engine.formula.variables else 0
    return first + (1 if (verdict == TRUE) == is_universal_level(first) else 2)


cdef int hint_at_list(CircuitEngine engine, int level) except -1 nogil:
    """For the player at this level."""
    cdef Ints* hints = &engine.strategy.function
    cdef Rule rule
    cdef int variable
    add_hint(hints, MOVE, goal_of(engine.circuit, level))
    for variable in range(engine.formula.variables):
        if engine.formula.level[variable] == level:
            add_hint(hints, MOVE, input_edge(variable))
    for rule in engine.strategy.rules:
        if rule.condition != hints.back():
            add_hint(hints, CASE, rule.condition)
    return 0


cdef int complete_replies(CircuitEngine engine, int level, int fewest, bint each_wins) except -1 nogil:
    """Give each reply a value for every variable of this level, so that a case leaves none to the later rules.

    A reply is a run of this player's rules with one condition. It must win whatever the other variables are, and they
    keep their last values, which costs no gate. Returns False, with nothing changed, if the replies are too few or too
    sparse. With `each_wins`, none relies on the earlier conditions being false.
    """
    cdef vector[Rule] given
    cdef Ints variables, value, set_by
    cdef Rule rule
    cdef int variable
    cdef size_t at, replies = 0
    for variable in range(engine.formula.variables):
        if engine.formula.level[variable] == level and engine.circuit.definition[variable] == input_edge(variable):
            variables.push_back(variable)
    for rule in engine.strategy.rules:
        if player_at(engine.formula.level[rule.variable]) == player_at(level):
            while each_wins and not given.empty() and narrows(engine.aig, given.back().condition, rule.condition):
                given.pop_back()
            given.push_back(rule)
    for at in range(given.size()):
        replies += ends_reply(&given, at)
    if replies < <size_t>fewest or replies * variables.size() > MOST_GROWTH * given.size():
        return False
    spend(engine.budget, replies * variables.size())
    fill(&value, engine.formula.variables, ZERO)
    fill(&set_by, engine.formula.variables, NONE)
    engine.strategy.rules.clear()
    for at in range(given.size()):
        rule = given[at]
        engine.strategy.rules.push_back(rule)
        value[rule.variable], set_by[rule.variable] = rule.value, rule.condition
        if ends_reply(&given, at):
            for variable in variables:
                if set_by[variable] != rule.condition:
                    engine.strategy.add_rule(rule.condition, variable, value[variable])
    return True


cdef inline bint ends_reply(vector[Rule]* rules, size_t at) noexcept nogil:
    return at + 1 == rules.size() or rules[0][at + 1].condition != rules[0][at].condition


cdef inline bint narrows(Aig aig, Edge condition, Edge wider) noexcept nogil:
    """Hashing takes such a condition out of a disjunction with the wider one, and its case would settle nothing."""
    if is_negative(condition) or not is_gate(aig, condition):
        return False
    return wider in (aig.nodes[node_of(condition)].left, aig.nodes[node_of(condition)].right)
