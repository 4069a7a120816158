"""`solve` and `solve_many`, which choose between this process and other ones."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable

from qbf._display.progress import Progress, Reporting
from qbf._errors import OptionError
from qbf._lazy import later
from qbf._options.options import Options, choose_options
from qbf._results.result import Result
from qbf._scalars import as_integer
from qbf._solving.solve import solve_within
from qbfcore.util.budget import Limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import overload

    from qbf import _hints as hints
    from qbf._distributed import batch, cube_and_conquer, rows
    from qbf._formula.game_over_time import Game
    from qbf._options import keywords
    from qbf._results.controller import Controller
    from qbf._solving.tasks import Report

    class _GameResult(Result):
        certificate: Controller | None  # type: ignore[assignment]

else:
    hints = later("qbf._hints")
    keywords = later("qbf._options.keywords")
    rows = later("qbf._distributed.rows")
    batch = later("qbf._distributed.batch")
    cube_and_conquer = later("qbf._distributed.cube_and_conquer")


if TYPE_CHECKING:

    @overload
    def solve(
        formula: Game,
        options: Options | None = None,
        *,
        progress: Callable[[Progress], object] | bool | None = None,
        executor: object = None,
        **overrides: hints.Unpack[keywords.Overrides],
    ) -> _GameResult: ...

    @overload
    def solve(
        formula: object,
        options: Options | None = None,
        *,
        progress: Callable[[Progress], object] | bool | None = None,
        executor: object = None,
        **overrides: hints.Unpack[keywords.Overrides],
    ) -> Result: ...


def solve(
    formula: object,
    options: Options | None = None,
    *,
    progress: Callable[[Progress], object] | bool | None = None,
    executor: object = None,
    **overrides: hints.Unpack[keywords.Overrides],
) -> Result:
    """Decide a formula, and give the winning first move.

    `formula` is a `Formula`, an expression, a file, clauses, or a formula of PySAT or pyqbf. `options` is an `Options`,
    and the keywords in `overrides` change some of them, as timeout=10 does.

    `progress` is called with a `Progress` about ten times a second, on the calling thread; True shows a bar in a
    terminal or a notebook. With an `executor` (one of `concurrent.futures`, a Dask client, or a Dask scheduler's
    address) its workers solve the formula in parts.

    >>> x, y = qbf.variables("x y")
    >>> result = qbf.solve(qbf.exists([x], qbf.forall([y], x | y)), timeout=10)
    >>> result.value, result[x]
    (True, True)
    """
    options = choose_options(options, overrides)
    with Reporting(progress, "solving", options.timeout) as report:
        return solve_under(formula, options, Limits(options.timeout, options.memory_mb), report, executor)


def solve_under(
    formula: object,
    options: Options,
    limits: Limits,
    progress: Report | None,
    executor: object,
    abandoned: list[BaseException] | None = None,
) -> Result:
    """`solve`, under limits that the caller has set."""
    if executor is None:
        return solve_within(formula, options, limits, progress, abandoned=abandoned)
    return cube_and_conquer.solve_on(executor, formula, options, limits, progress)


def solve_many(
    paths: Iterable[hints.Path],
    options: Options | None = None,
    *,
    executor: object = None,
    workers: hints.SupportsIndex | None = None,
    output: hints.Path | None = None,
    progress: Callable[[rows.Row], object] | bool | None = None,
    strict: bool = False,
    ignore_header: bool = False,
    **overrides: hints.Unpack[keywords.Overrides],
) -> list[rows.Row]:
    """Solve each of the files in `paths`, and return a `Row` for each, in that order.

    `options` and `overrides` are as for `solve`, and hold for each file. The work goes to `workers` local processes, or
    to an `executor` as in `solve`. Rows are added to `output` as they arrive, as JSON Lines if it ends in .jsonl and
    else as CSV. A file that has a row there, and has not changed since, is not solved again, unless that row has no
    answer and was for other options. `progress` is called with each row, on the calling thread; True shows a bar.
    `strict` and `ignore_header` are as for `read`.

    >>> qbf.Formula(clauses=[[1], [-1]]).write("never.qdimacs")
    >>> [(row.file, row.value) for row in qbf.solve_many(["never.qdimacs"], workers=1, timeout=60)]
    [('never.qdimacs', False)]
    """
    options, files = choose_options(options, overrides), _names(paths)
    count = workers if isinstance(workers, bool) else as_integer(workers)
    if workers is not None and (executor is not None or count is None or count < 1):
        raise OptionError(f"workers must be an integer from 1 up, and goes without an executor, not {workers!r}")
    with Reporting(progress, "solving", count=len(set(files))) as report, batch.workers_for(executor, count) as pool:
        settings = batch.BatchSettings(options.replace(threads=options.threads or 1), bool(strict), bool(ignore_header))
        results = None if output is None else os.fspath(output)
        return batch.solve_files(files, settings, pool, results, report or (lambda row: None))


def _names(paths: Iterable[hints.Path]) -> list[str]:
    try:
        if isinstance(paths, (str, bytes)):
            raise TypeError
        return [os.fsdecode(path) for path in paths]
    except TypeError:
        raise OptionError(f"paths must be a list of paths, not {paths!r:.80}") from None
