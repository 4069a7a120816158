"""Random formulas."""

from __future__ import annotations

import random
from collections.abc import Sequence
from itertools import accumulate

from qbf._errors import LimitError, OptionError
from qbf._formula.formula import Formula
from qbf._scalars import as_integer

MAX_SIZE = 10**8


def counts(least: int, **given: object) -> list[int]:
    """As Python's integers, which cannot overflow."""
    numbers = []
    for name, count in given.items():
        if (number := as_integer(count)) is None or number < least:
            raise OptionError(f"{name} must be an integer from {least} up, not {count!r}")
        numbers.append(number)
    return numbers


def require_size(size: int) -> None:
    if size > MAX_SIZE:
        raise LimitError(f"the formula would be past the generators' limit of {MAX_SIZE:,} literals")


def _signed(rng: random.Random, variables: list[int]) -> list[int]:
    return [variable if rng.getrandbits(1) else -variable for variable in variables]


def random_ksat(variables: int, clauses: int, k: int = 3, *, seed: int = 0) -> Formula:
    """So many `clauses` over so many `variables`, drawn by the `seed` (Mitchell et al. 1992).

    Each has `k` different variables, negated with probability one half.

    >>> len(qbf.generate.random_ksat(variables=10, clauses=42).clauses)
    42
    """
    (k,) = counts(1, k=k)
    (variables,) = counts(k, variables=variables)
    clauses, seed = counts(0, clauses=clauses, seed=seed)
    require_size(variables + clauses * k)
    rng, pool = random.Random(seed), range(1, variables + 1)
    return Formula([("e", pool)], (_signed(rng, rng.sample(pool, k)) for _ in range(clauses)))


def model_a(blocks: Sequence[int], clauses: int, k: int = 3, *, seed: int = 0) -> Formula:
    """Gent and Walsh's model A: random k-SAT without the clauses that have fewer than two existentials.

    `blocks` gives the sizes from the outside in. The last block is existential, and the quantifiers alternate. It has
    so many `clauses` of `k` literals, drawn by the `seed`.

    >>> qbf.generate.model_a(blocks=[5, 10], clauses=20)
    <qbf.Formula ∀5 ∃10, 20 clauses>
    """
    if not isinstance(blocks, Sequence) and getattr(blocks, "ndim", None) != 1:
        raise OptionError(f"blocks must be a sequence of block sizes such as [10, 20, 10], not {blocks!r}")
    blocks = [counts(0, blocks=size)[0] for size in blocks]
    (k,) = counts(2, k=k)
    clauses, seed = counts(0, clauses=clauses, seed=seed)
    require_size(sum(blocks) + clauses * k)
    ends = list(accumulate(blocks, initial=1))
    prefix = [("ae"[(len(blocks) - at) % 2], range(ends[at], ends[at + 1])) for at in range(len(blocks))]
    existentials = {variable for kind, block in prefix if kind == "e" for variable in block}
    if len(existentials) < 2 or sum(blocks) < k:
        raise OptionError(f"model A needs at least two existentials and {k} variables")
    rng, pool = random.Random(seed), range(1, ends[-1])
    rows: list[list[int]] = []
    while len(rows) < clauses:
        chosen = rng.sample(pool, k)
        if len(existentials.intersection(chosen)) >= 2:
            rows.append(_signed(rng, chosen))
    return Formula(prefix, rows)


def dqhorn(
    universals: int,
    existentials: int,
    clauses: int,
    k: int = 3,
    *,
    free: int = 0,
    dependencies: int | None = None,
    goals: float = 0.1,
    seed: int = 0,
) -> Formula:
    """A random dependency quantified Horn formula, with so many `clauses` of up to `k` literals, drawn by the `seed`.

    Its variables are the `universals`, then the `existentials`, then the `free` ones. Each existential reads
    `dependencies` random universals, by default half of them. A share `goals` of the clauses derives nothing: their
    positive literal is universal or missing, and only they can make the formula false.

    >>> qbf.generate.dqhorn(universals=4, existentials=6, clauses=10)
    <qbf.Formula DQBF ∀4 ∃6, 10 clauses>
    """
    universals, clauses, free, seed = counts(0, universals=universals, clauses=clauses, free=free, seed=seed)
    existentials, k = counts(1, existentials=existentials, k=k)
    (width,) = counts(0, dependencies=universals // 2 if dependencies is None else dependencies)
    if width > universals or not 0 <= goals <= 1:
        raise OptionError("dependencies must be at most universals, and goals a share from 0 to 1")
    require_size(universals + existentials * (width + 1) + clauses * k)
    rng, outer = random.Random(seed), range(1, universals + 1)
    inner = range(universals + 1, universals + existentials + free + 1)
    reads = {variable: rng.sample(outer, width) for variable in inner[:existentials]}

    def clause() -> list[int]:
        head, *body = rng.sample(inner, min(rng.randint(1, k), len(inner)))
        if rng.random() < goals:
            return [-head, *(-v for v in body[1:]), *(rng.sample(outer, 1) if outer and k > 1 else [])]
        if body and outer and rng.getrandbits(1):
            body[0] = rng.choice(outer)
        return [head, *(-variable for variable in body)]

    return Formula([("a", outer), ("e", reads)], (clause() for _ in range(clauses)), reads)
