"""Whether functions have the shape of a strategy: one for each of a player's variables, reading only what it may."""

from __future__ import annotations

from array import array
from typing import TYPE_CHECKING

from qbf._checking.problem import Problem
from qbf._formats.aiger.certificates import RESULT, without_result
from qbf._formats.forms import Functions
from qbf._formula.formula import Formula
from qbf._results.certificate import flaw_of, with_names_of
from qbf._results.roles import claim_of, wrong_role
from qbfcore.check.reading import Reading
from qbfcore.check.support import marks_read
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._formats.forms import Hints


def in_numbers(formula: Formula, problem: Problem, given: Functions) -> Functions | str:
    """A copy over the clauses' variables that says whose it is, or what is wrong with its structure."""
    if flaw := flaw_of(given):
        return f"the certificate is malformed: {flaw}"
    if problem.naming is None or RESULT not in problem.naming.numbers:
        given = without_result(given)
    given = with_names_of(given, formula)
    kinds = {variable: kind == "a" for kind, block in problem.blocks for variable in block}
    numbers = {x: x for x in kinds} if problem.naming is None else problem.naming.numbers
    is_universal = {name: kinds[number] for name, number in numbers.items() if number in kinds}
    value = claim_of(given, is_universal)
    if given.claim is None and not is_universal:
        value = Reading(problem.matrix, problem.known_gates()).root == 1
    if fault := wrong_role(given, value, is_universal, formula.is_dqbf):
        return fault
    outputs = {numbers[name]: int(edge) for name, edge in given.outputs.items()}
    strategy = Functions(value, [numbers[name] for name in given.inputs], given.gates, outputs, _hints(given))
    return _forbidden_dependency(formula, problem, strategy) or strategy


def _hints(given: Functions) -> Hints | None:
    """If they too are a circuit. What they say needs no check here."""
    if given.hints is None:
        return None
    gates, lemma, moves, cases = given.hints
    end = 2 + 2 * len(given.inputs) + len(given.gates) + len(gates)
    is_circuit = not flaw_of(Functions(None, given.inputs, [*given.gates, *gates], {}))
    return given.hints if is_circuit and all(0 <= edge < end for edge in (lemma, *moves, *cases)) else None


def _forbidden_dependency(formula: Formula, problem: Problem, strategy: Functions) -> str | None:
    """For a QBF, follow the innermost input that each gate reads; for a DQBF, the set of inputs, as bits."""
    level = {variable: at for at, (_, block) in enumerate(problem.blocks) for variable in block}
    inputs = sorted(strategy.inputs, key=level.__getitem__)
    own_sets, names = problem.form.reads, problem.names
    rank = {variable: at for at, variable in enumerate(inputs)}
    reads = _reads(strategy, [rank[variable] for variable in strategy.inputs], formula.is_dqbf, problem.budget)
    for variable, read in problem.budget.paced(zip(strategy.outputs, reads, strict=True)):
        if variable in own_sets:
            read &= ~sum(1 << rank[universal] for universal in own_sets[variable] if universal in rank)
        innermost = inputs[(read.bit_length() if formula.is_dqbf else read) - 1] if read else None
        if innermost is not None and (variable in own_sets or level[innermost] > level[variable]):
            reader, read_name = names.get(variable, variable), names.get(innermost, innermost)
            return f"the function of variable {reader} reads variable {read_name}, on which it may not depend"
    return None


def _reads(strategy: Functions, ranks: list[int], as_sets: bool, budget: Budget) -> list[int]:
    """For each function, the ranks of the inputs that it reads as bits, or else one more than the greatest."""
    gates, edges = array("i", strategy.gates), list(strategy.outputs.values())
    if not as_sets:
        return marks_read([rank + 1 for rank in ranks], gates, edges, False, budget)
    sets = [0] * len(edges)
    for first in range(0, len(ranks), 64):
        marks = [1 << rank - first if 0 <= rank - first < 64 else 0 for rank in ranks]
        found = marks_read(marks, gates, edges, True, budget)
        sets = [known | more << first for known, more in zip(sets, found, strict=True)]
    return sets
