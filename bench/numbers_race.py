"""Race qbf, Z3 and Bitwuzla on the problems of `word_problems.py`.

    python bench/numbers_race.py [NAME ...] [--solvers qbf z3 bitwuzla] [--limit 10]

A figure is the processor seconds on one thread for writing the problem down and solving it, without the imports.
Bitwuzla gets Z3's text of the problems that have only bit-vectors. Z3 minimises by bisection, since its optimiser
takes no quantifiers.
"""

from __future__ import annotations

import argparse
import multiprocessing
import resource
import sys
import time

import bitwuzla
import z3

import qbf
import word_problems


def by_qbf(name: str, size: int) -> object:
    problem = getattr(word_problems, name)(size)
    return (
        qbf.minimize(*problem, threads=1).objective
        if isinstance(problem, tuple)
        else qbf.solve(problem, threads=1).value
    )


def by_z3(name: str, size: int) -> object:
    problem = getattr(word_problems, f"{name}_z3")(size)
    formula, cost = problem if isinstance(problem, tuple) else (problem, None)
    low, best, target = None, None, None
    while best is None or low is None or low < best:
        solver = z3.Solver()
        solver.add(formula, True if target is None else cost <= target)
        answer = solver.check()
        if answer == z3.unknown or cost is None:
            return None if answer == z3.unknown else answer == z3.sat
        if answer == z3.sat:
            best = solver.model().eval(cost, model_completion=True).as_long()
        else:
            low = target + 1
        target = best - max(abs(best), 1) if low is None else (low + best - 1) // 2
    return best


def by_bitwuzla(text: str) -> object:
    parser = bitwuzla.Parser(bitwuzla.TermManager(), bitwuzla.Options())
    parser.parse(text.replace("(check-sat)", ""), True, False)
    return {bitwuzla.Result.SAT: True, bitwuzla.Result.UNSAT: False}.get(parser.bitwuzla().check_sat())


def measure(solver: str, name: str, size: int, limit: int, pipe) -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (limit + 1, limit + 1))
    z3.Solver().check(), qbf.minimize(qbf.integer("warm", 0, 2) > 0, 0), qbf.solve(qbf.bitvec("warm", 2) > 0)
    text = z3.Solver()
    text.add(getattr(word_problems, f"{name}_z3")(size) if solver == "bitwuzla" else True)
    smt, began = text.to_smt2(), time.process_time()
    answer = by_bitwuzla(smt) if solver == "bitwuzla" else (by_qbf if solver == "qbf" else by_z3)(name, size)
    pipe.send((answer, time.process_time() - began))


def run(solver: str, name: str, size: int, limit: int) -> tuple[object, float] | None:
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.Process(target=measure, args=(solver, name, size, limit, theirs))
    process.start()
    process.join()
    answer, seconds = ours.recv() if ours.poll() else (None, limit)
    return None if answer is None or seconds > limit else (answer, seconds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--solvers", nargs="+", default=["qbf", "z3", "bitwuzla"])
    parser.add_argument("--limit", type=int, default=10, help="seconds for each run")
    arguments, agree = parser.parse_args(), True
    solved = dict.fromkeys(arguments.solvers, 0)
    print("problem", "size", *solved, "answer", sep="\t")
    for problem, sizes in word_problems.PROBLEMS.items():
        for size in sizes if problem.__name__ in arguments.names or not arguments.names else ():
            takers = [each for each in solved if each != "bitwuzla" or problem in word_problems.ON_BIT_VECTORS]
            runs = {each: run(each, problem.__name__, size, arguments.limit) for each in takers}
            answers = {found[0] for found in runs.values() if found}
            cells = [f"{runs[each][1]:.3f}" if runs.get(each) else "none" * (each in runs) for each in solved]
            print(problem.__name__, size, *cells, *answers, sep="\t", flush=True)
            solved = {each: count + bool(runs.get(each)) for each, count in solved.items()}
            agree &= len(answers) <= 1
    print("solved", "", *solved.values(), "" if agree else "DISAGREEMENT", sep="\t")
    return not agree


if __name__ == "__main__":
    sys.exit(main())
