"""`progress=True` on a terminal, in a notebook, and into a pipe."""

import importlib
import os
import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest

import qbf
from qbf._display.progress import Reporting
from strategies import COPY


@pytest.fixture
def terminal(monkeypatch, capsys):
    """Makes standard error a terminal, and gives what reads it."""

    def open_terminal():
        monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
        return capsys

    return open_terminal


@pytest.fixture
def notebook(monkeypatch, capsys):
    """A kernel without widgets, whose standard error is no terminal. It gives the bar's drawings so far."""
    importlib.import_module("qbf._display.bars")
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=object())))
    return lambda: [line.strip() for line in capsys.readouterr().err.split("\r")[1:]]


def test_a_terminal_shows_a_bar(terminal):
    screen = terminal()
    assert qbf.solve(COPY, progress=True).value is True
    out, err = screen.readouterr()
    assert out == ""
    assert "solving" in err and "ended after" in err and err.endswith("\n")
    assert not [thread for thread in threading.enumerate() if "tqdm" in type(thread).__module__]


def test_a_terminal_that_does_not_know_its_size_shows_it_too():
    screen, terminal = os.openpty()
    subprocess.run([sys.executable, "-c", "import qbf; qbf.solve([[1]], progress=True)"], stderr=terminal, check=True)
    os.close(terminal)
    with open(screen, "rb", buffering=0) as drawn:
        assert b"solving" in drawn.read(4096)


def test_an_error_stops_the_bar(terminal, tmp_path):
    screen = terminal()
    with pytest.raises(FileNotFoundError):
        qbf.solve(tmp_path / "missing", progress=True)
    assert "stopped after" in screen.readouterr().err


@pytest.mark.parametrize("progress", [None, False])
def test_no_bar_unless_asked_for(terminal, progress):
    screen = terminal()
    qbf.solve(COPY, progress=progress)
    assert screen.readouterr() == ("", "")


def test_nothing_is_drawn_into_a_pipe_or_loaded_for_it(monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    script = "import qbf, sys; print(qbf.solve([[1]], progress=True).value, {'tqdm', 'IPython'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("True set()\n", "")


def test_a_notebook_shows_the_share_of_the_time_limit(notebook):
    with Reporting(True, "checking", 10) as report:
        report(qbf.Progress(4, "<engine>", 3_000_000))
    _, working, ended = notebook()
    assert working.count("█") == 4 and "4 of 10 s, 3 M ticks, <engine>" in working
    assert ended.count("█") == 10 and "ended after" in ended


@pytest.mark.parametrize("timeout", [None, float("inf")])
def test_without_a_limit_the_bar_has_no_share(notebook, timeout):
    qbf.solve(COPY, timeout=timeout, progress=True)
    assert notebook()[0] == "solving"


def test_a_bar_that_was_not_asked_for_comes_late_and_goes(notebook):
    with Reporting(True, "solving", delay=1) as report:
        report(qbf.Progress(0.5, "bdd", 1))
        assert not notebook()
        report(qbf.Progress(1.5, "bdd", 1))
        assert "bdd" in notebook()[-1]
    assert notebook() == ["", ""]


def test_many_files_are_counted_once_each(notebook, saved):
    files = [saved("p cnf 1 1\n1 0\n", name) for name in "aba"]
    assert len(qbf.solve_many(files, workers=1, progress=True)) == 3
    first, *_, last = notebook()
    assert "0/2" in first and "2/2" in last


def test_other_values_are_refused():
    with pytest.raises(qbf.OptionError, match="callable, or True"):
        qbf.solve(COPY, progress="bar")
