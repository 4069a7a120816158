"""A region over words as comparisons with constants.

In a decision diagram that takes one word after another, the highest bit first, each word's values fall into intervals
that lead to the same region of the later words.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from qbf._expressions.expression import FALSE, TRUE, Expression
from qbf._expressions.logic import all_of, any_of
from qbf._expressions.sorts import Sort, Words, owners_of
from qbf._expressions.words import word_of
from qbfcore.aig.aig import Aig
from qbfcore.bdd.diagram import Diagram, diagram_of
from qbfcore.terms.sorts import bounds_of, last_code
from qbfcore.util.budget import Budget

MOST_TESTS = 40  # with more it is no easier to read than gates are
MOST_VARIABLES = 100  # it recurses once for each
DIAGRAM_NODES = 30_000

Interval = tuple[int, int]  # of positions among a variable's values, both included


class _TooLongError(Exception):
    pass


class _Variable(NamedTuple):
    name: Any
    sort: Sort | None  # None for a Boolean
    first: int  # its places in the diagram
    end: int

    @property
    def last(self) -> int:
        return 1 if self.sort is None else last_code(self.sort)


def in_intervals(
    aig: Aig, region: int, inputs: dict[Any, int], words: Words, budget: Budget
) -> tuple[Expression, int] | None:
    """With its number of tests, unless those are many. The region has no code that is no value."""
    owners = owners_of(words)
    names = dict.fromkeys(owners.get(key, key) for key in inputs)
    variables: list[_Variable] = []
    order: list[int] = []
    for name in names:
        sort, bits = words.get(name, (None, (name,)))
        variables += [_Variable(name, sort, len(order), len(order) + len(bits))] * len(bits)
        order += [inputs[bit] for bit in reversed(bits)]
    diagram = diagram_of(aig, region, order, DIAGRAM_NODES, budget, False) if len(names) <= MOST_VARIABLES else None
    if diagram is None:
        return None
    reader = _Reader(diagram, variables)
    try:
        return reader.expression(diagram.root)
    except _TooLongError:
        return None


class _Reader:
    def __init__(self, diagram: Diagram, variables: list[_Variable]) -> None:
        self._diagram, self._variables = diagram, variables
        self._read = {0: (FALSE, 0), 1: (TRUE, 0)}

    def expression(self, node: int) -> tuple[Expression, int]:
        """With the number of tests in its text."""
        if node not in self._read:
            variable = self._variables[self._diagram.first_variable(node)]
            cases, tests = [], 0
            for below, intervals in self._intervals(node, variable).items():
                (rest, more), (test, own) = self.expression(below), _test(variable, intervals)
                if rest is not FALSE:
                    cases.append(rest if test is TRUE else test if rest is TRUE else test & rest)
                    tests += own + more
            if tests > MOST_TESTS:
                raise _TooLongError
            self._read[node] = cases[0] if len(cases) == 1 else any_of(cases), tests
        return self._read[node]

    def _intervals(self, node: int, variable: _Variable) -> dict[int, list[Interval]]:
        """By the node that they lead to."""
        is_signed = variable.sort is not None and variable.sort[0] == "bitvec" and variable.sort[2]
        found: dict[int, list[Interval]] = {}
        pending, count = [(node, variable.first, 0)], 0
        while pending:
            node, place, low = pending.pop()
            if self._diagram.first_variable(node) < variable.end:
                halves = self._diagram.cofactors(node, place)[:: -1 if is_signed and place == variable.first else 1]
                pending += [(halves[1], place + 1, low + (1 << variable.end - place - 1)), (halves[0], place + 1, low)]
            elif low <= variable.last:
                intervals, high = found.setdefault(node, []), min(low + (1 << variable.end - place) - 1, variable.last)
                goes_on = bool(intervals) and intervals[-1][1] + 1 == low
                intervals.append((intervals.pop()[0] if goes_on else low, high))
                if (count := count + (not goes_on)) > 2 * MOST_TESTS:
                    raise _TooLongError
        return found


def _test(variable: _Variable, intervals: list[Interval]) -> tuple[Expression, int]:
    """With its number of comparisons."""
    if intervals == [(0, variable.last)]:
        return TRUE, 0
    if variable.sort is None:
        boolean = Expression("variable", (), variable.name)
        return boolean if intervals[0][0] else ~boolean, 1
    word: Any = word_of(variable.name, variable.sort)
    least = bounds_of(variable.sort)[0]
    values = word.values if variable.sort[0] == "choice" else range(least, least + variable.last + 1)
    missing = variable.last + 1 - sum(high - low + 1 for low, high in intervals)
    if missing == 1 or (variable.sort[0] == "choice" and 2 * missing <= variable.last):
        ends = [-1, *(end for interval in intervals for end in interval), variable.last + 1]
        gaps = [at for before, after in zip(ends[::2], ends[1::2], strict=True) for at in range(before + 1, after)]
        return _joined(all_of, [word != values[at] for at in gaps]), missing
    if variable.sort[0] == "choice":
        tests = [word == values[at] for low, high in intervals for at in range(low, high + 1)]
        return _joined(any_of, tests), len(tests)
    cases = [
        [word == values[low]]
        if low == high
        else [word >= values[low]] * (low > 0) + [word <= values[high]] * (high < variable.last)
        for low, high in intervals
    ]
    return _joined(any_of, [_joined(all_of, case) for case in cases]), sum(map(len, cases))


def _joined(join: Any, tests: list[Expression]) -> Expression:
    return tests[0] if len(tests) == 1 else join(tests)
