import csv
import json
import os
import re
import resource
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import qbf
from qbf._distributed import batch
from reference import pigeonhole

TRUE, FALSE = "p cnf 2 2\n1 0\n-2 0\n", "p cnf 1 2\n1 0\n-1 0\n"
ODD_NAMES = ["=1+1", "'quoted", '-a,"b"\nc', "é\rü;'=1"]


def run(*arguments, **settings):
    command = [sys.executable, "-m", "qbf", "batch", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, **settings)


def test_each_file_gets_its_row_in_order(saved, tmp_path):
    pigeonhole(20).write(tmp_path / "hard")
    files = [tmp_path / "hard", saved(TRUE, "a"), saved("p cnf 1 1\nx 0\n", "b"), saved(FALSE, "c"), "missing"]
    seen = []
    rows = qbf.solve_many(files, timeout=1, workers=2, certificate=True, progress=seen.append)
    assert [row.file for row in rows] == list(map(str, files))
    assert [row.reason or row.value for row in rows] == ["timeout", True, "error", False, "error"]
    assert rows[1].assignment == {1: True, 2: False}
    assert qbf.check(files[1], rows[1].certificate)
    assert "expected an integer" in rows[2].error
    assert len(seen) == 5


def test_a_dead_worker_costs_one_row(saved, monkeypatch, tmp_path):
    (tmp_path / "mortal.py").write_text(
        "import os, qbf\ndef solve_file(name, *rest):\n"
        "    return os.kill(os.getpid(), 9) if name.endswith(b'b') else qbf.Row(os.fsdecode(name), True)\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(batch, "solve_file", __import__("mortal").solve_file)
    rows = qbf.solve_many([saved(TRUE, name) for name in "abcd"], workers=1)
    assert [row.value for row in rows] == [True, None, True, True]
    assert "signal 9" in rows[1].error


@pytest.mark.parametrize("name", ["out.csv", "out.jsonl"])
def test_a_batch_resumes_from_a_file_cut_at_any_byte(saved, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    for file in ODD_NAMES:
        saved(TRUE, file)
    with ThreadPoolExecutor(1) as executor:
        qbf.solve_many(ODD_NAMES, output=name, executor=executor)
        whole = (tmp_path / name).read_bytes()
        for size in range(len(whole) + 1):
            saved(whole[:size], name)
            qbf.solve_many(ODD_NAMES, output=name, executor=executor)
            text = (tmp_path / name).read_bytes()
            assert text.count(b"horn") == 4
            assert text.startswith(whole[: whole.rfind(b",\n", 0, size) + 1])
        for file in ODD_NAMES:
            os.remove(file)
        rows = qbf.solve_many(ODD_NAMES, output=name, executor=executor)
    assert [(row.file, row.value) for row in rows] == [(file, True) for file in ODD_NAMES]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("out.csv", "file,value,reason,engine,seconds,error\n'=a,true,,horn,0.250,\n"),
        ("out.csv", "\ufefffile,value,reason,engine,seconds,error\r\n'=a,TRUE,,horn,0.25,\r\n"),
        (
            "out.jsonl",
            '{"file": "=a", "value": true, "reason": null, "engine": "horn", "seconds": 0.25, "error": null, '
            '"assignment": null}\n',
        ),
    ],
)
def test_stored_rows_are_read_back(saved, name, content):
    assert qbf.solve_many(["=a"], output=saved(content, name)) == [qbf.Row("=a", True, None, "horn", 0.25)]


@pytest.mark.parametrize("name", ["notes.csv", "notes.jsonl"])
@pytest.mark.parametrize("content", ["my notes", "a,b\n1,2\n", '{"a": 1}\n', "[1]\n"])
def test_another_file_is_left_alone(saved, name, content):
    with pytest.raises(qbf.ParseError, match="left alone"):
        qbf.solve_many([saved(TRUE)], output=(path := saved(content, name)))
    assert path.read_text() == content


def test_bad_arguments_are_named():
    for paths, settings in [("a.cnf", {}), ([3], {}), ([], {"workers": 0}), ([], {"progress": 1}), ([], {"speed": 1})]:
        with pytest.raises(qbf.OptionError, match=next(iter(settings), "paths")):
            qbf.solve_many(paths, **settings)


