"""A formula with a condition on its first move."""

from __future__ import annotations

from collections.abc import Collection

from qbf._errors import FormulaError
from qbf._formats.forms import ClauseForm
from qbf._model.circuit import Circuit, declared_free, quiet_circuit
from qbf._model.expression import Expression, as_expression
from qbf._model.formula import Formula, form_of, formula_of
from qbf._model.lowering.survey import QUANTIFIERS, peeled
from qbf._model.prefix import restricted
from qbfcore.base.budget import Budget


def with_literals(form: ClauseForm, literals: Collection[int], are_universal: bool) -> Formula:
    """An existential gets a unit clause, and a universal leaves the formula."""
    if are_universal:
        return formula_of(restricted(form, literals))
    fixed = form.copy()
    fixed.store.extend([literal] for literal in literals)
    return formula_of(fixed)


def with_condition(formula: Formula, condition: Expression, budget: Budget) -> Formula:
    """On outermost existentials. A circuit stays one, and clauses get the condition's, with new free variables."""
    if isinstance(formula, Circuit):
        return quiet_circuit(_below_the_prefix(formula.expression, condition), declared_free(formula), budget)
    circuit, form = quiet_circuit(condition, (), budget), form_of(formula).copy()
    own = form_of(circuit, budget)
    gates = [variable for _, block in own.blocks for variable in block]
    renamed = {gate: at for at, gate in enumerate(gates, formula.num_variables + 1)}
    renamed |= {-gate: -number for gate, number in renamed.items()}
    extended = formula_of(form)
    extended.add_clauses([renamed.get(literal, literal) for literal in clause] for clause in circuit.clauses)
    return extended


def leading_quantifiers(expression: Expression) -> tuple[list[tuple[str, Expression]], Expression]:
    """Each with its kind once the negations above it are pushed inside, and the body below them all."""
    steps: list[tuple[str, Expression]] = []
    term, is_negated = peeled(expression)
    while term._kind in QUANTIFIERS:
        steps.append((QUANTIFIERS[QUANTIFIERS.index(term._kind) ^ is_negated], as_expression(term)))
        term, is_odd = peeled(term._operands[0])
        is_negated ^= is_odd
    return steps, ~as_expression(term) if is_negated else as_expression(term)


def require_distinct_leading_names(expression: Expression) -> None:
    """Else a condition could not tell which variable it means."""
    seen: set[object] = set()
    for _, quantifier in leading_quantifiers(expression)[0]:
        names = {getattr(variable, "name", variable) for variable in quantifier._detail[0]}
        if twice := seen & names:
            raise FormulaError(f"'{twice.pop()}' is quantified twice at the top of the formula: rename one")
        seen |= names


def _below_the_prefix(expression: Expression, condition: Expression) -> Expression:
    steps, body = leading_quantifiers(expression)
    body = condition & body
    for kind, quantifier in reversed(steps):
        body = Expression(kind, (body,), quantifier._detail)
    return body
