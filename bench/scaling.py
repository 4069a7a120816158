"""Cube and conquer on one and two worker processes, and simulated on more.

The simulation runs the real coordinator, which splits further for more workers. It solves each leaf once in this
process, and plays the measured times on a clock with that many workers. Sending and scheduling cost it nothing.
"""

import argparse
import heapq
import time
from collections import deque
from concurrent.futures import Future, ProcessPoolExecutor
from pathlib import Path
from typing import Any

import qbf
from qbf._distributed.broadcast import broadcast_of
from qbf._distributed.cube_and_conquer import CubeAndConquer
from qbf._distributed.pool import Pool
from qbf._formula.formula import form_of
from qbfcore.util.budget import Budget


class SimulatedPool(Pool):
    """The worker that would try the whole formula is kept busy, and never answers."""

    def __init__(self, workers: int, measured: dict[object, Any]) -> None:
        super().__init__(None)
        self.count, self.measured, self.clock = workers, measured, 0.0
        self.queue: deque[tuple[Any, ...]] = deque()
        self.busy: list[tuple[float, int, Any]] = []

    def workers(self) -> int:
        return self.count

    def submit(self, tag: object, function: Any, *arguments: Any) -> None:
        self.queue.append((tag, function, *arguments))

    def cancel(self, tag: object) -> None:
        self.queue = deque(job for job in self.queue if job[0] != tag)
        self.busy = sorted(job for job in self.busy if job[1] != tag)

    def next_finished(self) -> tuple[Any, Any]:
        while self.queue and len(self.busy) < self.count:
            tag, function, label, order, content = self.queue.popleft()
            key = order.cube, order.ticks
            if key == ((), None):
                heapq.heappush(self.busy, (float("inf"), tag, None))
                continue
            if key not in self.measured:
                self.measured[key] = function(label, order, content)
            heapq.heappush(self.busy, (self.clock + self.measured[key].result.stats.seconds, tag, self.measured[key]))
        self.clock, tag, outcome = heapq.heappop(self.busy)
        future: Future[Any] = Future()
        future.set_result(outcome)
        return tag, future


def simulate(formula: qbf.Formula, workers: int, measured: dict[object, Any]) -> tuple[float, int]:
    pool = SimulatedPool(workers, measured)
    with broadcast_of(form_of(formula), pool, Budget()) as sent:
        search = CubeAndConquer(formula, qbf.Options(), pool, sent, Budget())
        search.run(None)
    return pool.clock, search.counters["cubes"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--workers", type=int, nargs="*", default=[1, 2])
    parser.add_argument("--simulate", type=int, nargs="*", default=[16, 64, 256, 1024], help="2 or more")
    arguments = parser.parse_args()
    for path in arguments.files:
        formula, measured = qbf.read(path), {}
        plain = qbf.solve(formula, threads=1)
        print(f"{path.name}: {plain.value} in {plain.stats.seconds:.2f} s on one thread, unsplit", flush=True)
        for workers in arguments.workers:
            began = time.perf_counter()
            with ProcessPoolExecutor(workers) as executor:
                result = qbf.solve(formula, executor=executor)
            agrees = "" if result.value is plain.value else ", DISAGREES"
            print(f"  {workers} workers: {time.perf_counter() - began:.2f} s, {result.stats.cubes} cubes{agrees}")
        for workers in arguments.simulate:
            seconds, cubes = simulate(formula, workers, measured)
            print(f"  {workers} workers, simulated: {seconds:.2f} s, {cubes} cubes", flush=True)


if __name__ == "__main__":
    main()
