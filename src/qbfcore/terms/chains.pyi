from typing import NamedTuple

from qbfcore.terms.term import Term

QUANTIFIERS: tuple[str, str]

class Chain(NamedTuple):
    steps: list[tuple[Term, bool]]
    matrix: Term
    is_matrix_negated: bool

def peeled(term: Term) -> tuple[Term, bool]: ...
def is_existential(step: tuple[Term, bool]) -> bool: ...
def words_bound(quantifier: Term) -> list[Term]: ...
def chain_from(top: Term) -> Chain: ...
