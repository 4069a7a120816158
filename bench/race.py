"""Race solvers on a folder of formulas: solved counts and PAR-2 by family, disagreements, and a cactus plot.

    python bench/race.py FOLDER --solver 'qbf=qbf --threads 1' --solver depqbf=depqbf --limit 10 --plot cactus.png

A solver is NAME=COMMAND. The file takes the place of {} in the command, or goes at its end, and the solver answers
by its exit status: 10 for true, 20 for false. A file's family is the folder that holds it.
"""

from __future__ import annotations

import argparse
import contextlib
import csv
import os
import shlex
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from rich.console import Console
from rich.progress import track
from rich.table import Table

ANSWERS = {10: "true", 20: "false"}


class Run(NamedTuple):
    file: str
    solver: str
    answer: str
    seconds: float
    peak_mb: float

    @property
    def solved(self) -> bool:
        return self.answer in ANSWERS.values()


def run_solver(name: str, command: str, path: Path, limit: float) -> Run:
    """Time the whole process. It gets the file without SATLIB's closing `%`, which many solvers refuse."""
    content = path.read_bytes()
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, path.name)
        copy.write_bytes(content[: content.index(b"\n%") + 1] if b"\n%" in content[-20:] else content)
        words = [word.replace("{}", str(copy)) for word in shlex.split(command if "{}" in command else command + " {}")]
        start = time.perf_counter()
        process = subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True)
        timer = threading.Timer(limit, _kill, [process.pid])
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        except KeyboardInterrupt:
            _kill(process.pid)
            raise
        finally:
            timer.cancel()
        seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    answer = "timeout" if seconds >= limit else ANSWERS.get(process.returncode, "failed")
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Run(str(path), name, answer, round(seconds, 3), round(peak))


def _kill(group: int) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(group, signal.SIGKILL)


def read_table(path: Path, files: list[Path]) -> list[dict[str, str]]:
    """The rows about these files. A row may name its file relative to the table's folder."""
    known = {file.resolve(): str(file) for file in files}
    with open(path, newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    for row in rows:
        row["file"] = known.get((path.parent / row["file"]).resolve()) or known.get(Path(row["file"]).resolve(), "")
    return [row for row in rows if row["file"]]


def disagreements(runs: list[Run], values: dict[str, str]) -> list[str]:
    answers: dict[str, dict[str, str]] = defaultdict(dict)
    for run in runs:
        if run.solved:
            answers[run.file][run.solver] = run.answer
            if values.get(run.file) in ANSWERS.values():
                answers[run.file]["known value"] = values[run.file]
    return [f"{file}: {given}" for file, given in answers.items() if len(set(given.values())) > 1]


def summary(runs: list[Run], limit: float) -> Table:
    """PAR-2 is the sum of the times, with twice the limit for each file that is not solved."""
    solvers = list(dict.fromkeys(run.solver for run in runs))
    families = defaultdict(list)
    for run in runs:
        families[Path(run.file).parent.name].append(run)
    table = Table("family", "files", *solvers, title="solved (PAR-2 in seconds)")
    for family, members in [*sorted(families.items()), ("all", runs)]:
        cells = []
        for solver in solvers:
            own = [run for run in members if run.solver == solver]
            par2 = sum(run.seconds if run.solved else 2 * limit for run in own)
            cells.append(f"{sum(run.solved for run in own)} ({par2:.2f})" if own else "")
        table.add_row(family, str(len({run.file for run in members})), *cells)
    return table


def cactus(runs: list[Run], path: Path) -> None:
    from matplotlib import cycler, rcParams
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 4.5), layout="constrained")
    axes = figure.subplots()
    axes.set_prop_cycle(cycler(linestyle=["-", ":"]) * rcParams["axes.prop_cycle"])  # there are only ten colours
    for solver in dict.fromkeys(run.solver for run in runs):
        times = sorted(run.seconds for run in runs if run.solver == solver and run.solved)
        axes.plot(range(1, len(times) + 1), times, marker=".", markersize=4, label=f"{solver} ({len(times)})")
    axes.set(xlabel="formulas solved", ylabel="time limit for each (s)")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper")
    figure.savefig(path, dpi=110)


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", nargs="+", type=Path, metavar="FOLDER", help="folders or single files")
    parser.add_argument("--solver", action="append", default=[], metavar="NAME=COMMAND")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--values", type=Path, help="a table with the columns file and value, to check against")
    parser.add_argument("--save", type=Path, help="write every run to this table")
    parser.add_argument("--include", type=Path, action="append", default=[], help="also show the runs of this table")
    parser.add_argument("--plot", type=Path, help="draw a cactus plot")
    arguments = parser.parse_args(argv)
    files = [file for path in arguments.paths for file in [path, *sorted(path.rglob("*"))] if file.is_file()]
    if not files or not all("=" in solver for solver in arguments.solver):
        parser.error("give a folder with formulas, and each solver as NAME=COMMAND")
    jobs = [(*solver.split("=", 1), file, arguments.limit) for file in files for solver in arguments.solver]
    console = Console(stderr=True)
    try:
        with ThreadPoolExecutor(arguments.jobs) as pool:
            finished = pool.map(lambda job: run_solver(*job), jobs)
            runs = list(track(finished, "racing", len(jobs), console=console, disable=not console.is_terminal))
    except FileNotFoundError as error:
        parser.error(f"no such program: {error.filename}")
    if arguments.save:
        with open(arguments.save, "w", newline="") as table:
            csv.writer(table, delimiter="\t").writerows([Run._fields, *runs])
    for row in (row for table in arguments.include for row in read_table(table, files)):
        runs.append(Run(row["file"], row["solver"], row["answer"], float(row["seconds"]), float(row["peak_mb"])))
    Console(width=None if sys.stdout.isatty() else 200).print(summary(runs, arguments.limit))
    if arguments.plot:
        cactus(runs, arguments.plot)
    values = {row["file"]: row["value"] for row in read_table(arguments.values, files)} if arguments.values else {}
    wrong = disagreements(runs, values)
    for line in wrong:
        print("DISAGREEMENT", line)
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main())
