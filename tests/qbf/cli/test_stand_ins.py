"""The expected lines are those of DepQBF 6.03, CAQE 4.0.1 and 2, and QuAbS."""

import shutil
import subprocess
import sys

import pytest

import qbf
from reference import mixed_formula, pigeonhole

TRUE = "p cnf 3 2\ne 1 0\na 2 0\ne 3 0\n1 2 0\n-2 3 0\n"
FALSE = "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n1 -2 0\n"
UNSORTED = "p cnf 2 2\ne 2 1 0\n1 0\n-2 0\n"
FIRST = f"c qbf {qbf.__version__}\n"  # where CAQE prints its settings
WON = "#QCIR-G14\nexists(1, 2)\nforall(3)\noutput(5)\n4 = or(1, 3)\n5 = and(4, -2)\n"
LOST = "#QCIR-G14\nforall(result)\noutput(result)\n"


@pytest.mark.parametrize(
    ("name", "text", "call", "status", "out"),
    [
        ("depqbf", TRUE, "FILE", 10, "SAT\n"),
        ("depqbf", FALSE, "FILE 600", 20, "UNSAT\n"),
        ("depqbf", FALSE, "600 -v --dep-man=simple --long-dist-res FILE --max-secs=0", 20, "UNSAT\n"),
        ("depqbf", TRUE, "--qdo --no-dynamic-nenofex FILE", 10, "s cnf 1 3 2\nV 1 0\n"),
        ("depqbf", FALSE, "FILE --qdo 600", 20, "s cnf 0 2 2\nV -1 0\n"),
        ("caqe", TRUE, "FILE", 10, FIRST + "c Satisfiable\n"),
        ("caqe", FALSE, "--preprocessor=bloqqer --expansion-refinement 0 FILE", 20, FIRST + "c Unsatisfiable\n"),
        ("caqe", TRUE, "--qdo --preprocessor hqspre FILE", 10, FIRST + "s cnf 1 3 2\nV 1 0\n\nc Satisfiable\n"),
        ("caqe", UNSORTED, "--qdo FILE", 10, FIRST + "s cnf 1 2 2\nV 1 0\nV -2 0\n\nc Satisfiable\n"),
        ("caqe", UNSORTED, "--partial-assignments --expansion-refinement=1 FILE", 10, "V 1 -2 0\nSAT\n"),
        ("caqe", "p cnf 1 2\n1 0\n-1 0\n", "--partial-assignments FILE", 20, "UNSAT\n"),
        ("depqbf", UNSORTED, "--qdo FILE", 10, "s cnf 1 2 2\nV -2 0\nV 1 0\n"),
        ("quabs", WON, "FILE", 10, "r SAT\n"),
        ("quabs", WON, "--partial-assignment --preprocessing 0 FILE", 10, "V 1 -2 0\nr SAT\n"),
        ("quabs", LOST, "--partial-assignment --num-threads 1 --statistics FILE", 20, "r UNSAT\n"),
        ("quabs", WON, "-c FILE", 10, "aag 1 1 0 3 0\n2\n1\n0\n1\ni0 3\no0 1\no1 2\no2 result\nc\nSAT\n"),
        ("quabs", LOST, "-c FILE", 20, "aag 0 0 0 2 0\n0\n0\no0 result\no1 result\nc\nUNSAT\n"),
    ],
)
def test_it_prints_as_the_other_solver_does(run, saved, name, text, call, status, out):
    words = [saved(text) if word == "FILE" else word for word in call.split()]
    assert run(*words, stand_in=name) == (status, out, "")


@pytest.mark.parametrize(
    ("name", "out"), [("depqbf", "SAT\n"), ("caqe", FIRST + "c Satisfiable\n"), ("quabs", "r SAT\n")]
)
def test_without_a_file_it_reads_standard_input(name, out):
    command = [sys.executable, "-c", f"from qbf._cli import run_{name}; run_{name}()"]
    done = subprocess.run(command, input=TRUE, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (10, out, "")


def test_seconds_are_a_time_limit(run, tmp_path):
    pigeonhole(20).write(tmp_path / "hard")
    assert run(tmp_path / "hard", 1, stand_in="depqbf")[:2] == (0, "UNKNOWN\n")


@pytest.mark.parametrize("flag", ["--trace", "--pretty-print", "--qd0"])
def test_a_flag_that_asks_for_other_output_is_refused(run, saved, flag):
    status, out, err = run(flag, saved(TRUE), stand_in="depqbf")
    assert (status, out, flag in err) == (2, "", True)


@pytest.mark.skipif(not shutil.which("depqbf"), reason="DepQBF is not installed")
@pytest.mark.parametrize("flags", [[], ["--qdo"]])
def test_the_first_line_is_that_of_the_real_depqbf(run, tmp_path, flags):
    for seed in range(40):
        formula = mixed_formula(seed)
        qbf.Formula(formula.prefix, formula.clauses).write(tmp_path / "f")
        real = subprocess.run(["depqbf", *flags, tmp_path / "f"], capture_output=True, text=True)
        status, out, _ = run(*flags, tmp_path / "f", stand_in="depqbf")
        assert (status, out.split()[:4]) == (real.returncode, real.stdout.split()[:4])  # it counts no tautologies
