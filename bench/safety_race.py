"""Solve safety games in SYNTCOMP's AIGER on one thread, beside a plain fixpoint on CUDD (from the package `dd`).

    python bench/safety_race.py FILE ... [--solvers qbf certified cudd] [--limit 10] [--jobs 1]

A figure is the processor seconds for reading a game and deciding it. `certified` also finds a strategy and checks it,
and gives its gates.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import qbf


def by_qbf(path):
    return qbf.solve(path, threads=1).value, ""


def by_certified(path):
    result = qbf.solve(game := qbf.read(path), threads=1, certificate=True)
    solved = time.process_time()
    return (
        result.value if qbf.check(game, result.certificate) else "invalid"
    ), f"{solved:.1f} {result.certificate.size}"


def by_cudd(path):
    from dd import cudd

    header, *lines = Path(path).read_text().partition("\nc\n")[0].splitlines()
    inputs, latches, _, gates = map(int, header.split()[2:6])
    rows = [[*map(int, line.split())] for line in lines[: inputs + latches + 1 + gates]]
    ours = {f"n{rows[int(x.split()[0][1:])][0]}" for x in lines if x.startswith("i") and " controllable_" in x}
    bdd = cudd.BDD()
    bdd.declare(*(f"n{row[0]}" for row in rows[: inputs + latches]))
    nodes = {0: bdd.false, **{row[0]: bdd.var(f"n{row[0]}") for row in rows[: inputs + latches]}}
    operands = {own: both for own, *both in rows[inputs + latches + 1 :]}

    def diagram(edge):
        if edge & ~1 not in nodes:
            nodes[edge & ~1] = diagram(operands[edge & ~1][0]) & diagram(operands[edge & ~1][1])
        return ~nodes[edge & ~1] if edge & 1 else nodes[edge]

    sys.setrecursionlimit(100_000)
    successors = {f"n{row[0]}": diagram(row[1]) for row in rows[inputs : inputs + latches]}
    safe, theirs = ~diagram(rows[inputs + latches][0]), {f"n{row[0]}" for row in rows[:inputs]} - ours
    nodes.clear()
    region, last, first = bdd.true, None, bdd.cube(dict.fromkeys(successors, False))
    while region != last and first <= region:
        then = bdd.let(successors, region) if successors else region
        region, last = bdd.forall(theirs, cudd.and_exists(safe, then, ours)), region
    return first <= region, ""


def run(solver, path, limit):
    command = [sys.executable, __file__, "--one", solver, path]
    try:
        return subprocess.run(command, capture_output=True, text=True, timeout=limit + 0.2).stdout.strip() or "failed"
    except subprocess.TimeoutExpired:
        return "none"


def main():
    if sys.argv[1:2] == ["--one"]:
        began = time.process_time()
        value, more = globals()[f"by_{sys.argv[2]}"](sys.argv[3])
        print(value, f"{time.process_time() - began:.2f}", more)
        return
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--solvers", nargs="+", default=["qbf", "cudd"], choices=["qbf", "certified", "cudd"])
    parser.add_argument("--limit", type=float, default=10)
    parser.add_argument("--jobs", type=int, default=1)
    given = parser.parse_args()
    solved = [0] * len(given.solvers)
    with ThreadPoolExecutor(given.jobs) as pool:
        rows = pool.map(lambda path: [run(solver, path, given.limit) for solver in given.solvers], given.files)
        for path, cells in zip(given.files, rows, strict=True):
            values = [cell.split()[0] for cell in cells]
            solved = [count + (value in ("True", "False")) for count, value in zip(solved, values, strict=True)]
            print(path, *cells, "DISAGREE" * ({"True", "False"} <= {*values}), sep="\t", flush=True)
    print("solved", *solved, sep="\t")


if __name__ == "__main__":
    main()
