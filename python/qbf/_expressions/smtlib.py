"""Expressions from SMT-LIB: from its text, and from the terms of Z3 and pySMT, which are known by their attributes."""

from __future__ import annotations

import sys
from typing import Any

from qbf._errors import FormulaError, ParseError
from qbf._expressions.bitvectors import BitVector
from qbf._expressions.expression import Expression
from qbf._formats import smtlib
from qbf._formats.forms import ScriptForm
from qbfcore.terms.factory import Factory
from qbfcore.util.budget import Budget


def new_factory() -> Factory:
    return Factory(Expression, BitVector)


def question_of(form: ScriptForm, path: str | None, budget: Budget) -> tuple[Expression, list[Any]]:
    """With its constants."""
    assertions, constants = smtlib.first_question(form, new_factory(), path, budget)
    return assertions[0] if len(assertions) == 1 else Expression("and", tuple(assertions)), constants


def foreign_term(source: Any, budget: Budget | None = None) -> Any:
    """For a Boolean or a bit-vector of Z3 or pySMT, or for what has assertions of theirs, such as a solver."""
    is_z3 = hasattr(source, "sexpr")
    text, is_word = _z3_text(source) if is_z3 else _pysmt_text(source)
    try:
        expression, _ = question_of(ScriptForm([text.encode("utf-8", "surrogatepass")]), None, budget or Budget())
    except ParseError as error:
        raise FormulaError(f"in this formula of {'Z3' if is_z3 else 'pySMT'}, {error.message}") from None
    return expression._operands[0] if is_word else expression


def _z3_text(source: Any) -> tuple[str, bool]:
    """A word comes as one side of an equation."""
    z3 = sys.modules["z3"]
    solver, is_word = z3.Solver(ctx=source.ctx), z3.is_expr(source) and not z3.is_bool(source)
    if z3.is_expr(source):
        solver.add(source == source if is_word else source)
    else:
        solver.add(*source.assertions() if hasattr(source, "assertions") else source)
    return solver.sexpr(), is_word


def _pysmt_text(source: Any) -> tuple[str, bool]:
    printers, utils = (__import__(f"pysmt.{name}", fromlist=["*"]) for name in ("smtlib.printers", "utils"))
    terms = [source] if hasattr(source, "get_free_variables") else source.assertions
    is_word = any(not term.get_type().is_bool_type() for term in terms)
    symbols = sorted(
        {symbol for term in terms for symbol in term.get_free_variables()}, key=lambda each: each.node_id()
    )
    lines = [f"(declare-fun {utils.quote(each.symbol_name())} {each.symbol_type().as_smtlib()})" for each in symbols]
    for text in map(printers.to_smtlib, terms):
        lines.append(f"(assert (let ((t {text})) (= t t)))" if is_word else f"(assert {text})")
    return "\n".join(lines), is_word
