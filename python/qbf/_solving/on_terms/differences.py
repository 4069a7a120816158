"""Comparisons of two sums whose Booleans imply one another, as in "a subset, and a smaller one".

Beside the conjunct y → x, the difference x − y is the one Boolean x ∧ ¬y. The two counters then become one, and often
a mere disjunction.
"""

from __future__ import annotations

from collections import Counter
from typing import Any

from qbf._expressions.expression import Expression, Integer
from qbf._expressions.words import summands_of, weighted_sum
from qbf._solving.on_terms.last_block import LastBlock
from qbfcore.terms.chains import conjuncts_of, peeled
from qbfcore.util.budget import Budget

Literal = tuple[Any, bool]  # a name, and whether it is negated
RELATIONS = ("==", "!=", "<", "<=", ">", ">=")


def pair_summands(block: LastBlock, budget: Budget) -> int:
    """Returns the number of pairs."""
    implied: dict[Literal, list[Literal]] = {}
    for conjunct in budget.paced(block.wanted):
        if (pair := _implication(conjunct)) is not None:
            (name, sign), (other, other_sign) = pair
            implied.setdefault((name, sign), []).append((other, other_sign))
            implied.setdefault((other, not other_sign), []).append((name, not sign))
    paired = [_paired(conjunct, implied) for conjunct in budget.paced(block.wanted)] if implied else []
    count = sum(pairs for _, pairs in paired)
    if count:
        block.want([conjunct for conjunct, _ in paired])
    return count


def _literal(term: Any) -> Literal | None:
    """For an expression, or the number that one counts as."""
    variable, is_negated = peeled(term._operands[0] if term._kind == "flag" else term)
    return (variable._detail, is_negated) if variable._kind == "variable" else None


def _implication(conjunct: Any) -> tuple[Literal, Literal] | None:
    if conjunct._kind in ("<=", ">="):
        first, second = map(_literal, conjunct._operands[:: 1 if conjunct._kind == "<=" else -1])
    elif len(denied := conjuncts_of(~conjunct)) == 2:
        first, second = _literal(denied[0]), _literal(~denied[1])
    else:
        return None
    return (first, second) if first and second else None


def _paired(conjunct: Any, implied: dict[Literal, list[Literal]]) -> tuple[Any, int]:
    comparison, is_negated = peeled(conjunct)
    if comparison._kind not in RELATIONS or not isinstance(comparison._operands[0], Integer) or _implication(conjunct):
        return conjunct, 0
    weights, rest = Counter[Literal](), list[tuple[Any, int]]()
    for term, weight in summands_of(comparison._operands[0] - comparison._operands[1]):
        if (literal := _literal(term)) is None:
            rest.append((term, weight))
        else:
            weights[literal] += weight
    pairs = []
    for less in list(weights):
        for more in implied.get(less, ()):
            if weights[less] and weights[less] == -weights[more]:
                pairs.append((_term(more) & ~_term(less), weights[more]))
                weights[less] = weights[more] = 0
    total = weighted_sum([*pairs, *rest, *((_term(literal), weight) for literal, weight in weights.items() if weight)])
    if not pairs:
        return conjunct, 0
    anew = Expression(comparison._kind, (total, weighted_sum([])))
    return ~anew if is_negated else anew, len(pairs)


def _term(literal: Literal) -> Expression:
    variable = Expression("variable", (), literal[0])
    return ~variable if literal[1] else variable
