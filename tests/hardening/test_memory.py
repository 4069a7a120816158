import gc
import gzip
import io
import os
import random
import resource
import shutil
import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import qbf
from dependent import mixed_dqbf
from qbf._solving import incremental_engines, qbf_plan
from qbfcore.util.budget import Budget
from reference import SCALE, mixed_formula

HERE = Path(__file__).parent
plain_linux = pytest.mark.skipif(
    sys.platform != "linux" or "LD_PRELOAD" in os.environ, reason="needs Linux and its own allocator"
)


def resident_megabytes():
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 2**20


@plain_linux
@pytest.mark.skipif(not shutil.which("c++"), reason="needs a compiler")
def test_any_allocation_may_fail(tmp_path):
    library = tmp_path / "failing_new.so"
    subprocess.run(["c++", "-shared", "-fPIC", "-o", library, HERE / "failing_new.cpp"], check=True)
    environment = {**os.environ, "LD_PRELOAD": str(library), "PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, HERE / "starve.py", library]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert int(done.stdout) > 1000


def test_incremental_engines_that_could_not_be_made_go_quietly(monkeypatch):
    def no_memory():
        raise MemoryError

    ignored = []
    monkeypatch.setattr(sys, "unraisablehook", ignored.append)
    monkeypatch.setattr(incremental_engines, "Aig", no_memory)
    with pytest.raises(MemoryError):
        incremental_engines.IncrementalEngines(Budget(), 0, incremental_engines.ABSTRACTION)
    gc.collect()
    assert ignored == []


@plain_linux
def test_many_solves_leave_memory_flat():
    def solve(count):
        for at in range(count):
            formula, engine = formulas[at % len(formulas)], engines[at % len(engines)]
            qbf.solve(formula, engine=engine, certificate=at % 3 == 0, preprocess=at % 4 == 0, threads=1)

    formulas = [*map(mixed_formula, range(40)), *map(mixed_dqbf, range(21))]
    engines = ["auto", "abstraction", "expansion", "qcdcl", "bdd", "dqbf", "auto"]
    solve(1000)
    before = resident_megabytes()
    solve(4000 * SCALE)
    assert resident_megabytes() - before < 2


def test_portfolios_on_eight_threads_agree_with_serial_runs(monkeypatch):
    def outcome(formula):
        result = qbf.solve(formula, threads=1, certificate=True)
        return result.value, result.assignment, result.engine, {**result.stats.as_dict(), "seconds": 0}

    monkeypatch.setattr(qbf_plan, "SMALL_LITERALS", 0)
    formulas = [qbf.generate.model_a([10, 6, 50], 170, k=4, seed=seed) for seed in range(12)]
    formulas += map(mixed_dqbf, range(30))
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(outcome, formulas * 4 * SCALE)) == list(map(outcome, formulas)) * 4 * SCALE


@plain_linux
@pytest.mark.parametrize(
    ("head", "piece"),
    [(b"", b" "), (b"p cnf 1 1\n", b"1 0\n"), (b"", b"0\n"), (b"", b"a 0\n"), (b"c ", b"x"), (b"#QCIR-G14\n", b"\n")],
)
def test_a_decompression_bomb_is_refused_under_a_cap(saved, head, piece):
    bomb = gzip.compress(head) + gzip.compress(piece * (2**22 // len(piece))) * 2500
    done = capped(saved(bomb))
    assert (done.returncode, done.stdout) == (1, "")
    assert "past the limit of 500 times its size" in done.stderr


WIDE = " ".join(map(str, range(1, 61)))
NESTED = "".join(f"q{at} = exists(x{at}; g{at})\ng{at + 1} = xor(q{at}, x{at + 1})\n" for at in range(60))


@plain_linux
@pytest.mark.parametrize(
    ("content", "command"),
    [
        ("p cnf 1 1\n2147483648 0\n", ["solve"]),
        (f"p cnf 62 1\na {WIDE} 0\ne 61 62 0\n61 62 0\n", ["expand", "--method", "general"]),
        (f"#QCIR-G14\nfree(x60)\noutput(g60)\ng0 = and(x0)\n{NESTED}", ["solve"]),
        (None, ["generate", "random-ksat", "--variables", "9", "--clauses", "1000000000000"]),
    ],
    ids=["variable number", "expansion", "prenexing", "generator"],
)
def test_input_past_a_limit_is_refused_under_a_cap(saved, content, command):
    done = capped(*command, *([saved(content)] if content else []))
    assert done.returncode in (1, 2)
    assert "limit" in done.stderr
    assert "Traceback" not in done.stderr


def capped(*arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))

    return subprocess.run([sys.executable, "-m", "qbf", *arguments], capture_output=True, text=True, preexec_fn=cap)


@pytest.mark.parametrize("piece", [b"\0", b"i0 1\n", b"1 "], ids=repr)
@pytest.mark.parametrize("header", [b"aig 5000000 5000000 0 0 0", b"aag 5000000 5000000 0 0 0", b"aig 9 0 0 0 5000000"])
def test_the_counts_in_a_certificates_header_cost_no_memory(header, piece):
    packed = gzip.compress(header + b"\n" + piece * (5_100_000 // len(piece)))
    tracemalloc.start()
    with pytest.raises(qbf.ParseError):
        qbf.read_certificate(io.BytesIO(packed))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6


PEAK = """
import pathlib, re, sys, qbf._cli
qbf._cli.main(sys.argv[1:])
print(re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1])
"""


@plain_linux
def test_arrays_that_double_do_not_leap_past_the_memory_limit(saved):
    """The limits lie close enough that one falls before each doubling, in the reader and in the engine."""
    inputs, rng = [f"x{at}" for at in range(2000)], random.Random(0)
    lines = ["#QCIR-G14", f"forall({', '.join(inputs[:1000])})", f"exists({', '.join(inputs[1000:])})", "output(top)"]
    for at in range(140_000):
        a, b, c, d = rng.sample(inputs, 4)
        lines += [f"h{at} = and({a}, {b})", f"g{at} = or({c}, -{d}, h{at})"]
    circuit = saved("\n".join([*lines, f"top = and({', '.join(f'g{at}' for at in range(140_000))})"]), "wide.qcir")
    for limit in (45, 50, 55, 60, 70, 80, 90, 100, 110, 120, 130, 140, 150):
        command = [sys.executable, "-c", PEAK, circuit, "--engine", "qcdcl", "--threads", "1", "--memory", str(limit)]
        *_, reason, kilobytes = subprocess.check_output(command, text=True).splitlines()
        assert reason == "c unknown: memory"
        assert int(kilobytes) / 1024 < 1.2 * limit
