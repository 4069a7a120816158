"""Many files, each with its own limits and its own row."""

from __future__ import annotations

import io
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor, wait
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from typing import NamedTuple

from qbf._distributed.origins import Origin, Origins, origin_of
from qbf._distributed.pool import WAIT_SECONDS, Pool, is_cancelled_on_dask, limits_on_worker, pool_on
from qbf._distributed.processes import Processes
from qbf._distributed.rows import Log, Row
from qbf._errors import Error, warn
from qbf._formats.descriptors import descriptor_named
from qbf._formats.source import opened, raw_chunks
from qbf._formula.sources import load
from qbf._options.options import Options
from qbf._processors import available_cores
from qbf._results.result import unknown_result
from qbf._solving.solve import solve_within
from qbfcore.util.budget import Budget, Limits, Stopped

WORKER_FAILED = "the worker failed"  # how the error of such a row begins; it says nothing of the file for certain


class BatchSettings(NamedTuple):
    """All that a row depends on, besides its file."""

    options: Options
    strict: bool
    ignore_header: bool


class _Input(NamedTuple):
    file: str
    content: bytes | None  # of a stream, which only this process can read, and only once


@contextmanager
def workers_for(executor: object, count: int | None) -> Iterator[Pool]:
    """The executor's, or else so many local processes."""
    with ExitStack() as stack:
        local = None if executor is not None else stack.enter_context(Processes(count or available_cores()))
        yield stack.enter_context(pool_on(local or executor))


def solve_files(
    files: list[str], settings: BatchSettings, pool: Pool, output: str | None, report: Callable[[Row], object]
) -> list[Row]:
    with ExitStack() as stack:
        log = None if output is None else stack.enter_context(closing(Log(output)))
        batch = _Batch(settings, log, Origins(output, log.earlier) if output and log and log.can_resume else None)
        batch.run(dict.fromkeys(files), pool, report)
    return [batch.rows[file] for file in files]


class _Batch:
    def __init__(self, settings: BatchSettings, log: Log | None, origins: Origins | None) -> None:
        self.rows: dict[str, Row] = {}
        self._settings, self._log, self._origins = settings, log, origins
        self._origin: dict[str, Origin] = {}
        self._retried: dict[str, Row] = {}

    def run(self, files: Iterable[str], pool: Pool, report: Callable[[Row], object]) -> None:
        def open_inputs() -> Iterator[_Input]:
            for file in files:
                given = _read_if_stream(file, self._settings.options)
                if isinstance(given, Row):
                    report(self._add(given))
                elif earlier := self._earlier(given):
                    report(self.rows.setdefault(file, earlier))
                else:
                    yield given

        for row in _arrivals(open_inputs(), self._settings, pool):
            report(self._add(row))
            for message in row.warnings:
                warn(message)

    def _earlier(self, given: _Input) -> Row | None:
        if self._origins is None:
            return None
        origin = self._origin[given.file] = origin_of(*given, repr(self._settings))
        found = self._origins.row_for(given.file, origin)
        if found is None or (found[0].error or "").startswith(WORKER_FAILED):
            return None
        row, earlier = found
        # Under settings that are not known, a limit may have been any, while an error is most likely the file's.
        is_stale = earlier.settings != origin.settings and (earlier.settings is not None or row.reason != "error")
        if row.value is None and origin.digest is not None and is_stale:
            self._retried[given.file] = row
            return None
        return replace(row, file=given.file)

    def _add(self, row: Row) -> Row:
        """It is stored under its full path where its own name would be taken for another file's."""
        self.rows[row.file] = stored = row
        if self._origins is not None:
            origin = self._origin.get(row.file) or Origin(row.file, None, repr(self._settings))
            if self._origins.is_taken(row.file, origin) or not self._origins.note(row, origin):
                stored = replace(row, file=origin.path)
                self._origins.note(stored, origin)
        if self._log is not None and stored != self._retried.get(row.file):
            self._log.add(stored)
        return row


