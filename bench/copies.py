"""What renamed copies of a formula under one prefix cost, against the formula alone.

    python bench/copies.py FILE ... [--times 10 100]

Each figure is for the whole process on one thread. A run may take three times what its copies would take one by one.
The formula alone is timed before and after each, for the mean, since a machine's speed drifts.
"""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path
from statistics import mean

from limits import copies, run


def alone(file: Path) -> tuple[float, float]:
    """Seconds and megabytes."""
    runs = [run([file, "--threads", 1]) for _ in range(3)]
    return mean(seconds for seconds, _, _ in runs), mean(peak for _, peak, _ in runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--times", type=int, nargs="+", default=[10, 100])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for file in arguments.files:
            seconds, peak = alone(file)
            cells = [f"{seconds:.2f} s, {peak:.0f} MB"]
            for times in arguments.times:
                many = copies(file, times, Path(folder, "copies.qdimacs"))
                taken, held, said = run([many, "--threads", 1, "--timeout", 3 * times * seconds])
                before, seconds = seconds, alone(file)[0]
                cost = f"{taken / mean([before, seconds]):.1f} times the time, {held / peak:.1f} the memory"
                cells.append(f"{times}: " + ("no answer" if said.endswith("timeout") else cost))
            print(file.name, *cells, sep="\t", flush=True)


if __name__ == "__main__":
    main()
