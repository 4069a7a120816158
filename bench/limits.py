"""How closely each engine keeps to its time limit, to Ctrl-C, and to its memory limit.

Each run is the command line in a process of its own. Lateness is counted from the deadline or the signal to the exit.
The time limit starts after Python has, so the time of `qbf --version` is taken off. `--times N` adds a formula made of
N renamed copies of the largest file.
"""

import argparse
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import qbf
from qbf._options.engine_table import ENGINE_NAMES

COMMAND = [sys.executable, "-m", "qbf", "--quiet"]


def run(flags: list[object], interrupt_after: float | None = None) -> tuple[float, float, str]:
    """Seconds since the start or the signal, the peak in MB, and the last line of output."""
    with tempfile.TemporaryFile() as out, tempfile.NamedTemporaryFile("r") as peak:
        # A child's peak starts at its parent's size, so the small program `time` is the parent. It ignores Ctrl-C.
        command = ["time", "--quiet", "-f", "%M", "-o", peak.name, *COMMAND, *map(str, flags)]
        began, process = time.perf_counter(), subprocess.Popen(command, stdout=out, stderr=out, start_new_session=True)
        if interrupt_after is not None:
            time.sleep(interrupt_after)
            began = time.perf_counter()
            os.killpg(process.pid, signal.SIGINT)
        process.wait()
        seconds = time.perf_counter() - began
        out.seek(0)
        return seconds, int(peak.read()) / 1024, out.read().decode().splitlines()[-1]


def copies(path: Path, times: int, target: Path) -> Path:
    source = qbf.read(path)
    shifts = [source.num_variables * copy for copy in range(times)]
    prefix = [(kind, [variable + shift for shift in shifts for variable in block]) for kind, block in source.prefix]
    clauses = ([x + shift if x > 0 else x - shift for x in clause] for shift in shifts for clause in source.clauses)
    qbf.Formula(prefix, clauses).write(target)
    return target


def measure(path: Path, engine: str, moment: float, start_up: float) -> dict[str, float]:
    """Only runs that a limit has ended count. The memory limit is most of what the timed run came to."""
    flags, found = [path, "--engine", engine], {}
    seconds, peak, said = run([*flags, "--timeout", moment])
    if said.endswith("timeout"):
        found["timeout"] = seconds - start_up - moment
        seconds, _, said = run([*flags, "--timeout", 60], moment * 0.6 + start_up)
        found |= {"interrupt": seconds} if said.endswith("interrupted") else {}
    limit = max(peak * 0.7, 30)
    if peak > limit:
        found["memory"] = run([*flags, "--timeout", 2 * moment, "--memory", limit])[1] / limit - 1
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--largest", type=int, default=10)
    parser.add_argument("--times", type=int, default=10)
    parser.add_argument("--moments", type=float, nargs="+", default=[0.15, 0.5], help="for the real files")
    parser.add_argument("--large-moments", type=float, nargs="+", default=[0.3, 0.8, 1.5, 3])
    parser.add_argument("--engines", nargs="+", default=ENGINE_NAMES)
    arguments = parser.parse_args()
    signal.signal(signal.SIGINT, signal.default_int_handler)  # else a shell's background job passes on "ignore"
    files = sorted((file for file in arguments.folder.rglob("*") if file.is_file()), key=os.path.getsize, reverse=True)
    start_up = min(run(["--version"])[0] for _ in range(5))
    figures: dict[str, list[float]] = {"timeout": [], "interrupt": [], "memory": []}
    with tempfile.TemporaryDirectory() as folder:
        cases = [(file, arguments.moments) for file in files[: arguments.largest]]
        if arguments.times:
            cases.append((copies(files[0], arguments.times, Path(folder, "copies.qdimacs")), arguments.large_moments))
        for file, moments in cases:
            for engine, moment in ((engine, moment) for engine in arguments.engines for moment in moments):
                for name, figure in measure(file, engine, moment, start_up).items():
                    figures[name].append(figure)
                    if figure > 0.15:
                        print(file.name, engine, moment, name, f"{figure:.2f}", sep="\t", flush=True)
    for name, values in figures.items():
        unit = "of the limit over" if name == "memory" else "s late"
        print(f"{name}: {len(values)} runs, at worst {max(values, default=0):.2f} {unit}")


if __name__ == "__main__":
    main()