def _read_if_stream(file: str, options: Options) -> _Input | Row:
    """A row if that fails."""
    limits = Limits(options.timeout, options.memory_mb)
    try:
        is_stream = file == "-" or descriptor_named(file) is not None
        if not is_stream and (os.path.isfile(file) or not os.path.exists(file)):
            return _Input(file, None)
        with opened(getattr(sys.stdin, "buffer", sys.stdin) if file == "-" else file) as stream:
            return _Input(file, b"".join(raw_chunks(stream, Budget(limits))))
    except (Stopped, MemoryError, Error, OSError, ValueError) as error:
        return _failed(file, error, limits)


def _arrivals(inputs: Iterator[_Input], settings: BatchSettings, pool: Pool) -> Iterator[Row]:
    """Dask blames a worker's death on every job that the worker had, so each of those gets another try alone."""
    suspects = []
    for given, row in _attempts(inputs, settings, pool):
        if pool.is_dask and (row.error or "").startswith(WORKER_FAILED):
            suspects.append(given)
        else:
            yield row
    for given in suspects:
        yield from (row for _, row in _attempts(iter([given]), settings, pool))


def _attempts(inputs: Iterator[_Input], settings: BatchSettings, pool: Pool) -> Iterator[tuple[_Input, Row]]:
    """Workers that may be on other machines are sent the content, a few files at a time."""
    running: dict[str, _Input] = {}
    given = next(inputs, None)
    shares_memory = settings.options.memory_mb is not None and not isinstance(
        pool.executor, (Processes, ProcessPoolExecutor)
    )
    solve = solve_file_apart if shares_memory else solve_file
    while given or running:
        if given and len(running) < 2 * pool.workers():
            try:
                content = _content_for(pool, given)
            except (OSError, ValueError) as error:
                yield given, _failed(given.file, error)
            else:
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "Sending large graph")
                    pool.submit(given.file, solve, os.fsencode(given.file), content, settings, pool.is_dask)
                running[given.file] = given
            given = next(inputs, None)
        elif finished := pool.next_finished():
            try:
                row = finished[1].result()
            except Exception as error:
                row = Row(finished[0], reason="error", error=f"{WORKER_FAILED}: {error}")
            yield running.pop(finished[0]), row


def _content_for(pool: Pool, given: _Input) -> bytes | None:
    if given.content is not None or isinstance(pool.executor, Processes):
        return given.content
    with open(given.file, "rb") as stream:
        return stream.read()


def solve_file_apart(name: bytes, content: bytes | None, settings: BatchSettings, is_on_dask: bool) -> Row:
    """In a process of its own. Memory is measured by process, and a worker's other threads have other files."""
    with Processes(1) as process:
        future = process.submit(solve_file, name, content, settings, False)
        while not wait([future], WAIT_SECONDS).done:
            if is_on_dask and is_cancelled_on_dask():
                return Row(os.fsdecode(name), reason="interrupted")
        row: Row = future.result()
    return row


def solve_file(name: bytes, content: bytes | None, settings: BatchSettings, is_on_dask: bool) -> Row:
    """The name is bytes because Dask would replace a string that happens to be one of its keys."""

    def go_on(_: object) -> None:
        if is_cancelled_on_dask():
            raise Stopped("interrupted")

    file, options = os.fsdecode(name), settings.options
    limits, doubts = limits_on_worker(options, is_on_dask), list[str]()
    try:
        stream = None if content is None else io.BytesIO(content)
        if stream is not None:
            stream.name = file
        formula = load(stream or file, Budget(limits), settings.strict, settings.ignore_header, doubts.append)
        result = solve_within(formula, options, limits, go_on if is_on_dask else None)
    except (Stopped, MemoryError, Error, OSError, ValueError) as error:
        row = _failed(file, error, limits)
    else:
        seconds = round(limits.elapsed, 3)
        row = Row(
            file, result.value, result.reason, result.engine, seconds, None, result.assignment, result.certificate
        )
    return replace(row, warnings=tuple(doubt if doubt.startswith(file) else f"{file}: {doubt}" for doubt in doubts))


def _failed(file: str, error: Exception, limits: Limits | None = None) -> Row:
    if limits is not None and isinstance(error, (Stopped, MemoryError)):
        return Row(file, reason=unknown_result(error, limits).reason, seconds=round(limits.elapsed, 3))
    return Row(file, reason="error", error=getattr(error, "strerror", None) or str(error))
