"""Whether functions have the shape of a strategy: one for each of a player's variables, reading only what it may."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qbf._checking.problem import Problem
from qbf._formats.certificates import RESULT, without_result
from qbf._formats.forms import Functions
from qbf._model.certificate import flaw_of
from qbf._model.formula import Formula, naming_of
from qbfcore.check.reading import Reading

if TYPE_CHECKING:
    from qbf._formats.forms import Hints


def in_numbers(formula: Formula, problem: Problem, given: Functions) -> Functions | str:
    """A copy over the clauses' variables that says whose it is, or what is wrong with its structure."""
    if flaw := flaw_of(given):
        return f"the certificate is malformed: {flaw}"
    naming, names = problem.naming, problem.names
    if naming is None or RESULT not in naming.numbers:
        given = without_result(given)
    numbers = {x: x for x in (*given.inputs, *given.outputs)} if naming is None else naming.numbers
    if strangers := {*given.inputs, *given.outputs}.difference(numbers):
        return f"variable {min(map(str, strangers))} is not in the formula"
    outputs = {numbers[name]: int(edge) for name, edge in given.outputs.items()}
    strategy = Functions(given.claim, [numbers[name] for name in given.inputs], given.gates, outputs, _hints(given))
    strategy.claim = _claim(formula, problem, strategy) if given.claim is None else bool(given.claim)
    return _wrong_variables(formula, strategy, names) or _forbidden_dependency(formula, problem, strategy) or strategy


def _hints(given: Functions) -> Hints | None:
    """If they too are a circuit. What they say needs no check here."""
    if given.hints is None:
        return None
    gates, lemma, moves, cases = given.hints
    end = 2 + 2 * len(given.inputs) + len(given.gates) + len(gates)
    is_circuit = not flaw_of(Functions(None, given.inputs, [*given.gates, *gates], {}))
    return given.hints if is_circuit and all(0 <= edge < end for edge in (lemma, *moves, *cases)) else None


def _claim(formula: Formula, problem: Problem, strategy: Functions) -> bool:
    """The value that a strategy is for, by whose variables it sets. The winner may be the player who has none."""
    universals = {variable for kind, block in formula.prefix if kind == "a" for variable in block}
    if strategy.outputs:
        return next(iter(strategy.outputs)) not in universals
    if universals or problem.names or (not naming_of(formula) and (formula.prefix or formula.free)):
        return bool(universals)
    return Reading(problem.matrix, problem.known_gates()).root == 1


def _wrong_variables(formula: Formula, strategy: Functions, names: dict[int, Any]) -> str | None:
    if formula.is_dqbf and not strategy.claim:
        return "a DQBF cannot be shown false by Herbrand functions"
    kinds = {variable: kind for kind, block in [("e", formula.free), *formula.prefix] for variable in block}
    own = "e" if strategy.claim else "a"
    for variable in (*strategy.inputs, *strategy.outputs):
        if variable not in kinds:
            return f"variable {variable} is not in the formula"
        if (kinds[variable] == own) != (variable in strategy.outputs):
            role = "an output" if variable in strategy.outputs else "an input"
            name = names.get(variable, variable)
            functions = "Skolem functions" if strategy.claim else "Herbrand functions"
            return f"variable {name} cannot be {role} of {functions}: wrong player"
    missing = (variable for variable, kind in kinds.items() if kind == own and variable not in strategy.outputs)
    is_plain = not naming_of(formula)
    return next((f"variable {names.get(x, x)} has no function" for x in missing if is_plain or x in names), None)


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
