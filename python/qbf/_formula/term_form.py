"""Any formula as a term over Booleans and bit-vectors, for SMT-LIB. Its first move is free: only that has a model."""

from __future__ import annotations

from itertools import groupby
from operator import itemgetter
from typing import Any

from qbf._expressions.expression import FALSE, TRUE, Expression, Word
from qbf._expressions.free_variables import free_variables, name_of
from qbf._expressions.logic import exists, forall
from qbf._expressions.sorts import Words
from qbf._expressions.words import booleans_named, variables_named
from qbf._formats.forms import TermForm
from qbf._formula.circuit import Circuit
from qbf._formula.formula import Formula, exported, naming_of
from qbf._formula.games import Stripper
from qbfcore.smtlib.writer import has_only_bit_vectors
from qbfcore.terms.term import terms_of_graph
from qbfcore.util.budget import Budget


def term_form(formula: Formula, budget: Budget) -> TermForm:
    """As it was written, if that has no other words. Else its gates, with each word's code as a bit-vector."""
    naming = naming_of(formula)
    words: Words = {} if naming is None else naming.words
    root = formula.expression if isinstance(formula, Circuit) else None
    if (
        root is None
        or formula.is_dqbf
        or not has_only_bit_vectors(root)
        or any(sort[0] != "bitvec" for sort, _ in words.values())
    ):
        words = {name: (("bitvec", len(bits), False), bits) for name, (_, bits) in words.items()}
        root, free = _of_gates(formula, words, budget)
    else:
        free = variables_named([] if naming is None else naming.free, words)
    free |= free_variables(root)
    while root._kind == "exists" and not root._detail[1] and free.keys().isdisjoint(map(name_of, root._detail[0])):
        free |= {name_of(x): x if isinstance(x, Word) else Expression("variable", (), x) for x in root._detail[0]}
        root = root._operands[0]
    stripper = Stripper()
    stripper.rebuild(root)
    return TermForm(root, [*free.values()], [*dict.fromkeys([*free, *stripper.bound])])


def _of_gates(formula: Formula, words: Words, budget: Budget) -> tuple[Expression, dict[Any, Any]]:
    graph, naming = exported(formula, budget), naming_of(formula)
    first = [name for name, level in zip(graph.names, graph.levels, strict=True) if not level]
    free = variables_named(first if naming is None else [] if naming.universal_first else naming.first_block, words)
    (root,) = terms_of_graph([FALSE, *booleans_named(graph.names, words)], graph.gates, [graph.output], Expression)
    for level, group in groupby(zip(graph.levels[::-1], graph.names[::-1], strict=True), itemgetter(0)):
        block = variables_named([name for _, name in group][::-1], words)
        if bound := [variable for name, variable in block.items() if name not in free]:
            root = forall(bound, root) if level % 2 else exists(bound, root)
    return root & TRUE if root._kind == "exists" else root, free
