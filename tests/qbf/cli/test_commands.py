import json
import os
import resource
import signal
import subprocess
import sys

import pytest

import qbf
from reference import random_3sat

TRUE = "p cnf 3 2\ne 1 0\na 2 0\ne 3 0\n1 2 0\n-2 3 0\n"
FALSE = "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n1 -2 0\n"
VALID = "s valid\nc SAT solver: cadical\nc proved: the formula is {}\n"
COMMAND = [sys.executable, "-m", "qbf"]


def test_true_formula_prints_its_plan(run, saved):
    assert run(saved(TRUE)) == run("solve", "--qdo", saved(TRUE)) == (10, "s cnf 1 3 2\nV 1 0\n", "")


def test_false_formula_prints_its_counterexample(run, saved):
    assert run(saved(FALSE)) == (20, "s cnf 0 2 2\nV -1 0\n", "")


def test_timeout_is_unknown(run, tmp_path):
    random_3sat(900, 0, ratio=4.4).write(tmp_path / "hard")
    status, out, _ = run("--timeout", "0.2", tmp_path / "hard")
    assert (status, out[:8]) == (0, "s cnf -1")
    assert "timeout" in out


def test_stats_are_comment_lines(run, saved):
    _, out, _ = run("--stats", "--engine", "lookahead", "--no-inversion", "--branching", "z", saved(TRUE))
    assert {line[0] for line in out.splitlines()} == set("sVc")
    assert "c nodes 1" in out


def test_json(run, saved):
    answer = json.loads(run("--json", saved(TRUE))[1])
    assert (answer["value"], answer["assignment"], answer["clauses"]) == (True, {"1": True}, 2)


def test_warnings_go_to_standard_error_unless_quiet_or_strict(run, saved):
    path = saved(TRUE.replace("3 2", "3 1"))
    status, _, err = run(path)
    assert (status, err) == (10, f"qbf: warning: {path}:1: the header declares 1 clauses, but the file has 2\n")
    assert run("--quiet", path)[2] == ""
    assert run("--strict", path)[:2] == (1, "")


def test_bad_input_is_one_line(run, saved, tmp_path):
    path = saved("p cnf 1 1\nx 0\n")
    assert run(path) == (1, "", f"qbf: error: {path}:2:1: expected an integer, found 'x'\n")
    assert run(tmp_path / "none") == (1, "", f"qbf: error: {tmp_path / 'none'}: No such file or directory\n")
    assert run(tmp_path)[0] == 1


@pytest.mark.parametrize("flags", [["--engine", "best"], ["--timeout", "soon"], ["--threads", "0"], ["--fast"]])
def test_bad_usage(run, saved, flags):
    assert run(*flags, saved(TRUE))[:2] == (2, "")


def test_version(run):
    assert run("--version")[:2] == (0, f"qbf {qbf.__version__}\n")


def test_info(run, saved):
    facts = json.loads(run("info", "--json", saved(TRUE))[1])
    assert (facts["prefix"], facts["universal"], facts["literals"]) == ("e1 a1 e1", 1, 4)


