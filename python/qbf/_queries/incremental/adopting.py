"""A circuit as the beginning of a `Solver`: its leading quantifiers are the prefix, and the rest a first expression.

So its gates and its inner quantifiers have no numbers that the user could meet, and stay inside a prefix that grows.
"""

from __future__ import annotations

from typing import Any

from qbf._expressions.expression import Expression, Word, as_expression
from qbf._formats.forms import ClauseForm, Functions
from qbf._formula.circuit import Circuit, declared_free, piece_circuit, prefix_of
from qbf._formula.formula import Formula, Naming, exported, form_of, formula_of, naming_of
from qbf._queries.incremental.names import Names
from qbf._results.certificate import expressions_of
from qbfcore.terms.chains import QUANTIFIERS, peeled
from qbfcore.terms.sorts import bit_names
from qbfcore.util.budget import Budget


def adopted(formula: Formula, budget: Budget) -> tuple[Formula, Names]:
    """A solver's own formula, and its names. Clauses are just copied."""
    names = Names()
    if isinstance(formula, Circuit):
        return formula_of(_adopt_circuit(formula, names, budget)), names
    names.require_room(ClauseForm(form_of(formula).blocks).variable_count())
    return formula.copy(), names


def _adopt_circuit(circuit: Circuit, names: Names, budget: Budget) -> ClauseForm:
    """Its names keep their numbers. Returns the prefix."""
    naming, prefix = naming_of(circuit), prefix_of(circuit)
    assert naming is not None
    own, matrix = _opened(circuit.expression, naming)
    if circuit.is_dqbf and not own.issuperset(naming.numbers):
        matrix = _adopt_prenex_form(circuit, naming, names, budget)
    else:
        words = {word: entry for word, entry in naming.words.items() if entry[1][0] in own}
        names.adopt({name: number for name, number in naming.numbers.items() if name in own}, words, naming.free)
        blocks = [(kind, [x for x in block if naming.names[x] in own]) for kind, block in prefix.blocks]
        prefix = ClauseForm(blocks, None, prefix.reads)
    names.add_piece(piece_circuit(matrix, budget), 0)
    return prefix.copy()


def _opened(expression: Expression, naming: Naming) -> tuple[set[Any], Expression]:
    """The free Booleans and bits with those of the leading quantifiers, up to one that takes a name again; the rest."""
    own, (term, is_negated) = set(naming.free), peeled(expression)
    while term._kind in QUANTIFIERS:
        bound = [
            x
            for each in term._detail[0]
            for x in (naming.words[str(each.name)][1] if isinstance(each, Word) else [each])
        ]
        if not own.isdisjoint(bound):
            break
        own.update(bound)
        term, is_odd = peeled(term._operands[0])
        is_negated ^= is_odd
    return own, ~as_expression(term) if is_negated else as_expression(term)


def _adopt_prenex_form(circuit: Circuit, naming: Naming, names: Names, budget: Budget) -> Expression:
    """For inner dependency sets, which name the prefix's universals and so must stand in it. Returns the matrix."""
    # A copy's bits are n[0]__2 in the circuit, and n__2[0] in the solver, where it is a word like any other.
    words = {word: (sort, bit_names(word, sort)) for word, (sort, _) in naming.words.items()}
    renamed = {old: new for word in words for old, new in zip(naming.words[word][1], words[word][1], strict=True)}
    names.adopt({renamed.get(name, name): number for name, number in naming.numbers.items()}, words, naming.free)
    # The solver guards the free words, since only it knows whose they become.
    graph = exported(piece_circuit(circuit.expression, budget, declared_free(circuit)), budget)
    inputs = [renamed.get(name, name) for name in graph.names]
    return expressions_of(Functions(None, inputs, graph.gates, {None: graph.output}), words)[None]