def test_the_command_walks_folders_and_keeps_formulas_as_text(saved, tmp_path):
    saved(TRUE, "=SUM(A1)")
    saved("not a formula", ".hidden")
    done = run("=SUM(A1)", cwd=tmp_path)
    assert [row[:2] for row in csv.reader(done.stdout.splitlines())] == [["file", "value"], ["'=SUM(A1)", "true"]]
    for _ in range(2):
        done = run(tmp_path, "-o", tmp_path / "out.jsonl")
        assert (done.returncode, done.stderr) == (0, "qbf: 1 true\n")
    assert json.loads((tmp_path / "out.jsonl").read_text())["assignment"] == {"1": True, "2": False}
    assert run(tmp_path / "missing", "--json").returncode == 1


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_batch_keeps_its_rows(saved, tmp_path, number):
    pigeonhole(20).write(tmp_path / "hard")
    command = [sys.executable, "-m", "qbf", "batch", "--json", "--workers", "1", saved(TRUE), tmp_path / "hard"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        assert json.loads(process.stdout.readline())["value"] is True
        process.send_signal(number)
        assert process.communicate() == (b"", b"")
    assert process.returncode == 130


def test_a_full_disk_leaves_only_whole_rows(saved, tmp_path):
    files, output = [saved(TRUE, f"{at}.cnf") for at in range(9)], tmp_path / "out.csv"
    done = run(*files, "-o", output, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (400, 400)))
    assert (done.returncode, done.stderr) == (1, f"qbf: error: {output}: File too large\n")
    assert output.read_text().endswith(",\n")


@pytest.fixture
def solved(monkeypatch):
    """Runs a batch in a folder, and gives the values and the files that had to be solved."""

    def call(folder, files, output):
        monkeypatch.chdir(folder)
        names, solve_file = [], batch.solve_file
        with monkeypatch.context() as patch, ThreadPoolExecutor(1) as executor:
            patch.setattr(batch, "solve_file", lambda name, *rest: names.append(name) or solve_file(name, *rest))
            rows = qbf.solve_many(files, output=output, executor=executor)
        assert [row.file for row in rows] == files
        return [row.value for row in rows], len(names)

    return call


@pytest.mark.parametrize("has_origins", [True, False])
@pytest.mark.parametrize("output", ["../r.csv", "../r.jsonl"])
def test_a_name_in_another_folder_is_another_file(saved, tmp_path, solved, monkeypatch, output, has_origins):
    if not has_origins:
        monkeypatch.setattr("qbf._distributed.origins.Origins.note", lambda *_: False)
    for folder, text in (("a", TRUE), ("b", FALSE)):
        (tmp_path / folder).mkdir()
        saved(text, f"{folder}/f.q")
    outcomes = [solved(tmp_path / folder, ["f.q"], output) for folder in "abab"]
    assert outcomes == [([True], 1), ([False], 1), ([True], 0), ([False], 0)]


def test_a_file_that_has_changed_is_solved_again_and_one_that_has_moved_is_not(saved, tmp_path, solved):
    (tmp_path / "a").mkdir()
    assert solved(tmp_path / "a", ["f.q"], "r.csv") == ([None], 0)
    for text, value in ((TRUE, True), (FALSE, False)):
        saved(text, "a/f.q")
        assert solved(tmp_path / "a", ["f.q"], "r.csv") == ([value], 1)
    assert solved((tmp_path / "a").rename(tmp_path / "b"), ["f.q", "./f.q"], "r.csv") == ([False, False], 1)


def test_resuming_tries_a_file_again_whose_worker_failed(saved, tmp_path, solved):
    saved(TRUE, "f.q")
    saved("file,value,reason,engine,seconds,error\nf.q,unknown,error,,0.000,the worker failed: killed\n", "r.csv")
    assert [solved(tmp_path, ["f.q"], "r.csv") for _ in range(2)] == [([True], 1), ([True], 0)]


@pytest.mark.parametrize("name", ["/dev/stdin", "-"])
def test_standard_input_is_a_file_like_any_other(tmp_path, saved, name):
    for text, word in ((TRUE, "true"), (FALSE, "false")):
        assert run(name, "-o", tmp_path / "r.csv", input=text).stderr == f"qbf: 1 {word}\n"
    with open(saved(TRUE)) as file:
        assert run(name, stdin=file).stderr == "qbf: 1 true\n"


