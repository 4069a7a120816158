"""Words of the last block that equations define by cases, also where they read one another in a circle that no legal
move closes, as when components are wired up.

They are evaluated in rounds, from any values. A word is settled once the case that applies reads only settled ones,
and so do all its guards (Malik 1994). If the facts imply that all are after some round, the equations have no other
solution than that round's values, so their player may as well choose those.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from qbf._expressions.bitvectors import BitVector
from qbf._expressions.cardinality import at_most
from qbf._expressions.expression import FALSE, TRUE, Expression, Integer, constant, integer_node, sort_of
from qbf._expressions.free_variables import free_variables
from qbf._expressions.logic import all_of, any_of
from qbf._expressions.substitution import Bindings
from qbf._expressions.words import ite, word_with_code
from qbf._solving.on_terms.last_block import LastBlock
from qbfcore.terms.chains import conjuncts_of
from qbfcore.util.budget import Budget

MOST_ROUNDS, MOST_STEPS = 24, 20_000  # a step is one case in one round
MOST_GUARDS = 32


class Case(NamedTuple):
    conjunct: Expression
    guard: Expression
    value: Any
    reads: frozenset[Any]
    guard_reads: frozenset[Any]


def put_in_definitions(last: LastBlock, is_possible: Callable[[Expression], bool], budget: Budget) -> int:
    """For a block that is not the first. Returns how many words the matrix has lost."""
    block, wanted = last.variables, last.wanted
    given = all_of(last.facts, last.apart(wanted)[0])
    cases = _covering(_cases(last, budget), lambda guards: not is_possible(given & ~any_of(guards)))
    ordered = _after_those_read(cases, lambda case: case.reads | case.guard_reads)
    circular = {name: own for name, own in cases.items() if name not in ordered}
    cases = ordered | _after_those_read(circular, lambda case: case.guard_reads)
    if all(own[0].guard is TRUE for own in cases.values()):
        return 0
    values = Bindings({name: word_with_code(sort_of(block[name]), [FALSE] * _width(block[name])) for name in cases})
    settled = dict.fromkeys(cases, FALSE)
    for _ in range(min(MOST_ROUNDS, MOST_STEPS // sum(map(len, cases.values())))):
        for name, own in budget.paced(cases.items()):
            value, settled[name] = _chosen(block[name], own, values, settled)
            values.bind(name, value)
        if not is_possible(given & ~all_of(settled.values())):
            break
    else:
        return 0
    if not is_possible(given & ~all_of(at_most(1, [case.guard for case in own]) for own in cases.values())):
        met = {id(case.conjunct) for name, own in cases.items() for case in own if _fits(case.value, block[name])}
        wanted = [conjunct for conjunct in wanted if id(conjunct) not in met]
    last.want([*map(values.put_into, wanted)])
    return len(cases)


def _cases(last: LastBlock, budget: Budget) -> dict[Any, list[Case]]:
    """By the name of a word that is one side of an equation."""
    cases: dict[Any, list[Case]] = {}
    for conjunct in budget.paced(last.wanted):
        denied = conjuncts_of(~conjunct)
        for at, equation in enumerate(~each for each in denied):
            sides = equation._operands if equation._kind == "==" and len(denied) <= MOST_GUARDS else ()
            for word, value in zip(sides, sides[::-1], strict=True):
                is_comparable = isinstance(word, (Integer, BitVector)) or sort_of(word) == sort_of(value)
                if word.is_variable and word.name in last.variables and is_comparable:
                    guard = all_of(denied[:at], denied[at + 1 :]) if len(denied) > 1 else TRUE
                    case = Case(conjunct, guard, value, *(frozenset(free_variables(each)) for each in (value, guard)))
                    if word.name not in case.guard_reads:
                        cases.setdefault(word.name, []).append(case)
    return cases


def _covering(cases: dict[Any, list[Case]], covers: Callable[[list[Expression]], bool]) -> dict[Any, list[Case]]:
    """Each equation serves one word. Those that need no guard choose first, and come last."""
    plain: dict[Any, list[Case]] = {}
    guarded: dict[Any, list[Case]] = {}
    used: set[int] = set()
    for name, own in cases.items():
        for case in own:
            if case.guard is TRUE and name not in case.reads and name not in plain and id(case.conjunct) not in used:
                plain[name] = [case]
                used.add(id(case.conjunct))
    for name, own in cases.items():
        own = [case for case in own if id(case.conjunct) not in used and case.guard is not TRUE]
        if name not in plain and len(own) > 1 and covers([case.guard for case in own]):
            guarded[name] = own
            used.update(id(case.conjunct) for case in own)
    return guarded | plain


def _after_those_read(cases: dict[Any, list[Case]], reads: Callable[[Case], frozenset[Any]]) -> dict[Any, list[Case]]:
    """Each word comes after those that its cases read. Those that wait for a circle are left out."""
    sorter = TopologicalSorter(
        {name: [read for case in own for read in reads(case) if read in cases] for name, own in cases.items()}
    )
    with suppress(CycleError):  # it still gives all that the circle does not hold up
        sorter.prepare()
    places, ordered = dict(zip(cases, range(len(cases)), strict=True)), {}
    while ready := sorter.get_ready():
        ordered.update({name: cases[name] for name in sorted(ready, key=places.__getitem__)})
        sorter.done(*ready)
    return ordered


def _chosen(word: Any, cases: list[Case], values: Bindings, settled: dict[Any, Any]) -> tuple[Any, Expression]:
    """Its next value, and that this is settled."""
    value = is_settled = None
    for case in cases:
        guard, term = values.put_into(case.guard), values.put_into(case.value)
        term, is_known = _as_value_of(word, term), all_of(settled[name] for name in settled if name in case.reads)
        value = term if value is None else ite(guard, term, value)
        is_settled = is_known if is_settled is None else ite(guard, is_known, is_settled)
    assert is_settled is not None
    guards_read = frozenset().union(*(case.guard_reads for case in cases))
    return value, all_of(is_settled, [settled[name] for name in settled if name in guards_read])


def _width(word: Any) -> int:
    return word.width if isinstance(word, BitVector) else 0


def _fits(term: Any, word: Any) -> bool:
    return not isinstance(word, Integer) or word.low <= term.low <= term.high <= word.high


def _as_value_of(word: Any, term: Any) -> Any:
    """Where it is none, the equation fails whatever stands for it."""
    if isinstance(word, BitVector):
        return term.as_signed() if word.signed else term.as_unsigned()
    if _fits(term, word):
        return term
    is_value = (term >= word.low) & (term <= word.high)
    return integer_node("select", (is_value, term, constant(word.low)), word.low, word.high)
