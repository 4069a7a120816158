import os
import resource
import subprocess
import sys

import pytest

import qbf
from reference import pigeonhole, random_3sat

COMMANDS = [
    ["solve"],
    ["solve", "--json"],
    ["info"],
    ["preprocess"],
    ["expand"],
    ["batch", "--quiet"],
    ["solve", "--help"],
]


@pytest.fixture
def formula(tmp_path):
    random_3sat(2000, 0, ratio=2).write(tmp_path / "formula")
    return tmp_path / "formula"


def run(*arguments, **settings):
    return subprocess.run([sys.executable, "-m", "qbf", *arguments], stderr=subprocess.PIPE, text=True, **settings)


@pytest.mark.parametrize("command", COMMANDS, ids=" ".join)
def test_a_closed_pipe_ends_quietly(formula, command):
    reading, writing = os.pipe()
    os.close(reading)
    done = run(*command, formula, stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, "")


@pytest.mark.parametrize("command", COMMANDS[:-1], ids=" ".join)
def test_no_standard_output_at_all_is_no_traceback(formula, command):
    assert "Traceback" not in run(*command, formula, preexec_fn=lambda: os.close(1)).stderr


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("command", COMMANDS, ids=" ".join)
def test_a_full_standard_output_is_one_line(formula, command):
    with open("/dev/full", "w") as full:
        done = run(*command, formula, stdout=full)
    assert (done.returncode, done.stderr) == (1, "qbf: error: [Errno 28] No space left on device\n")


@pytest.mark.parametrize("command", [["solve", "--certificate"], ["convert"], ["expand", "-o"]], ids=" ".join)
def test_a_full_disk_leaves_the_old_file(formula, saved, tmp_path, command):
    def cap():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    output = saved("old", "out.qdimacs")
    done = run(command[0], formula, *command[1:], output, stdout=subprocess.PIPE, preexec_fn=cap)
    assert (done.returncode, done.stderr) == (1, f"qbf: error: {output}: File too large\n")
    assert output.read_text() == "old"
    assert sorted(os.listdir(tmp_path)) == ["formula", "out.qdimacs"]


def test_limits_hold_while_reading_and_encoding(saved):
    x, y = qbf.variables("x y")
    sources = [saved("p cnf 1 1\n1 0\n"), saved("#QCIR-G14\nexists(a)\noutput(g)\ng = and(a)\n", "a.qcir"), x & y]
    assert [qbf.solve(source, timeout=0).reason for source in sources] == ["timeout"] * 3


@pytest.mark.parametrize(("limit", "reason"), [({"timeout": 0.1}, "timeout"), ({"memory_mb": 1}, "memory")])
def test_a_solver_can_be_used_again_after_a_limit(limit, reason):
    solver = qbf.Solver(qbf.Formula(clauses=[[1, 2]]))
    solver.push()
    solver.add_clauses(pigeonhole(130).clauses)
    assert solver.solve(**{"timeout": 60, **limit}).reason == reason
    solver.pop()
    assert solver.solve([-1]).assignment == {1: False, 2: True}
