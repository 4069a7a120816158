"""Universal expansion: equivalent formulas with fewer universals."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from numbers import Real
from typing import Any

from qbf._errors import FormulaError, LimitError, OptionError, UnsupportedError
from qbf._formats.forms import ClauseForm
from qbf._formula.formula import Formula, form_of, formula_of
from qbf._formula.prefix import dependency_sets, flatten_form, group_by_set, linear_blocks
from qbf._formula.sources import as_formula
from qbf._scalars import as_integer
from qbfcore.preprocess.full_expansion import Expander
from qbfcore.preprocess.horn_renaming import Renaming
from qbfcore.util.budget import Budget

MAX_LITERALS = 50_000_000
HARD_LIMIT = 10**9
METHODS = ("auto", "general", "horn")


class CopyOrigins(Mapping[int, tuple[int, dict[int, bool]]]):
    """For each copy, the original variable and the values of the expanded universals that it reads."""

    def __init__(
        self, first: int, copies: list[tuple[int, int]], reads: dict[int, list[int]], flipped: set[int] | None
    ) -> None:
        self._first, self._copies, self._reads, self._flipped = first, copies, reads, flipped

    def __getitem__(self, copy: int) -> tuple[int, dict[int, bool]]:
        if copy not in range(self._first, self._first + len(self)):
            raise KeyError(copy)
        variable, key = self._copies[copy - self._first]
        if self._flipped is None:
            return variable, {universal: bool(key >> at & 1) for at, universal in enumerate(self._reads[variable])}
        return variable, {u: (u != key) != (u in self._flipped) for u in self._reads[variable]}

    def __iter__(self) -> Iterator[int]:
        return iter(range(self._first, self._first + len(self)))

    def __len__(self) -> int:
        return len(self._copies)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class Expansion(Formula):
    """The result of `expand` or `to_qbf`: a formula that knows where its variables come from.

    `origin[copy]` is (original variable, {expanded universal: value}). Any other variable is the original one.
    `expanded` lists the universals that are gone, and `method` is "general" or "horn".

    >>> copy = qbf.Formula([("a", [1]), ("e", [2])], [[1, -2], [-1, 2]])
    >>> dict(qbf.expand(copy, method="general").origin)
    {3: (2, {1: False}), 4: (2, {1: True})}
    """

    __module__ = "qbf"

    origin: Mapping[int, tuple[int, dict[int, bool]]]
    expanded: tuple[int, ...]
    method: str

    def __reduce__(self) -> tuple[Any, ...]:
        origin = tuple(vars(self.origin).values()) if isinstance(self.origin, CopyOrigins) else dict(self.origin)
        return Expansion, (), {**self._state(), "origin": origin, "expanded": self.expanded, "method": self.method}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self.origin = CopyOrigins(*state["origin"]) if isinstance(state["origin"], tuple) else state["origin"]
        self.expanded, self.method = state["expanded"], state["method"]


def expansion_of(
    formula: Formula, origin: Mapping[int, tuple[int, dict[int, bool]]], expanded: tuple[int, ...], method: str
) -> Expansion:
    expansion = Expansion()
    expansion.__dict__.update(formula.__dict__, origin=origin, expanded=expanded, method=method)
    return expansion


def expand(
    formula: object, universals: Iterable[int] | None = None, *, method: str = "auto", max_literals: int = MAX_LITERALS
) -> Expansion:
    """Expand these `universals` of the `formula`, or all.

    The result is equivalent under every valuation of the free variables. The `method` "general" keeps every valuation
    of the universals. "horn" needs a Horn formula and all universals, and keeps only the valuations with at most one
    false universal; "auto" uses it where it applies. A result of more than `max_literals` is refused before any is
    built.

    >>> copy = qbf.Formula([("a", [1]), ("e", [2])], [[1, -2], [-1, 2]])
    >>> qbf.expand(copy)
    <qbf.Formula ∃2, 2 clauses>
    """
    return _expand(as_formula(formula), universals, method, max_literals)


def to_qbf(formula: object, *, max_literals: int = MAX_LITERALS) -> Expansion:
    """A QBF that is equivalent to a `formula` with dependency sets.

    It expands an inclusion-minimal set of universals that leaves a linear prefix. A result of more than `max_literals`
    is refused before any is built.

    >>> boxes = qbf.Formula([("a", [1, 2]), ("e", [3, 4])], [[3, 4, 1], [-3, -4]], {3: [1], 4: [2]})
    >>> qbf.to_qbf(boxes).is_dqbf
    False
    """
    source = as_formula(formula)
    groups = group_by_set(dependency_sets(form_of(source)))
    bit = {universal: 1 << at for at, universal in enumerate(form_of(source).universals())}
    masks = {sum(map(bit.__getitem__, read)): len(variables) for read, variables in groups.items()}
    kept = 0
    # A universal that many variables read is the dearest to expand, so it is the first to be kept.
    for universal in sorted(bit, key=lambda u: -sum(count for mask, count in masks.items() if mask & bit[u])):
        chain = sorted({mask & (kept | bit[universal]) for mask in masks})
        if all(smaller & larger == smaller for smaller, larger in pairwise(chain)):
            kept |= bit[universal]
    return _expand(source, [u for u in bit if not kept & bit[u]], "general", max_literals)


def _expand(formula: Formula, universals: Iterable[int] | None, method: str, max_literals: float) -> Expansion:
    if method not in METHODS:
        raise OptionError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if not isinstance(max_literals, Real) or not max_literals >= 0:
        raise OptionError(f"max_literals must be a number from 0 up, not {max_literals!r}")
    order, budget = form_of(formula).universals(), Budget()
    chosen = set(order if universals is None else (as_integer(universal) or universal for universal in universals))
    if strangers := chosen.difference(order):
        raise FormulaError(f"variable {strangers.pop()!r} is not universal, so it cannot be expanded")
    flat = flatten_form(form_of(formula), budget, dependent=True)
    renaming = Renaming(flat, budget) if method != "general" and len(chosen) == len(order) else None
    if renaming and not renaming.is_horn:
        renaming = None
    if method == "horn" and not renaming:
        raise UnsupportedError("the Horn expansion needs a Horn formula, and expands all of its universals")
    expander = Expander(flat, chosen, renaming, budget)
    limit = float(min(max_literals, HARD_LIMIT))
    if expander.size(limit) > limit:
        advice = "; raise it with max_literals (--max-literals)" if limit < HARD_LIMIT else ""
        raise LimitError(f"the expansion would be past the limit of {limit:,.0f} literals{advice}")
    try:
        copies = expander.expand(formula.num_variables)
    except OverflowError as error:
        raise LimitError(str(error)) from None
    first = formula.num_variables + 1
    position = {universal: at for at, universal in enumerate(order)}
    gone: dict[int, list[int]] = {}
    left: dict[int, tuple[int, ...]] = {}
    for read, variables in group_by_set(dependency_sets(form_of(formula))).items():
        gone.update(dict.fromkeys(variables, sorted(chosen.intersection(read), key=position.__getitem__)))
        left.update(dict.fromkeys(variables, tuple(universal for universal in read if universal not in chosen)))
    reads = {variable: read for variable, read in left.items() if not gone[variable]}
    reads.update((copy, left[variable]) for copy, (variable, _) in enumerate(copies, first))
    remaining = [universal for universal in order if universal not in chosen]
    blocks = linear_blocks(remaining, reads)
    form = ClauseForm(blocks or [("a", remaining), ("e", list(reads))], expander.store, None if blocks else reads)
    origin = CopyOrigins(first, copies, gone, set(renaming.flipped()) if renaming else None)
    return expansion_of(formula_of(form), origin, tuple(sorted(chosen)), "horn" if renaming else "general")
