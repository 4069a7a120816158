"""A formula's prefix as the core wants it: linear where the dependencies allow, with dependency sets where not."""

from __future__ import annotations

from itertools import islice, pairwise

from qbf._formats.forms import ClauseForm
from qbfcore.formula.flat import Flat, flatten
from qbfcore.util.budget import Budget

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Iterable, Mapping, Sequence

    from qbf._formats.forms import Blocks

FIRST_SETS = 64  # two unequal ones of one size rule out a chain, and save grouping all the others


def dependency_sets(form: ClauseForm, budget: Budget | None = None) -> dict[int, tuple[int, ...]]:
    """What each existential of the prefix may read, in rising order. A block's variables share one tuple."""
    reads: dict[int, tuple[int, ...]] = {}
    outer: tuple[int, ...] = ()
    for kind, block in form.blocks:
        if kind == "a":
            outer = tuple(sorted([*outer, *block]))
        else:
            reads.update(dict.fromkeys((budget or Budget()).paced(block), outer))
    reads.update(form.reads)
    return reads


def group_by_set(reads: Mapping[int, tuple[int, ...]]) -> dict[tuple[int, ...], list[int]]:
    groups: dict[tuple[int, ...], list[int]] = {}
    by_identity: dict[int, list[int]] = {}  # hashing a long tuple for each of its variables would be quadratic
    for variable, universals in reads.items():
        if id(universals) not in by_identity:
            by_identity[id(universals)] = groups.setdefault(universals, [])
        by_identity[id(universals)].append(variable)
    return groups


def linear_blocks(universals: Iterable[int], reads: Mapping[int, tuple[int, ...]]) -> Blocks | None:
    """The prefix of an equivalent QBF if the dependency sets form a chain, else None."""
    if any(len(a) == len(b) and a != b for a, b in pairwise(islice(reads.values(), FIRST_SETS))):
        return None
    groups = group_by_set(reads)
    chain = sorted(groups, key=len)
    if not all(set(larger).issuperset(smaller) for smaller, larger in pairwise(chain)):
        return None
    blocks: list[tuple[str, Sequence[int]]] = []
    placed: set[int] = set()
    for read in chain:
        blocks += [("a", [variable for variable in read if variable not in placed]), ("e", groups[read])]
        placed.update(read)
    return [*blocks, ("a", [variable for variable in universals if variable not in placed])]


def flatten_form(form: ClauseForm, budget: Budget, dependent: bool = False, by_size: bool = False) -> Flat:
    """`dependent` asks for dependency sets even where a linear prefix would do, and `by_size` sorts by them."""
    blocks: Blocks | None = form.blocks
    reading = None
    if form.reads or dependent:
        universals, reads = form.universals(), dependency_sets(form, budget)
        blocks = None if dependent else linear_blocks(universals, reads)
    if blocks is None:
        reading = {variable: read for variable, read in budget.paced(reads.items()) if read}
        blind = [variable for variable, read in budget.paced(reads.items()) if not read]
        readers = sorted(reading, key=lambda variable: len(reads[variable])) if by_size else [*reading]
        blocks = [("e", blind), ("a", universals), ("e", readers)]
    levels = [(False, form.free()), *((kind == "a", block) for kind, block in blocks)]
    return flatten(form.store, levels, budget, reading)


def restricted(form: ClauseForm, true: Collection[int], prune: bool = False) -> ClauseForm:
    """The formula without the variables of these literals, which are true. `prune` also drops the unused ones."""
    store, fixed = form.store.restricted(true), set(map(abs, true))
    is_kept = set(store.variables_outside(())).__contains__ if prune else lambda variable: variable not in fixed
    distinct = {id(read): read for read in form.reads.values()}
    kept = {key: tuple(filter(is_kept, read)) for key, read in distinct.items()}
    blocks = [(kind, [*filter(is_kept, block)]) for kind, block in form.blocks]
    return ClauseForm(blocks, store, {y: kept[id(read)] for y, read in form.reads.items() if is_kept(y)})
