"""Confirm the answers on a folder of formulas: first moves with another solver, or else certificates and proofs.

    python bench/confirm.py moves FOLDER --peer 'caqe' --peer 'depqbf' --limit 10
    python bench/confirm.py certificates FOLDER --limit 20

A move is confirmed by fixing it in the formula, which a peer must then give the same value. `--solved` takes a table
saved by race.py, and keeps only the files solved there. `--abc` names ABC, to see what its `dc2` removes from
each strategy that has gates.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median

import qbf
from race import ANSWERS, read_table, run_solver

QBF = f"{sys.executable} -m qbf"


def with_move(formula: qbf.Formula, move: dict[int, bool]) -> qbf.Formula:
    """The move's variables become outermost existentials with unit clauses."""
    prefix = [(kind, [variable for variable in block if variable not in move]) for kind, block in formula.prefix]
    units = [[variable if value else -variable] for variable, value in move.items()]
    return qbf.Formula([("e", move), *prefix], [*formula.clauses, *units])


def confirm_move(arguments: argparse.Namespace, path: Path) -> tuple[str, dict[str, float]]:
    warnings.simplefilter("ignore", qbf.InputWarning)
    formula = qbf.read(path)
    result = qbf.solve(formula, engine=arguments.engine, threads=1, timeout=arguments.limit)
    if not result.assignment:
        return "not solved" if result.value is None else "has no move", {}
    with tempfile.TemporaryDirectory() as folder:
        with_move(formula, result.assignment).write(Path(folder, "fixed.qdimacs"))
        for peer in arguments.peer:
            run = run_solver("peer", peer, Path(folder, "fixed.qdimacs"), arguments.limit)
            if run.solved:
                return "confirmed" if run.answer == str(result.value).lower() else "WRONG", {}
    return "no peer answered", {}


def removed_by_abc(abc: str, strategy: Path, limit: float) -> dict[str, float]:
    """Nothing if ABC takes too long."""
    command = [abc, "-q", f"read {strategy}; print_stats; dc2; print_stats"]
    try:
        printed = subprocess.run(command, capture_output=True, text=True, check=True, timeout=limit).stdout
    except subprocess.TimeoutExpired:
        return {}
    before, after = map(int, re.findall(r"and =\s*(\d+)", printed))
    return {"percent that dc2 removes": round(100 * (before - after) / max(before, 1), 1)}


def confirm_certificate(arguments: argparse.Namespace, path: Path) -> tuple[str, dict[str, float]]:
    with tempfile.TemporaryDirectory() as folder:
        strategy, proof = Path(folder, "strategy.aig"), Path(folder, "proof.txt")
        flags = f"--threads 1 --engine {arguments.engine} --certificate {strategy} --proof {proof}"
        solving = run_solver("qbf", f"{QBF} {flags}", path, arguments.limit)
        if not solving.solved:
            return "not certified", {}
        evidence = strategy if strategy.exists() else proof
        if not evidence.exists():
            return "has no proof", {}  # a false DQBF
        command = f"sh -c '{QBF} check $0 {evidence}; case $? in 0) exit 10;; 3) exit 20;; esac' {{}}"
        checking = run_solver("check", command, path, arguments.check_limit)
        if evidence == strategy:
            size: dict[str, float] = {"gates": int(strategy.read_bytes().split(maxsplit=6)[5])}
            if arguments.abc and size["gates"]:
                size.update(removed_by_abc(arguments.abc, strategy, arguments.check_limit))
        else:
            found = qbf.read_proof(proof)
            size = {"steps": found.steps} if found.steps else {"rows": len(found.rows)}
    outcome = {"true": "confirmed", "false": "WRONG"}.get(checking.answer, "not checked in time")
    return outcome, {"seconds": solving.seconds, "check seconds": checking.seconds, **size}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=("moves", "certificates"))
    parser.add_argument("paths", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--peer", action="append", default=[], metavar="COMMAND", help="tried in turn")
    parser.add_argument("--engine", default="auto")
    parser.add_argument("--limit", type=float, default=10)
    parser.add_argument("--check-limit", type=float, default=60)
    parser.add_argument("--solved", type=Path, metavar="TABLE")
    parser.add_argument("--abc", metavar="PROGRAM")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    files = [file for path in arguments.paths for file in [path, *sorted(path.rglob("*"))] if file.is_file()]
    plain = {}
    if arguments.solved:
        rows = read_table(arguments.solved, files)
        plain = {Path(row["file"]): float(row["seconds"]) for row in rows if row["answer"] in ANSWERS.values()}
        files = list(plain)
    outcomes: Counter[str] = Counter()
    figures: dict[str, list[float]] = {}
    with ProcessPoolExecutor(arguments.jobs) as pool:
        confirm = partial(confirm_move if arguments.what == "moves" else confirm_certificate, arguments)
        for path, (outcome, measured) in zip(files, pool.map(confirm, files), strict=True):
            if measured and plain:
                measured["times the plain solve"] = round(measured["seconds"] / plain[path], 2)
            print(path.name, outcome, *(f"{name}={figure}" for name, figure in measured.items()), sep="\t", flush=True)
            outcomes[outcome] += 1
            for name, figure in measured.items():
                figures.setdefault(name, []).append(figure)
    print(", ".join(f"{count} {outcome}" for outcome, count in outcomes.items()))
    for name, values in figures.items():
        print(f"{name}: median {median(values):,.2f}, largest {max(values):,.2f}, of {len(values)}")
    return "WRONG" in outcomes


if __name__ == "__main__":
    sys.exit(main())
