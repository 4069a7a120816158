"""`progress=True` on a terminal, in a notebook, and into a pipe."""

import subprocess
import sys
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
        monkeypatch.setenv("TERM", "xterm")
        return capsys

    return open_terminal


@pytest.fixture
def notebook(monkeypatch):
    """The HTML that is sent to the one output of a cell."""
    drawn = []

    def draw(content, raw):
        drawn.append(content["text/html"])

    def display(content, raw, display_id):
        assert not drawn
        draw(content, raw)
        return SimpleNamespace(update=draw)

    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=object())))
    monkeypatch.setitem(sys.modules, "IPython.display", SimpleNamespace(display=display))
    monkeypatch.setattr("qbf._display.bars.REDRAW_SECONDS", 0)
    return drawn


def test_a_terminal_shows_a_bar_and_gets_its_cursor_back(terminal):
    screen = terminal()
    assert qbf.solve(COPY, progress=True).value is True
    out, err = screen.readouterr()
    assert out == ""
    assert "solving" in err and "ended after" in err
    assert err.count("\x1b[?25l") == err.count("\x1b[?25h") == 1


def test_an_error_stops_the_bar(terminal, tmp_path):
    screen = terminal()
    with pytest.raises(FileNotFoundError):
        qbf.solve(tmp_path / "missing", progress=True)
    err = screen.readouterr().err
    assert "stopped after" in err and "\x1b[?25h" in err


@pytest.mark.parametrize("progress", [None, False])
def test_no_bar_unless_asked_for(terminal, progress):
    screen = terminal()
    qbf.solve(COPY, progress=progress)
    assert screen.readouterr() == ("", "")


def test_nothing_is_drawn_into_a_pipe_or_loaded_for_it(monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    script = "import qbf, sys; print(qbf.solve([[1]], progress=True).value, {'rich', 'IPython'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("True set()\n", "")


def test_a_notebook_shows_the_share_of_the_time_limit(notebook):
    with Reporting(True, "checking", 10) as report:
        report(qbf.Progress(4, "<engine>", 3_000_000))
    assert 'value="0.400"' in notebook[1] and "4 of 10 s, 3 M ticks, &lt;engine&gt;" in notebook[1]
    assert 'value="1.000"' in notebook[2] and "ended after" in notebook[2]


@pytest.mark.parametrize("timeout", [None, float("inf")])
def test_without_a_limit_the_bar_has_no_share(notebook, timeout):
    qbf.solve(COPY, timeout=timeout, progress=True)
    assert "<progress style" in notebook[0]


def test_a_bar_that_was_not_asked_for_comes_late_and_goes(notebook):
    with Reporting(True, "solving", delay=1) as report:
        report(qbf.Progress(0.5, "bdd", 1))
        assert not notebook
        report(qbf.Progress(1.5, "bdd", 1))
    assert [bool(html) for html in notebook] == [True, False]


def test_many_files_are_counted_once_each(notebook, saved):
    files = [saved("p cnf 1 1\n1 0\n", name) for name in "aba"]
    assert len(qbf.solve_many(files, workers=1, progress=True)) == 3
    assert [f"{done} of 2" in html for done, html in zip((0, 1, 2, 2), notebook, strict=True)] == [True] * 4


def test_other_values_are_refused():
    with pytest.raises(qbf.OptionError, match="callable, or True"):
        qbf.solve(COPY, progress="bar")
