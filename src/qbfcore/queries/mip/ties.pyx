"""Replies that yield to the earlier move.

Where taking an item or cutting an arc forbids its use, a constant reply is illegal against most moves, and its instance
says little. One that goes without what has been taken stays legal. Any function of the earlier move is an instance.
"""

from collections import namedtuple

from qbfcore.queries.mip.linearization cimport Linearizer, Universal
from qbfcore.terms.linear cimport Linear, number
from qbfcore.util.budget cimport Budget

from qbfcore.queries.mip.rows import NotLinear

Tie = namedtuple("Tie", "outer trigger forced")    # a variable with two values, one of them, and what that forces


def ties_of(Universal each not None, Budget budget not None) -> dict:
    """By the name of a bound variable, from the rows with two terms that a winning reply must meet."""
    cdef Linearizer trial = Linearizer(budget)
    cdef Linear form
    cdef dict ties = {}, ranges = {name: (form.low, form.high) for name, form in each.scope.items()} | each.ranges
    try:
        scope = trial.columns_for(ranges)
        trial.require(each.body, not each.is_negated, scope, number(0))
        trial.conditions.settle()
    except NotLinear:
        return ties
    names = {min(form.terms): name for name, form in scope.items() if form.terms}
    for form, _ in trial.rows.rows:
        if len(form.terms) == 2 and form.terms.keys() <= names.keys():
            outer, inner = sorted(form.terms, key=lambda atom: names[atom] in each.ranges)
            is_tie = outer[1] == 1 and names[outer] not in each.ranges and names[inner] in each.ranges
            if is_tie and form.high - abs(form.terms[outer]) < abs(form.terms[inner]):
                trigger = ranges[names[outer]][form.terms[outer] < 0]
                ties[names[inner]] = Tie(names[outer], trigger, ranges[names[inner]][form.terms[inner] > 0])
    return ties


def yielding(Universal each not None, value, tie, dict position) -> Linear:
    """A form that has this value in the position, and the forced one wherever the tie, if any, applies."""
    if tie is None or position[tie.outer] == tie.trigger:
        return number(value)
    cdef Linear outer = each.scope[tie.outer]
    slope = (value - tie.forced) * (position[tie.outer] - tie.trigger)
    return number(tie.forced).add(outer.copy().shift(-tie.trigger), slope)
