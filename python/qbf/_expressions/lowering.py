"""The prenex form of an expression with words. Only prenexing tells which words are free, or have namesakes."""

from __future__ import annotations

from collections.abc import Container, Iterable
from itertools import count
from typing import Any

from qbf._expressions.lowering.netlists import Lowering
from qbf._expressions.sorts import Words, last_code
from qbfcore.circuit.prenex import Prenex, prenex_of
from qbfcore.formula.netlist import Netlist
from qbfcore.terms.term import Term
from qbfcore.util.budget import Budget


def prenexed(
    root: Term, free: Iterable[Any], budget: Budget, is_piece: bool, substitutes: bool = True
) -> tuple[Netlist, Prenex, Words, list[Any]]:
    """With its words, and the names of the Booleans and the bits that are declared free."""
    lowering = Lowering(root, budget, substitutes)
    words = lowering.words
    declared = [x for each in free for x in (words[lowering.declare(each)][1] if isinstance(each, Term) else [each])]
    netlist = lowering.netlist()
    form = prenex_of(netlist, budget)
    numbers, levels, _ = form.variables()
    unbound = {*declared, *(netlist.names[number] for number, level in zip(numbers, levels, strict=True) if level < 0)}
    bound = {netlist.names[number] for number, level in zip(numbers, levels, strict=True) if level >= 0}
    if lowering.has_substituted and (form.shadowed_names() or not bound.isdisjoint(unbound)):
        return prenexed(root, free, budget, is_piece, substitutes=False)
    guarded = [
        name for name, (sort, bits) in words.items() if bits[0] in unbound and last_code(sort) + 1 < 1 << len(bits)
    ]
    if guarded and not is_piece:
        netlist = lowering.netlist(guarded)
        form = prenex_of(netlist, budget)
    return netlist, form, words, declared


def with_copies(words: Words, names: Container[Any]) -> Words:
    """Where prenexing has copied a word's bits, the copies are the word n__2, n__3 and so on."""
    every = dict(words)
    for name, (sort, bits) in words.items():
        for copy in count(2):
            if f"{bits[0]}__{copy}" not in names:
                break
            every.setdefault(f"{name}__{copy}", (sort, tuple(f"{bit}__{copy}" for bit in bits)))
    return every