def test_reads_standard_input():
    done = subprocess.run(COMMAND, input=FALSE, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (20, "s cnf 0 2 2\nV -1 0\n", "")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_gives_an_unknown_result(tmp_path, number):
    random_3sat(900, 0, ratio=4.4).write(tmp_path / "hard")
    (tmp_path / "hard").write_text((tmp_path / "hard").read_text().split("\n", 1)[1])
    with subprocess.Popen([*COMMAND, tmp_path / "hard"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert b"warning" in process.stderr.readline()  # the missing header shows that it has started
        process.send_signal(number)
        out, err = process.communicate()
    assert (process.returncode, out[:8], err) == (0, b"s cnf -1", b"")


def test_info_names_the_class(run, saved):
    def class_of(text):
        return json.loads(run("info", "--json", saved(text))[1])["class"]

    assert class_of("p cnf 3 2\n1 2 3 0\n-1 -2 -3 0\n") == "SAT"
    assert class_of(TRUE) == "QHORN, after flipping variables, Krom"
    assert class_of("p cnf 4 1\na 1 2 0\nd 3 1 0\nd 4 2 0\n-1 -3 4 0\n") == "DQHORN"


def test_a_certificate_is_written_and_checked(run, saved, tmp_path):
    assert run("--certificate", tmp_path / "s.aig", saved(TRUE))[0] == 10
    assert run("check", saved(TRUE), tmp_path / "s.aig")[:2] == (0, VALID.format("true"))
    status, out, _ = run("check", saved(TRUE.replace("1 2 0", "-1 2 0")), tmp_path / "s.aig")
    assert (status, out.splitlines()[0], out.splitlines()[2]) == (3, "s invalid", "V -2 0")
    assert run("check", saved(TRUE), saved("aag 1", "cut.aag"))[0] == 1


def test_generate_expand_and_preprocess_write_formulas(run, tmp_path):
    made, out = tmp_path / "made", tmp_path / "out"
    assert run("generate", "model-a", "--blocks", "3,2,4", "--clauses", 12, "--seed", 2, "-o", made)[0] == 0
    assert qbf.read(made) == qbf.generate.model_a([3, 2, 4], 12, seed=2)
    assert run("expand", made, "--universals", 4, "-o", out)[0] == 0
    assert qbf.read(out) == qbf.expand(made, [4])
    assert " under -4\n" in out.read_text()
    assert run("preprocess", made, "-o", out)[0] == 0
    assert qbf.solve(out).value == qbf.solve(made).value
    status, _, err = run("expand", made, "--max-literals", 5, "-o", out)
    assert (status, "limit of 5 literals" in err) == (1, True)


def test_the_memory_limit_gives_an_unknown_result(tmp_path):
    random_3sat(300, 0).write(tmp_path / "wide")
    command = [*COMMAND, "--engine", "bdd", "--memory", "22", "--json", tmp_path / "wide"]
    assert json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["reason"] == "memory"


def test_a_terminal_shows_progress(monkeypatch, run, tmp_path):
    monkeypatch.setattr("qbf._cli.common.QUIET_SECONDS", 0.01)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    random_3sat(900, 0, ratio=4.4).write(tmp_path / "hard")
    _, out, err = run("--timeout", 1, tmp_path / "hard")
    assert "M ticks" in err
    assert "ticks" not in out


def test_a_dqbf_is_certified_and_checked_under_its_own_sets(run, saved, tmp_path):
    text, strategy = "p cnf 4 3\na 1 2 0\nd 3 {} 0\nd 4 2 0\n3 -1 0\n-3 1 0\n3 4 2 0\n", tmp_path / "strategy.aag"
    assert run(saved(text.format(1)), "--certificate", strategy)[0] == 10
    assert run("check", saved(text.format(1)), strategy)[0] == 0
    status, out, _ = run("check", saved(text.format(2)), strategy)
    assert (status, "may not depend" in out) == (3, True)
    status, _, err = run(saved(text.format(2)), "--certificate", tmp_path / "none.aag")
    assert (status, "no Herbrand functions" in err, (tmp_path / "none.aag").exists()) == (20, True, False)


def test_a_valid_verdict_says_what_was_proved(run, saved, tmp_path):
    run("--certificate", tmp_path / "s.aag", saved(FALSE))
    assert run("check", saved(FALSE), tmp_path / "s.aag")[:2] == (0, VALID.format("false"))


def test_the_question_replaces_an_old_one_when_the_structure_is_wrong(run, saved, tmp_path):
    run("--certificate", tmp_path / "s.aag", saved(FALSE))
    question = saved("p cnf 1 2\n1 0\n-1 0\n", "question.cnf")
    assert run("check", saved(TRUE), tmp_path / "s.aag", "--dimacs", question)[0] == 3
    assert qbf.solve(question).value is True


def test_a_dash_is_a_standard_stream_everywhere(run, saved, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    answer, _, strategy = run(saved(TRUE), "--certificate", "-")[1].partition("aag")
    assert answer == "s cnf 1 3 2\nV 1 0\n"
    command = [*COMMAND, "check", saved(TRUE), "-", "--dimacs", "-"]
    question = subprocess.run(command, input="aag" + strategy, capture_output=True, text=True, check=True).stdout
    assert "\nc s valid\n" in question
    assert qbf.solve(qbf.parse(question, strict=True)).value is False
    assert run("convert", saved(TRUE), "-")[1] == TRUE
    assert [path.name for path in tmp_path.iterdir()] == ["formula.qdimacs"]


def test_a_certificate_that_is_not_renewed_is_pointed_out(run, saved):
    old = saved("old", "s.aag")
    assert f"{old} still holds what it held" in run("--timeout", 0, "--certificate", old, saved(TRUE))[2]


@pytest.mark.parametrize("name", [None, "/dev/stdin", "fifo"])
def test_the_time_limit_holds_while_a_pipe_is_silent(tmp_path, name):
    os.mkfifo(tmp_path / "fifo")
    command = [*COMMAND, "--timeout", "0.2", *filter(None, [name])]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=tmp_path) as process:
        process.stdin.write(b"p cnf 1 1\n")
        process.stdin.flush()
        assert process.stdout.read() == b"s cnf -1 0 0\nc unknown: timeout\n"


def test_a_limit_on_processor_time_gives_an_unknown_result(tmp_path):
    random_3sat(900, 0, ratio=4.4).write(tmp_path / "hard")
    done = subprocess.run(
        [*COMMAND, tmp_path / "hard"],
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (2, 60)),
    )
    assert (done.returncode, done.stdout) == (0, b"s cnf -1 900 3960\nc unknown: timeout\n")


def test_a_name_that_the_locale_lacks_does_not_cost_the_answer(saved):
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*COMMAND, saved("exists(é)\noutput(é)\n")], capture_output=True, env=environment)
    assert (done.returncode, done.stdout.splitlines()[1]) == (10, rb"V \xe9 0")


