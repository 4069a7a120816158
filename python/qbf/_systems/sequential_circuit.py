"""From a step in words to latches and gates."""

from __future__ import annotations

from array import array
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from qbf._errors import FormulaError
from qbf._expressions.bitvectors import to_bitvec
from qbf._expressions.choices import Choice, as_choice
from qbf._expressions.evaluation import code_of
from qbf._expressions.expression import TRUE, Expression, Integer, Word, sort_of
from qbf._expressions.logic import all_of, any_of
from qbf._expressions.lowering import lowered_parts
from qbf._expressions.nodes import Node
from qbf._expressions.substitution import fitted
from qbf._formats.forms import GameForm
from qbf._formula.game_over_time import Game
from qbf._results.builder import Builder
from qbfcore.terms.sorts import bit_names
from qbfcore.util.budget import Budget


class Step(NamedTuple):
    state: Mapping[Any, Any]  # variables by name
    initial: Expression
    blocks: Sequence[tuple[bool, list[Any], Expression]]  # whether it is ours, its variables, and what is legal
    codes: Mapping[Any, tuple[list[Expression], Expression]]  # the bits of each next value, and whether it fits
    before: Expression  # what we must meet before the moves, ...
    after: Expression  # ... and after them


def next_code(variable: Any, value: Any) -> tuple[list[Expression], Expression]:
    width = len(code_of(variable))
    if isinstance(variable, Choice):
        new = value if isinstance(value, Node) else as_choice(value)
        own = new.values if isinstance(new, Choice) else variable.values
        cases = {at: new == each for at, each in enumerate(variable.values) if each in own}
        if not cases:
            raise FormulaError(f"{value!r:.80} is never one of the values of {variable.name!r}")
        return [any_of(cases[at] for at in cases if at >> bit & 1) for bit in range(width)], any_of(cases.values())
    new = fitted(variable, value)
    if isinstance(variable, Integer):
        return code_of(to_bitvec(new - variable.low, width)), (new >= variable.low) & (new <= variable.high)
    return code_of(new), TRUE


def game_of(step: Step, start: Expression, is_safety: bool, within: int | None, seen: Sequence[Any] | None) -> Game:
    variables = [*step.state.values(), *(variable for _, block, _ in step.blocks for variable in block)]
    groups = [
        [step.initial, start, step.before, step.after & all_of(fits for _, fits in step.codes.values())],
        [legal for _, _, legal in step.blocks],
        [bit for bits, _ in step.codes.values() for bit in bits],
        [bit for term in seen or () for bit in code_of(term)],
        [bit for variable in variables for bit in code_of(variable)],
    ]
    lowering, edges = lowered_parts(Expression("and", tuple(each for group in groups for each in group)), Budget())
    if lowering.has_quantifier:
        raise FormulaError("a system has no quantifiers: make their variables moves, or use all_of and any_of")
    words, guards = lowering.words, lowering.guards()
    bits_of = {each.name: words[each.name][1] if each.name in words else (each.name,) for each in variables}
    builder = Builder([bit for bits in bits_of.values() for bit in bits])
    made = iter(lowering.evaluated(builder.aig, [builder.edges[name] for name in lowering.names()], edges + guards))
    (initial, goal, before, allowed), legals, successors, sights, _ = ([*islice(made, len(own))] for own in groups)
    both, is_value, won = builder.conjoin, dict(zip(words, made, strict=True)), 0
    for name in step.state:
        initial = both(initial, is_value.get(name, 1))
    for (is_ours, block, _), legal in zip(reversed(step.blocks), reversed(legals), strict=True):
        for variable in block:
            legal = both(legal, is_value.get(variable.name, 1))
        won, allowed = (both(legal, each ^ (not is_ours)) ^ (not is_ours) for each in (won, allowed))
    outputs = [initial, goal, both(before, won), both(before, allowed)], successors, sights
    parts = builder.aig.extract([*builder.edges.values()], *outputs)
    latches = [builder.edges[bit] for name in step.state for bit in bits_of[name]]
    blocks = [(ours, [builder.edges[bit] for x in block for bit in bits_of[x.name]]) for ours, block, _ in step.blocks]
    gates, next_values = array("i", (x for own, _ in parts for x in own)), dict(zip(latches, parts[1][1], strict=True))
    form = GameForm([*builder.edges], gates, next_values, blocks, parts[0][1], is_safety)
    form.within, words = within, dict(words)
    if seen is not None:
        form.seen = dict(zip(_sensors(seen, {*bits_of, *builder.edges}, words), parts[2][1], strict=True))
    return Game(form, words)


def _sensors(seen: Sequence[Any], taken: Container[Any], words: dict[str, Any]) -> Iterator[str]:
    """Names for the bits that we see: seen0, seen1[0] and so on. It adds their words."""
    for at, term in enumerate(seen):
        name = f"seen{at}"
        while name in taken or f"{name}[0]" in taken:
            name += "_"
        if isinstance(term, Word):
            words[name] = sort_of(term), bit_names(name, sort_of(term))
        yield from words[name][1] if name in words else [name]
