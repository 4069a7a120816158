"""Many files, each with its own limits and its own row."""

from __future__ import annotations

import io
import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from typing import Any

from qbf._distributed.pool import Pool, is_cancelled_on_dask, pool_on
from qbf._distributed.processes import Processes
from qbf._distributed.rows import Log, Row
from qbf._errors import Error, OptionError
from qbf._formats import load
from qbf._options import Options
from qbf._portfolio import available_cores
from qbf._solve import choose_options, solve_within
from qbfcore.base.budget import Budget, Limits, Stopped

Path = str | os.PathLike[str]


def solve_many(
    paths: Iterable[Path],
    options: Options | None = None,
    *,
    executor: object = None,
    workers: int | None = None,
    output: Path | None = None,
    progress: Callable[[Row], object] | None = None,
    strict: bool = False,
    **overrides: Any,
) -> list[Row]:
    """Solve each file under the options, and return a row for each, in the order of the paths.

    The work goes to `workers` local processes, or to an `executor` as in `solve`. Rows are added to `output` as they
    arrive, as JSON Lines if it ends in .jsonl and else as CSV; a file that already has a row there is not solved again.
    `progress` is called with each row, on the calling thread. `strict` makes doubtful input an error.
    """
    options, files = choose_options(options, overrides), _names(paths)
    options = options.replace(threads=options.threads or 1)
    if workers is not None and (executor is not None or not isinstance(workers, int) or workers < 1):
        raise OptionError(f"workers must be an integer from 1 up, and goes without an executor, not {workers!r}")
    if progress is not None and not callable(progress):
        raise OptionError(f"progress must be callable, not {progress!r}")
    with ExitStack() as stack:
        local = None if executor is not None else stack.enter_context(Processes(workers or available_cores()))
        pool = stack.enter_context(pool_on(local or executor))
        log = None if output is None else stack.enter_context(closing(Log(output)))
        earlier = {os.path.abspath(row.file): row for row in (log.earlier if log else ())}
        rows = {file: row for file in files if (row := earlier.get(os.path.abspath(file)))}
        report = progress or (lambda row: None)
        for row in rows.values():
            report(row)
        for row in _arrivals([file for file in dict.fromkeys(files) if file not in rows], options, strict, pool):
            rows[row.file] = row
            if log is not None:
                log.add(row)
            report(row)
    return [rows[file] for file in files]


def _names(paths: Iterable[Path]) -> list[str]:
    try:
        if isinstance(paths, (str, bytes)):
            raise TypeError
        return [os.fsdecode(path) for path in paths]
    except TypeError:
        raise OptionError(f"paths must be a list of paths, not {paths!r:.80}") from None


def _arrivals(files: list[str], options: Options, strict: bool, pool: Pool) -> Iterator[Row]:
    """Workers that may be on other machines are sent the content, a few files at a time."""
    waiting, workers = files[::-1], pool.workers()
    while waiting or pool.running:
        while waiting and len(pool.running) < 2 * workers:
            file, content = waiting.pop(), None
            try:
                if not isinstance(pool.executor, Processes):
                    with open(file, "rb") as stream:
                        content = stream.read()
            except (OSError, ValueError) as error:
                yield _failed(file, error)
                continue
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                pool.submit(file, solve_file, os.fsencode(file), content, options, strict, pool.is_dask)
        if finished := pool.running and pool.next_finished():
            try:
                row = finished[1].result()
            except Exception as error:
                row = Row(finished[0], reason="error", error=f"the worker failed: {error}")
            workers = pool.workers()
            yield row


def solve_file(name: bytes, content: bytes | None, options: Options, strict: bool, is_on_dask: bool) -> Row:
    """The name is bytes because Dask would replace a string that happens to be one of its keys."""

    def go_on(_: object) -> None:
        if is_cancelled_on_dask():
            raise Stopped("interrupted")

    file, limits = os.fsdecode(name), Limits(options.timeout, options.memory_mb)
    try:
        stream = None if content is None else io.BytesIO(content)
        if stream is not None:
            stream.name = file
        formula = load(stream or file, strict, Budget(limits), warns=False)
        result = solve_within(formula, options, limits, go_on if is_on_dask else None)
    except (Stopped, MemoryError) as stop:
        return Row(file, reason=getattr(stop, "reason", "memory"), seconds=round(limits.elapsed, 3))
    except (Error, OSError, ValueError) as error:
        return _failed(file, error)
    seconds = round(limits.elapsed, 3)
    return Row(file, result.value, result.reason, result.engine, seconds, None, result.assignment, result.certificate)


def _failed(file: str, error: Exception) -> Row:
    return Row(file, reason="error", error=getattr(error, "strerror", None) or str(error))
