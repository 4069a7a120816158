"""An executor on local processes, in which a process that dies fails only its own job.

`ProcessPoolExecutor` would fail them all. It would also import the caller's script again, or fork its threads.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any, cast

from qbf._threads import starting_threads

START = "import sys; sys.path[:] = sys.argv[1:]; from qbf._distributed.processes import serve; serve()"


class WorkerDiedError(Exception):
    pass


class Processes(ThreadPoolExecutor):
    """Each thread drives a process of its own."""

    def __init__(self, workers: int) -> None:
        super().__init__(workers, "qbf batch")
        self._by_thread: dict[int, subprocess.Popen[bytes]] = {}
        self._lock, self._is_closed = threading.Lock(), False

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        job = pickle.dumps((function, arguments, keywords))
        with starting_threads():
            return super().submit(self._call, job)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """Ends the running jobs too."""
        with self._lock:
            self._is_closed = True
            for process in self._by_thread.values():
                process.kill()
        super().shutdown(cancel_futures=True)
        while self._by_thread:
            _end(self._by_thread.popitem()[1])

    def _call(self, job: bytes) -> Any:
        thread = threading.get_ident()
        with self._lock:
            if self._is_closed:
                raise WorkerDiedError("the batch is over")
            if thread not in self._by_thread:
                command, pipe = [sys.executable, "-c", START, *sys.path], subprocess.PIPE
                self._by_thread[thread] = subprocess.Popen(command, stdin=pipe, stdout=pipe, start_new_session=True)
        process = self._by_thread[thread]
        jobs, results = cast("tuple[IO[bytes], IO[bytes]]", (process.stdin, process.stdout))
        try:
            jobs.write(job)
            jobs.flush()
            return pickle.load(results)
        except (OSError, EOFError, pickle.UnpicklingError):
            with self._lock:
                status = _end(self._by_thread.pop(thread))
            cause = f"signal {-status}" if status < 0 else f"status {status}"
            raise WorkerDiedError(f"its process ended with {cause}") from None


def _end(process: subprocess.Popen[bytes]) -> int:
    with suppress(OSError), process:
        pass
    return process.wait()


def serve() -> None:
    """A worker's main loop. It ends as soon as its input does, so it cannot outlive the batch."""

    def listen() -> None:
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                jobs.put(pickle.load(source))
        os._exit(0)

    jobs: SimpleQueue[Any] = SimpleQueue()
    source = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    with starting_threads():
        threading.Thread(target=listen, daemon=True).start()
    with suppress(BrokenPipeError):
        while True:
            function, arguments, keywords = jobs.get()
            pickle.dump(function(*arguments, **keywords), sys.stdout.buffer)
            sys.stdout.buffer.flush()
    os._exit(0)