def test_a_silent_pipe_costs_one_row(tmp_path, saved):
    os.mkfifo(tmp_path / "fifo")
    rows = qbf.solve_many([tmp_path / "fifo", saved(TRUE)], timeout=1)
    assert [row.reason or row.value for row in rows] == ["timeout", True]


@pytest.mark.parametrize("name", ["a;=1+1", "a\t@x", "a; +1", 'a;"-1', "a\n=1", " =1", "a;'=1", "a;'b"])
def test_no_cell_is_a_formula_wherever_a_spreadsheet_splits(tmp_path, solved, name):
    (tmp_path / name).write_text("p cnf 1 1\n;=x 0\n")
    assert [solved(tmp_path, [name], "r.csv")[1] for _ in range(2)] == [1, 0]
    cells = re.split("[,;\t\n]", (tmp_path / "r.csv").read_text())
    assert not [cell for cell in cells if cell.lstrip('" ').startswith(tuple("=+-@"))]


def test_a_batch_refuses_a_file_that_has_lost_a_clause_and_reports_doubts(saved):
    cut, doubtful = saved(TRUE.replace("2 2", "2 3"), "cut"), saved(TRUE.replace("2 2", "1 2"), "doubtful")
    with pytest.warns(qbf.InputWarning, match="doubtful:1: the header declares 1 variables") as caught:
        rows = qbf.solve_many([cut, doubtful], workers=1)
    assert (rows[0].reason, rows[1].value, rows[1].warnings) == ("error", True, (str(caught[0].message),))
    done = run(cut, "--ignore-header")
    assert (done.returncode, "cut,true" in done.stdout, "warning: " in done.stderr) == (0, True, True)
    assert run(doubtful, "--quiet").stderr == ""


@pytest.mark.parametrize("line", [1, 2, 3])
def test_a_stray_quote_deletes_no_row(saved, tmp_path, solved, line):
    files = [saved(TRUE, name).name for name in "abc"]
    solved(tmp_path, files, "r.csv")
    lines = (tmp_path / "r.csv").read_text().splitlines(keepends=True)
    for column in range(len(lines[line])):
        text = "".join([*lines[:line], f'{lines[line][:column]}"{lines[line][column:]}', *lines[line + 1 :]])
        saved(text, "r.csv")
        try:
            assert solved(tmp_path, files, "r.csv")[0] == [True] * 3
        except qbf.ParseError as error:
            assert (error.line, "left alone" in error.message) == (line + 1, True)
        assert (tmp_path / "r.csv").read_text().startswith(text)


@pytest.mark.parametrize("name", ["r.csv", "r.jsonl"])
def test_a_last_row_without_its_line_break_stays(saved, tmp_path, solved, name):
    solved(tmp_path, [saved(TRUE, "a").name], name)
    text = (tmp_path / name).read_text()
    saved(text.rstrip("\n"), name)
    assert solved(tmp_path, [saved(FALSE, "b").name], name) == ([False], 1)
    assert (tmp_path / name).read_text().startswith(text)
    assert solved(tmp_path, ["a", "b"], name) == ([True, False], 0)


@pytest.mark.parametrize("name", ["r.csv", "r.jsonl"])
def test_a_row_without_an_answer_is_solved_again_under_other_options(saved, tmp_path, name):
    def resumed(**options):
        rows = qbf.solve_many(files, output=tmp_path / name, workers=1, **options)
        return [row.reason or row.value for row in rows], len((tmp_path / name).read_text().splitlines()) - (
            name == "r.csv"
        )

    files = [saved(TRUE, "a"), saved("p cnf 3 2\n1 2 3 0\n-1 -2 -3 0\n", "b")]
    assert resumed(timeout=0) == resumed(timeout=0) == (["timeout", "timeout"], 2)
    assert resumed(engine="krom") == ([True, "error"], 4)
    assert resumed(timeout=60) == resumed(timeout=0) == ([True, True], 5)


def test_the_memory_of_a_workers_other_threads_costs_no_row(saved, tmp_path):
    def grow():
        while not done.wait(0.02) and len(held) < 40:
            held.append(b"x" * 2**23)

    pigeonhole(20).write(tmp_path / "hard")
    held, done = [], threading.Event()
    with ThreadPoolExecutor(2) as executor:
        executor.submit(grow)
        (row,) = qbf.solve_many([tmp_path / "hard"], executor=executor, engine="lookahead", timeout=1, memory_mb=50)
        done.set()
    assert row.reason == "timeout"
