"""Expressions with words, handed to the core's bit-blasting, with errors that name the user's words."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any

from qbf._expressions.sorts import Sort, Words, require_no_boolean, require_one_sort
from qbfcore.circuit.prenex import Prenex, prenex_of
from qbfcore.formula.netlist import Netlist
from qbfcore.terms.bit_blasting import Lowering
from qbfcore.terms.boundary import TwoSorts
from qbfcore.terms.sorts import last_code
from qbfcore.terms.term import Term
from qbfcore.util.budget import Budget


@contextmanager
def _distinct_names() -> Iterator[None]:
    try:
        yield
    except TwoSorts as error:
        require_one_sort(*error.args)


def _require_no_booleans(lowering: Lowering) -> None:
    booleans = lowering.booleans()
    for word, (_, bits) in lowering.words.items():
        require_no_boolean(booleans, word, bits)


def lowered(root: Term, budget: Budget) -> tuple[Lowering, dict[int, int], int]:
    """For a term to be evaluated in other graphs: as weights on edges, and a constant. An expression is one edge."""
    with _distinct_names():
        lowering = Lowering(root, budget, substitutes=False)
        weights, constant = lowering.outputs()
    _require_no_booleans(lowering)
    return lowering, weights, constant


def lowered_parts(conjunction: Term, budget: Budget) -> tuple[Lowering, list[int]]:
    """As `lowered`, with an edge for each operand."""
    with _distinct_names():
        lowering = Lowering(conjunction, budget, substitutes=False)
        edges = lowering.parts()
    _require_no_booleans(lowering)
    return lowering, edges


def prenexed(
    root: Term, free: Iterable[Any], budget: Budget, is_piece: bool, substitutes: bool = True
) -> tuple[Netlist, Prenex, Words, list[Any]]:
    """With its words, and the names of the Booleans and the bits that are declared free.

    Only prenexing tells which words are free, or have namesakes.
    """
    with _distinct_names():
        lowering = Lowering(root, budget, substitutes)
        words = lowering.words
        declared: list[Any] = []
        for each in free:
            declared += words[lowering.declare(each)][1] if isinstance(each, Term) else [each]
        guarded = [] if is_piece else [name for name in lowering.unbound_words() if _needs_guard(*words[name])]
        netlist = lowering.netlist(guarded)
    _require_no_booleans(lowering)
    form = prenex_of(netlist, budget)
    numbers, levels, _ = form.variables()
    unbound = {*declared, *(netlist.names[number] for number, level in zip(numbers, levels, strict=True) if level < 0)}
    bound = {netlist.names[number] for number, level in zip(numbers, levels, strict=True) if level >= 0}
    if lowering.has_substituted and (form.shadowed_names() or not bound.isdisjoint(unbound)):
        return prenexed(root, free, budget, is_piece, substitutes=False)
    all_free = [name for name, (sort, bits) in words.items() if bits[0] in unbound and _needs_guard(sort, bits)]
    if all_free != guarded and not is_piece:  # a free word has a bound namesake
        netlist = lowering.netlist(all_free)
        form = prenex_of(netlist, budget)
    return netlist, form, words, declared


def _needs_guard(sort: Sort, bits: tuple[str, ...]) -> bool:
    return last_code(sort) + 1 < 1 << len(bits)


def with_copies(words: Words, names: Container[Any]) -> Words:
    """Where prenexing has copied a word's bits, the copies are the word n__2, n__3 and so on."""
    every = dict(words)
    for name, (sort, bits) in words.items():
        for copy in count(2):
            if f"{bits[0]}__{copy}" not in names:
                break
            every.setdefault(f"{name}__{copy}", (sort, tuple(f"{bit}__{copy}" for bit in bits)))
    return every
