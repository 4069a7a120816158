"""A formula with a condition on its first move."""

from __future__ import annotations

from collections.abc import Collection

from qbf._errors import FormulaError
from qbf._expressions.expression import Expression, as_expression
from qbf._formats.forms import ClauseForm
from qbf._formula.circuit import Circuit, declared_free, quiet_circuit
from qbf._formula.formula import Formula, form_of, formula_of
from qbf._formula.prefix import restricted
from qbfcore.terms.chains import QUANTIFIERS, chain_from, is_existential
from qbfcore.util.budget import Budget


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


def require_distinct_leading_names(expression: Expression) -> None:
    """Else a condition could not tell which variable it means."""
    seen: set[object] = set()
    chain = chain_from(expression)
    cut_off = [chain.matrix] * (chain.matrix._kind in QUANTIFIERS)  # it binds a word again
    for quantifier in [*(term for term, _ in chain.steps), *cut_off]:
        names = {getattr(variable, "name", variable) for variable in quantifier._detail[0]}
        if twice := seen & names:
            raise FormulaError(f"'{twice.pop()}' is quantified twice at the top of the formula: rename one")
        seen |= names


def _below_the_prefix(expression: Expression, condition: Expression) -> Expression:
    chain = chain_from(expression)
    matrix = as_expression(chain.matrix)
    body = condition & (~matrix if chain.is_matrix_negated else matrix)
    for step in reversed(chain.steps):
        body = Expression("exists" if is_existential(step) else "forall", (body,), step[0]._detail)
    return body
