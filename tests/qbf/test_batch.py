import csv
import json
import os
import resource
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import qbf
from qbf._distributed import batch
from reference import pigeonhole

TRUE, FALSE = "p cnf 2 2\n1 0\n-2 0\n", "p cnf 1 2\n1 0\n-1 0\n"
ODD_NAMES = ["=1+1", "'quoted", '-a,"b"\nc', "é\rü"]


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