@pytest.mark.parametrize("text", ["p cnf 2 1\ne 1 0\na 2 0\n1 2 0\n", "p cnf 1 5\n1 0\n-1 0\n", "p cnf x\n"])
def test_a_file_alone_is_solved_as_with_a_parser(run, saved, text):
    path = saved(text)
    assert run(path) == run("solve", path)


BLIND = "p cnf 3 2\na 1 2 0\nd 3 1 0\n2 -3 0\n-2 3 0\n"
ROUNDABOUT = "aag 4 2 0 1 2\n2\n4\n9\n6 2 4\n8 7 3\ni0 1\ni1 2\no0 3\nc\nSkolem\n"


def test_a_false_dqbf_gets_a_proof_that_check_takes(run, saved, tmp_path):
    assert run("--proof", tmp_path / "why", saved(BLIND))[::2] == (20, "")
    assert run("check", saved(BLIND), tmp_path / "why") == (0, VALID.format("false"), "")


def test_the_wrong_flag_for_the_answer_writes_nothing_and_says_so(run, saved, tmp_path):
    assert (
        "which --proof OUT writes: no certificate was written" in run("--certificate", tmp_path / "a", saved(BLIND))[2]
    )
    assert "only a false DQBF has a proof: no proof was written" in run("--proof", tmp_path / "a", saved(TRUE))[2]
    assert not (tmp_path / "a").exists()


def test_shrink_writes_a_smaller_strategy(run, saved, tmp_path):
    formula, given = saved("p cnf 3 2\na 1 2 0\ne 3 0\n1 -3 0\n-1 3 0\n"), saved(ROUNDABOUT, "given.aag")
    assert run("shrink", formula, given, "-o", tmp_path / "small.aig") == (0, "", "qbf: 2 gates have become 0\n")
    assert run("check", formula, tmp_path / "small.aig")[0] == 0
    assert "module" in run("shrink", formula, given, "--format", "verilog", "--quiet")[1]
    status, _, complaint = run("shrink", saved(FALSE), given)
    assert status == 1 and "for another formula" in complaint
