"""One face for a `concurrent.futures` executor and a Dask client. The scheduling is theirs."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from typing import Any

from qbf._errors import Error, OptionError
from qbf._lazy import later
from qbf._options.options import Options
from qbf._processors import container_bytes
from qbfcore.util.budget import Limits

dask = later("distributed")

UNKNOWN_WORKERS = 16  # for an executor that does not tell
CONNECT_SECONDS = 10
WAIT_SECONDS, COUNT_SECONDS = 0.05, 0.5
MEMORY_PART = 0.7  # of a worker's limit: Dask pauses one at 0.8, and kills it at 0.95
LOST = "the connection to the Dask scheduler is lost"


class Pool:
    """Each job is submitted under a tag, by which it comes back."""

    def __init__(self, executor: Any) -> None:
        self.executor, self.is_dask = executor, hasattr(executor, "scheduler_info")
        self.running: dict[Any, Any] = {}
        self._finished: SimpleQueue[Any] = SimpleQueue()
        self._workers, self._next_count = 1, 0.0

    def workers(self) -> int:
        """Dask's come and go, so they are counted again now and then."""
        if not self.is_dask:
            return getattr(self.executor, "_max_workers", None) or UNKNOWN_WORKERS
        if time.monotonic() >= self._next_count:
            try:
                self._workers = max(sum(self.executor.nthreads().values()), 1)
            except Exception as error:
                raise Error(f"{LOST}: {error}") from error
            self._next_count = time.monotonic() + COUNT_SECONDS
        return self._workers

    def submit(self, tag: object, function: Callable[..., Any], *arguments: Any) -> None:
        settings = {"pure": False} if self.is_dask else {}
        try:
            future = self.running[tag] = self.executor.submit(function, *arguments, **settings)
        except Exception as error:
            raise Error(f"the executor takes no more work: {error}") from error
        future.add_done_callback(lambda _: self._finished.put(tag))

    def next_finished(self) -> tuple[Any, Any] | None:
        """A tag and its future, or None after a short wait."""
        try:
            tag = self._finished.get(timeout=WAIT_SECONDS)
        except Empty:
            if self.is_dask and self.executor.status == "closed":
                raise Error(LOST) from None
            return None
        return (tag, self.running.pop(tag)) if tag in self.running else None

    def has_killed_workers(self, future: Any) -> bool:
        """Dask gives a job up once several workers have died under it."""
        return self.is_dask and future.status == "error" and isinstance(future.exception(), dask.KilledWorker)

    def cancel(self, tag: object) -> None:
        future = self.running.pop(tag)
        if self.is_dask:
            future.release()
        else:
            future.cancel()


@contextmanager
def pool_on(executor: object) -> Iterator[Pool]:
    """Cancels what is left at the end. Only a client that it has made from an address is closed."""
    if isinstance(executor, str):
        with _connect(executor) as client, pool_on(client) as pool:
            yield pool
        return
    if not hasattr(executor, "submit"):
        kinds = "a concurrent.futures executor, a Dask client or a scheduler's address"
        raise OptionError(f"executor must be {kinds}, not {executor!r}")
    pool = Pool(executor)
    try:
        yield pool
    finally:
        for tag in list(pool.running):
            pool.cancel(tag)


def _connect(address: str) -> Any:
    try:
        connect = dask.Client
    except ImportError:
        raise Error("a scheduler's address needs Dask: pip install 'qbf[dask]'") from None
    try:
        return connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise Error(f"cannot reach a Dask scheduler at {address}: {error}") from None


def is_cancelled_on_dask() -> bool:
    """On a Dask worker: whether the running task has been given up."""
    worker = dask.get_worker()
    return getattr(worker.state.tasks.get(worker.get_current_task()), "state", "cancelled") == "cancelled"


def limits_on_worker(options: Options, is_on_dask: bool) -> Limits:
    """A job stops before its worker would be killed for its memory."""
    most = (dask.get_worker().memory_manager.memory_limit if is_on_dask else None) or container_bytes()
    if most is None or (options.memory_mb is not None and options.memory_mb * 2**20 < MEMORY_PART * most):
        return Limits(options.timeout, options.memory_mb)
    return Limits(options.timeout, MEMORY_PART * most / 2**20, whole_process=True)
