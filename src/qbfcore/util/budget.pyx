"""The budget: one deadline, memory cap and stop flag for a solve, and a tick count for each worker within it.

Every long loop calls `spend`. A limit ends the loop by raising `Stopped`. The end of a slice calls back into Python,
which may block until the next slice is granted, so an engine is resumable without keeping its own program counter.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX

from qbfcore.util.system cimport now, resident_bytes, set_most_heaps, touch_exception_state, trim_heaps

from itertools import islice

cdef int STRIDE = 1024               # items of a Python loop between looks at the limits
cdef int64_t POLL_TICKS = 100_000    # well under a millisecond of work between looks at the clock
cdef double MEMORY_SECONDS = 0.002   # asking for the resident size costs a system call
cdef double SIGNAL_SECONDS = 0.03    # looking for Ctrl-C costs taking the GIL


class Stopped(Exception):
    """A limit was reached. `reason` is "timeout", "memory", "interrupted" or "cancelled"."""

    @property
    def reason(self) -> str:
        return self.args[0]


@cython.final
cdef class Limits:
    """What all workers on one formula share. Memory counts from what the process holds now, or from zero."""

    def __init__(self, timeout: float | None = None, memory_mb: float | None = None, bint whole_process=False):
        prepare_thread()
        self.started = now()
        self.deadline = INFINITY if timeout is None else self.started + timeout
        self.memory_cap = INFINITY
        if memory_mb is not None:
            self.memory_cap = memory_mb * 2.0**20 + (0 if whole_process else resident_bytes())

    def interrupt(self) -> None:
        self.interrupted.store(1)

    @property
    def elapsed(self) -> float:
        return now() - self.started


@cython.final
cdef class Budget:
    def __init__(self, Limits limits=None, on_slice_end=None):
        self.limits = Limits() if limits is None else limits
        self.on_slice_end = on_slice_end
        self.slice_end, self.open_branches = INT64_MAX, -1
        self.next_signal_poll = now() + SIGNAL_SECONDS

    def grant(self, int64_t ticks) -> None:
        """End the slice after `ticks` more. Without a callback, that end raises `Stopped("cancelled")`."""
        self.slice_end = self.ticks + ticks
        self.checkpoint = min(self.checkpoint, self.slice_end)

    def renew(self, Limits limits not None) -> None:
        """For the next call of an engine that is kept."""
        self.limits, self.checkpoint = limits, self.ticks

    def cancel(self) -> None:
        self.cancelled.store(1)

    def check(self) -> None:
        """Raise `Stopped` if a limit has been reached: for loops written in Python."""
        self.poll()

    def wait(self, int64_t ticks) -> None:
        """Count ticks without working: in a portfolio, the other tasks then catch up first."""
        spend(self, ticks)

    def paced(self, items):
        """The items, with a look at the limits now and then: for long loops written in Python."""
        rest = iter(items)
        while batch := list(islice(rest, STRIDE)):
            self.poll()
            yield from batch

    def expect(self, double size) -> None:
        """Stop before an allocation of so many bytes, if it would pass the memory limit."""
        if self.limits.memory_cap != INFINITY and resident_bytes() + size > self.limits.memory_cap:
            raise Stopped("memory")

    cdef int poll(self) except -1 nogil:
        if self.ticks >= self.slice_end:
            with gil:
                if self.on_slice_end is None:
                    raise Stopped("cancelled")
                self.on_slice_end()
        self.checkpoint = min(self.ticks + POLL_TICKS, self.slice_end)
        cdef double time = now()
        if self.cancelled.load():
            raise_stopped(b"cancelled")
        if self.limits.interrupted.load():
            raise_stopped(b"interrupted")
        if time >= self.limits.deadline:
            raise_stopped(b"timeout")
        if self.limits.memory_cap != INFINITY and time >= self.next_memory_poll:
            self.next_memory_poll = time + MEMORY_SECONDS
            if resident_bytes() > self.limits.memory_cap:
                raise_stopped(b"memory")
        if time >= self.next_signal_poll:
            self.next_signal_poll = time + SIGNAL_SECONDS
            with gil:
                PyErr_CheckSignals()
        return 0


def give_back_memory() -> None:
    """Each thread has a heap of its own, so what one engine has freed is of no use to the others until then."""
    with nogil:
        trim_heaps()


def limit_heaps(count: int) -> None:
    """From now on, new threads share so many heaps."""
    set_most_heaps(min(count, 1024))


def prepare_thread() -> None:
    """C++ allocates a thread's state for exceptions at the first one. If that says "no memory", the process ends."""
    touch_exception_state()


cdef int raise_stopped(const char* reason) except -1 with gil:
    raise Stopped(reason.decode("ascii"))
