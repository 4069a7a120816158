"""Race qbf, Bitwuzla, Z3 and cvc5 on SMT-LIB files, each through its Python package on one thread.

    python bench/smt_race.py FILE ... [--solvers qbf bitwuzla z3 cvc5] [--limit 10] [--jobs 1]

A figure is the processor seconds for reading a file and deciding its first check, without the imports. PAR-2 counts
twice the limit for a file without an answer.
"""

from __future__ import annotations

import argparse
import importlib
import re
import resource
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ANSWERS = ("sat", "unsat")


def by_qbf(qbf, text):
    return {True: "sat", False: "unsat"}.get(qbf.solve(qbf.parse(text), threads=1).value)


def by_z3(z3, text):
    solver = z3.Solver()
    solver.from_string(text)
    return solver.check()


def by_bitwuzla(bitwuzla, text):
    parser = bitwuzla.Parser(bitwuzla.TermManager(), bitwuzla.Options())
    parser.parse(text, True, False)
    return parser.bitwuzla().check_sat()


def by_cvc5(cvc5, text):
    solver = cvc5.Solver(cvc5.TermManager())
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "file")
    while not (command := parser.nextCommand()).isNull():
        command.invoke(solver, parser.getSymbolManager())
    return solver.checkSat()


SOLVERS = {"qbf": by_qbf, "bitwuzla": by_bitwuzla, "z3": by_z3, "cvc5": by_cvc5}


def measure(solver, path, limit):
    """In a process of its own. The peers get the logic BV, and are not told the status."""
    resource.setrlimit(resource.RLIMIT_CPU, (limit + 1, limit + 1))
    text = re.sub(r"\(set-info :status \w+\)", "", Path(path).read_text().partition("(check-sat)")[0])
    text, package = re.sub(r"\(set-logic \w+\)", "(set-logic BV)", text), importlib.import_module(solver)
    SOLVERS[solver](package, "(set-logic BV)(assert (forall ((x (_ BitVec 2))) (bvule x #b11)))")
    began = time.process_time()
    print(SOLVERS[solver](package, text), time.process_time() - began)


def run(solver, path, limit):
    done = subprocess.run([sys.executable, __file__, "--one", solver, path, str(limit)], capture_output=True, text=True)
    answer, *_, seconds = done.stdout.split() or ("none", "inf")
    return (answer, float(seconds)) if answer in ANSWERS and float(seconds) <= limit else None


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--limit", type=int, default=10, help="seconds for each run")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    arguments, agree, rows = parser.parse_args(), True, []
    print("file", *arguments.solvers, sep="\t")
    with ThreadPoolExecutor(arguments.jobs) as pool:
        runs = [
            [pool.submit(run, each, path, arguments.limit) for each in arguments.solvers] for path in arguments.files
        ]
        for path, futures in zip(arguments.files, runs, strict=True):
            rows.append(row := [future.result() for future in futures])
            stated = re.findall(r":status (sat|unsat)", Path(path).read_text())[:1]
            agree &= len({*stated, *(found[0] for found in row if found)}) <= 1
            print(path, *(f"{found[0]} {found[1]:.2f}" if found else "none" for found in row), sep="\t", flush=True)
    columns = list(zip(*rows, strict=True))
    print("solved", *(sum(map(bool, column)) for column in columns), "" if agree else "DISAGREEMENT", sep="\t")
    print("PAR-2", *(round(sum(x[1] if x else 2 * arguments.limit for x in column)) for column in columns), sep="\t")
    return not agree


if __name__ == "__main__":
    sys.exit(measure(sys.argv[2], sys.argv[3], int(sys.argv[4])) if sys.argv[1:2] == ["--one"] else main())
