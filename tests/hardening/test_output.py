import os
import resource
import signal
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
    return subprocess.run(
        [sys.executable, "-B", "-m", "qbf", *arguments], stderr=subprocess.PIPE, text=True, **settings
    )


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


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "link", "log", "-"])
@pytest.mark.parametrize("command", [["solve", "--certificate"], ["convert"], ["batch", "-q", "-o"]], ids=" ".join)
def test_a_log_that_takes_the_output_keeps_what_it_has(saved, tmp_path, command, name):
    log, formula = saved("earlier\n", "log"), saved("p cnf 1 1\n1 0\n")
    (tmp_path / "link").symlink_to("/dev/stdout")
    with open(log, "a") as out:
        assert run(command[0], formula, *command[1:], name, stdout=out, cwd=tmp_path).stderr == ""
    start = {"solve": "s cnf 1 1 1\nV 1 0\naag 0 0 0 1 0\n", "convert": "p cnf 1 1\n", "batch": "file,value"}
    assert log.read_text().startswith("earlier\n" + start[command[0]])
    assert sorted(os.listdir(tmp_path)) == ["formula.qdimacs", "link", "log"]


@pytest.mark.parametrize("command", [["solve", "--certificate"], ["convert"], ["batch", "-o"]], ids=" ".join)
def test_a_read_only_file_is_left_alone(formula, saved, command):
    output = saved("", "out")
    output.chmod(0o444)
    done = run(command[0], formula, *command[1:], output, stdout=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (1, f"qbf: error: {output}: The file is read-only\n")
    assert output.read_text() == ""


ENDED_WHILE_WRITING = """
import os, signal, sys
from qbf._formats import output
def chunks():
    yield b"ne"
    os.kill(os.getpid(), signal.SIGTERM)
    yield b"w"
if sys.argv[2] == "named":
    output._nameless_file = lambda folder: None
output.write_chunks(sys.argv[1], chunks())
"""


@pytest.mark.parametrize("temporary", ["nameless", "named"])
def test_sigterm_leaves_no_temporary_file(saved, tmp_path, temporary):
    output = saved("old")
    done = subprocess.run([sys.executable, "-c", ENDED_WHILE_WRITING, output, temporary])
    assert (done.returncode, os.listdir(tmp_path)) == (-signal.SIGTERM, [output.name])
    assert output.read_text() in ("old", "new")


@pytest.mark.parametrize("link", [None, os.symlink, os.link], ids=["itself", "symbolic link", "hard link"])
@pytest.mark.parametrize(
    ("command", "victim"),
    [
        ("f --certificate OUT", "f"),
        ("f --proof OUT", "f"),
        ("check f s --dimacs OUT", "f"),
        ("check f s --dimacs OUT", "s"),
        ("shrink f s -o OUT", "f"),
        ("minimize f w --better OUT", "f"),
        ("maximize f w --certificate OUT", "w"),
        ("minimize f w --better old --optimality OUT", "old"),
        ("eliminate f -o OUT", "f"),
        ("preprocess f -o OUT", "f"),
        ("expand f -o OUT", "f"),
    ],
)
def test_no_output_replaces_an_input(run, saved, tmp_path, monkeypatch, link, command, victim):
    monkeypatch.chdir(tmp_path)
    qbf.solve(saved("p cnf 2 1\n1 2 0\n", "f"), certificate=True).certificate.write("s")
    saved("1 1\n", "w"), saved("before", "old")
    before = (tmp_path / victim).read_bytes()
    if link:
        link(victim, "link")
    status, out, err = run(*command.replace("OUT", "link" if link else f"./{victim}").split())
    assert (status, out, f"would overwrite {victim}" in err) == (2, "", True)
    assert (tmp_path / victim).read_bytes() == before


def test_an_input_is_also_known_as_standard_input_and_in_python(saved):
    path = saved("p cnf 2 1\n1 2 0\n")
    with open(path) as file:
        done = subprocess.run([sys.executable, "-m", "qbf", "--certificate", path], stdin=file, capture_output=True)
    with pytest.raises(qbf.OptionError, match="would overwrite"):
        qbf.check(path, qbf.solve(path, certificate=True).certificate, dimacs=path)
    assert (done.returncode, path.read_text()) == (2, "p cnf 2 1\n1 2 0\n")
