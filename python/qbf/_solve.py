"""`solve`: from the user's formula and options to a result."""

from __future__ import annotations

import os

from qbf._errors import Error, OptionError, UnsupportedError
from qbf._formats import load
from qbf._formula import Formula
from qbf._options import Options
from qbf._result import Result, Stats
from qbfcore.base.budget import Budget, Limits, Stopped
from qbfcore.base.flat import flatten

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

DEFAULTS = Options()


def solve(formula: Any, options: Options | None = None, **overrides: Any) -> Result:
    """Decide a `Formula`, or the file at a path. Keywords override the options."""
    if options is not None and not isinstance(options, Options):
        raise OptionError(f"options must be a qbf.Options, not {type(options).__name__}")
    options = (options or DEFAULTS).replace(**overrides) if overrides else options or DEFAULTS
    return solve_within(formula, options, Limits(options.timeout, options.memory_mb))


def solve_within(source: Any, options: Options, limits: Limits) -> Result:
    from qbfcore.lookahead.search import Lookahead

    budget = Budget(limits)
    engine = None
    try:
        formula = load(source, False, budget) if isinstance(source, (str, os.PathLike)) else source
        if not isinstance(formula, Formula):
            raise Error(f"expected a formula or a path, not {type(source).__name__}")
        if formula.is_dqbf or options.certificate or options.preprocess:
            raise UnsupportedError("the look-ahead engine takes no DQBF, and has no preprocessing or certificates")
        blocks = [(False, formula.free), *((kind == "a", block) for kind, block in formula._blocks)]
        flat = flatten(formula._store, blocks, budget)
        engine = Lookahead(flat, budget, options.seed, options.pruning)
        value, reason = engine.run(), None
    except Stopped as stop:
        value, reason = None, stop.reason
    except MemoryError:
        value, reason = None, "memory"
    stats = Stats(limits.elapsed, engine.counters(), engine.depths()) if engine else Stats(limits.elapsed, {})
    if value is None or engine is None:
        return Result(None, reason=reason, stats=stats)
    universal_first = flat.variables > 0 and flat.block_sizes()[0] == 0
    move = engine.first_move() if value != universal_first else None
    return Result(value, engine="lookahead", assignment=move, stats=stats)
