"""What follows the answer when a certificate is due: a smaller strategy, or a proof for a false DQBF.

A limit that comes now costs only this part.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from qbf._lazy import later
from qbf._results.certificate import certificate_of, functions_of, in_words
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._formula.formula import Formula
    from qbf._options.options import Options
    from qbf._results import shrinking
    from qbf._results.certificate import Certificate
    from qbf._results.result import Result
    from qbf._solving import proofs
    from qbf._solving.tasks import Report
    from qbfcore.util.budget import Limits
else:
    shrinking = later("qbf._results.shrinking")
    proofs = later("qbf._solving.proofs")

SHRINK_PART = 20  # of the solving ticks, ...
SHRINK_TICKS = 30_000_000  # ... and these, about a tenth of a second, so that a quick answer gets a small strategy too
# A strategy that keeps so many gates, and such a part of them, is better off with its hints: its check could be long.
HINTED_GATES, HINTED_PART = 2000, 0.3


def add_evidence(
    result: Result, formula: Formula, options: Options, limits: Limits, ticks: int, report: Report | None
) -> None:
    """`ticks` are those that the answer took. A Horn formula keeps the functions that complete its partial model."""
    if result.value is False and formula.is_dqbf:
        proofs.add_proof(result, formula, options, limits, ticks, report)
    elif result.certificate is not None and result.partial_model is None:
        ticks = SHRINK_TICKS + ticks // SHRINK_PART
        result.certificate = _finished(result.certificate, formula, Budget(limits), ticks, options.seed)
    result.stats.seconds = limits.elapsed


def _finished(given: Certificate, formula: Formula, budget: Budget, ticks: int, seed: int) -> Certificate:
    """Hints fit only the gates that they came with, so it has either those or the smaller size."""
    functions = functions_of(given)
    hints, functions.hints = functions.hints, None
    shrunk = shrinking.shrunk(functions, formula, budget, ticks, seed) if given.size else functions
    smaller = in_words(certificate_of(shrunk), formula)
    return given if hints is not None and smaller.size >= max(HINTED_GATES, HINTED_PART * given.size) else smaller
