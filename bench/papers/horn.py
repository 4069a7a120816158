"""Bubeck and Kleine Büning 2006: the time for DQHORN against |∀| and |Φ|, beside general expansion."""

from __future__ import annotations

import time
from itertools import pairwise

import qbf
from papers.lab import Lab

DEPENDENCIES = 4  # of each existential in the random formulas, so that |Φ| does not grow with |∀|


def chain(universals: int, literals: int) -> qbf.Formula:
    """One long implication chain, listed backwards, which each universal cuts at another place. It is true."""
    first, last = universals + 1, universals + literals // 2
    step = (last - first) // universals
    formula = qbf.Formula([("a", range(1, first)), ("e", range(first, last + 1))], [[first]])
    for variable in range(last - 1, first - 1, -1):
        cut, rest = divmod(variable - first, step)
        formula.add_clause([-variable, variable + 1, *([-cut - 1] if not rest and cut < universals else [])])
    formula.add_clauses([universal, -last] for universal in range(1, first))
    return formula


def random_formula(universals: int, literals: int) -> qbf.Formula:
    """Without goals it is true, so the engine cannot stop early."""
    return qbf.generate.dqhorn(universals, literals // 8, literals // 2, dependencies=DEPENDENCIES, goals=0)


def _seconds(family: str, universals: int, literals: int) -> float:
    formula = (random_formula if family == "random" else chain)(universals, literals)
    times = []
    for _ in range(3):
        start = time.perf_counter()
        expands = family == "general expansion"
        assert qbf.solve(qbf.expand(formula, method="general") if expands else formula, engine="horn")
        times.append(time.perf_counter() - start)
    return min(times)


def scaling(lab: Lab) -> None:
    widths = [10, 100, 1000, 10_000]
    sizes = [10**4, 10**5, 10**6, *[10**7] * lab.full]
    families = ["random", "chain"]
    cases = [(family, width, 10**5) for family in families for width in widths]
    cases += [(family, 1000, size) for family in families for size in sizes]
    few = range(2, 15 if lab.full else 11, 2)
    cases += [(family, width, 1000) for family in ("chain", "general expansion") for width in few]
    times = lab.measure(_seconds, dict.fromkeys(cases))
    figure, (by_width, by_size, beside) = lab.figure(1, 3)
    rows = []
    for family in families:
        for axes, name, steps in (
            (by_width, "∀", {width: times[family, width, 10**5] for width in widths}),
            (by_size, "Φ", {size: times[family, 1000, size] for size in sizes}),
        ):
            axes.loglog(steps.keys(), steps.values(), marker="o", label=family)
            factors = ", ".join(f"{after / before:.1f}" for before, after in pairwise(steps.values()))
            rows.append(
                [family, f"{name} from {min(steps):,} to {max(steps):,}", factors, f"{max(steps.values()):.2f}"]
            )
    for family, label in (("chain", "horn engine"), ("general expansion", "general expansion")):
        beside.semilogy(few, [times[family, width, 1000] for width in few], marker="o", label=label)
    by_width.set(title="100,000 literals", xlabel="universals", ylabel="seconds")
    by_size.set(title="1,000 universals", xlabel="literals")
    beside.set(title="A chain of 1,000 literals", xlabel="universals")
    for axes in (by_width, by_size, beside):
        axes.legend()
    lab.save(figure)
    lab.table("factors", ["family", "tenfold steps of", "time grows by", "seconds at the end"], rows)
