"""Every public call under each limit that it takes, and under a cap on the address space."""

import os
import pickle
import resource
import subprocess
import sys

import pytest

import qbf
from qbf._formats.forms import ClauseForm
from reference import pigeonhole

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or "LD_PRELOAD" in os.environ, reason="needs Linux and its own allocator"
)

# Lowering these products takes a gigabyte. So under the cap, a call that does not hear its timeout ends by memory.
CAP_MB, MEMORY_MB = 400, 40
SCRIPT = """
import re, sys, qbf
from qbf._results.optimum import answering
u = [qbf.bitvec(f"u{at}", 192) for at in range(39)]
huge = qbf.all_of(left * right == 12345 + at for at, (left, right) in enumerate(zip(u, u[1:])))
(p,) = qbf.variables("p")
strategy, limit = qbf.Certificate(True, [], [], {}), eval(sys.argv[2])

def kilobytes(name):
    return int(re.search(name + r":\\s*(\\d+)", open("/proc/self/status").read())[1])

for name in qbf.__all__:
    getattr(qbf, name)
before = kilobytes("VmRSS")
try:
    outcome = eval(sys.argv[1])
except qbf.UnknownResultError as error:
    outcome = re.search(r"\\((\\w+)\\)", str(error))[1]
print(outcome, (kilobytes("VmHWM") - before) // 1024)
"""
CALLS = [
    "qbf.solve(huge, **limit).reason",
    "qbf.count(huge, **limit)",
    "qbf.eliminate(huge, **limit)",
    "next(qbf.solutions(huge, **limit))",
    "qbf.minimize(huge, u[0], **limit).reason",
    "qbf.maximize(p, +huge, **limit).reason",
    "qbf.Solver(huge, **limit)",
    "qbf.Solver(**limit).add(huge)",
    "qbf.Solver(**limit).solve([huge]).reason",
    "qbf.Solver().solve([huge], engine='cdcl', **limit).reason",
    "next(qbf.Solver().solutions([huge], **limit))",
    "qbf.explain(qbf.rule('all', huge), **limit)",
    "next(qbf.solutions(p, minimal=[huge], **limit))",
    "qbf.minimize(qbf.forall(u[0], huge), u[0], **limit).reason",
    "answering(qbf.minimize(p, 0), qbf.Circuit(p), +huge, False).reply({}, **limit)",
]
ONLY_WITH_A_TIMEOUT = [
    "qbf.check(huge, strategy, **limit).reason",
    "qbf.check(qbf.forall(u, qbf.exists(p, p)), {p: huge}, **limit).reason",
    "strategy.shrink(huge, **limit).size or 'timeout' * (kilobytes('VmHWM') < 200_000)",
]


def capped(megabytes, *arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))

    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, preexec_fn=cap)


@pytest.mark.parametrize("call", [*CALLS, *ONLY_WITH_A_TIMEOUT])
def test_a_call_hears_its_timeout_while_it_lowers_words(call):
    done = capped(CAP_MB, "-c", SCRIPT, call, {"timeout": 0.05})
    assert (done.stdout.split()[:1], done.stderr) == (["timeout"], "")


@pytest.mark.parametrize("call", CALLS)
def test_a_call_hears_its_memory_limit_while_it_lowers_words(call):
    done = capped(CAP_MB, "-c", SCRIPT, call, {"memory_mb": MEMORY_MB})
    assert (done.stdout.split()[:1], done.stderr) == (["memory"], "")
    assert int(done.stdout.split()[1]) < 1.5 * MEMORY_MB


def test_a_change_that_meets_a_limit_leaves_the_solver_as_it_was(monkeypatch):
    n = qbf.integer("n", 0, 9)
    solver = qbf.Solver(n > 8, timeout=0)
    monkeypatch.setattr("qbf._queries.incremental.solver.LEAST_SECONDS", 0)
    with pytest.raises(qbf.UnknownResultError, match="pass them to solve"):
        solver.add(qbf.integer("m", 0, 9) > n)
    assert (solver.solve().reason, solver.solve([n > 0], timeout=None).assignment) == ("timeout", {"n": 9})


def test_an_objective_does_not_walk_the_prefix_for_each_term(monkeypatch):
    walks, variable_count = [], ClauseForm.variable_count
    monkeypatch.setattr(ClauseForm, "variable_count", lambda form: walks.append(form) or variable_count(form))
    assert qbf.minimize(qbf.Formula([("e", range(1, 501))], [[7]]), range(1, 501)).objective == 1
    assert len(walks) < 10


def test_the_functions_of_many_words_do_not_each_walk_the_certificate():
    class Counting(dict):
        walks = 0

        def __iter__(self):
            self.walks += 1
            return super().__iter__()

    words = [qbf.integer(f"w{at}", 0, 5) for at in range(200)]
    certificate = pickle.loads(
        pickle.dumps(qbf.solve(qbf.all_of(word == 4 for word in words), certificate=True).certificate)
    )
    certificate._edges = Counting(certificate._edges)
    assert qbf.solve(qbf.all_of(certificate.function(word) == 4 for word in words))
    assert certificate._edges.walks < 20


@pytest.mark.parametrize("threads", [1, 2])
def test_a_portfolio_answers_under_a_cap_on_the_address_space(tmp_path, threads):
    qbf.generate.blocks_world(4, 5).write(formula := tmp_path / "blocks")
    solve = "-m", "qbf", formula, "--threads", threads, "--certificate", tmp_path / "s.aag"
    for command, status in [
        (solve, 20),
        (("-m", "qbf", "check", formula, tmp_path / "s.aag"), 0),
        (("-m", "qbf", "batch", "-q", formula), 0),
    ]:
        done = capped(200, *command)
        assert (done.returncode, done.stderr) == (status, "")


def test_the_deepest_diagram_fits_the_smaller_stack():
    script = """
import threading, qbf, qbf._threads
xs = qbf.variables(range(1, 3001))
deep = qbf.exists(xs[:1500], qbf.forall(xs[1500:], qbf.all_of(xs[::2]) ^ qbf.any_of(xs[1::2]) | xs[0]))
def work():
    print(qbf.check(deep, qbf.solve(deep, engine="bdd", certificate=True).certificate).valid)
with qbf._threads.starting_threads():
    (thread := threading.Thread(target=work)).start()
thread.join()
"""
    done = capped(1000, "-c", script)
    assert (done.stdout, done.stderr) == ("True\n", "")


@pytest.mark.parametrize("megabytes", range(26, 62, 5))
def test_a_real_shortage_says_memory(tmp_path, megabytes):
    pigeonhole(30).write(tmp_path / "hard")
    if capped(megabytes, "-m", "qbf", "--version").returncode:
        pytest.skip("Python itself needs more")
    done = capped(megabytes, "-m", "qbf", tmp_path / "hard", "--timeout", 2)
    assert (done.returncode, done.stdout.splitlines()[-1], done.stderr) in [
        (0, f"c unknown: {reason}", "") for reason in ("memory", "timeout")
    ]
