"""Whether functions have the shape of a strategy: one for each of a player's variables, reading only what it may."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qbf._checking.problem import Problem
from qbf._formats.certificates import RESULT, without_result
from qbf._formats.forms import Functions
from qbf._formula.formula import Formula
from qbf._results.certificate import flaw_of, with_names_of
from qbf._results.roles import claim_of, wrong_role
from qbfcore.check.reading import Reading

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
    mark = {variable: 1 << at if formula.is_dqbf else at + 1 for at, variable in enumerate(inputs)}
    reads = [0, *(mark[variable] for variable in strategy.inputs)]
    join = int.__or__ if formula.is_dqbf else max
    for left, right in problem.budget.paced(strategy.pairs()):
        reads.append(join(reads[left >> 1], reads[right >> 1]))
    for variable, edge in problem.budget.paced(strategy.outputs.items()):
        read = reads[edge >> 1]
        if variable in own_sets:
            read &= ~sum(mark.get(universal, 0) for universal in own_sets[variable])
        innermost = inputs[(read.bit_length() if formula.is_dqbf else read) - 1] if read else None
        if innermost is not None and (variable in own_sets or level[innermost] > level[variable]):
            reader, read_name = names.get(variable, variable), names.get(innermost, innermost)
            return f"the function of variable {reader} reads variable {read_name}, on which it may not depend"
    return None
