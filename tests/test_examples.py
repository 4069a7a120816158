import doctest
import itertools
import json
import re
import runpy
from pathlib import Path

import pytest

import qbf

ROOT = Path(__file__).parent.parent


def test_the_readme_formula():
    assert qbf.solve(ROOT / "examples/door.qdimacs").assignment == {1: True, 2: True, 3: False}


def test_blocks_world_prints_a_plan(capsys):
    runpy.run_path(str(ROOT / "examples/blocks_world.py"))
    out = capsys.readouterr().out
    assert "all 13 initial states" in out
    assert "move A from the table to B" in out


@pytest.mark.parametrize("moves", list(itertools.product("123", repeat=3)), ids="".join)
def test_nim_is_won_against_every_play(monkeypatch, capsys, moves):
    typed = iter(["three", *moves])
    monkeypatch.setattr("builtins.input", lambda _: next(typed))
    runpy.run_path(str(ROOT / "examples/nim.py"))
    out = capsys.readouterr().out
    assert "checked: True" in out
    assert out.endswith("\n0 sticks are left. I win.\n")


def test_the_network_survives_and_the_manual_has_its_picture(monkeypatch, capsys, tmp_path):
    monkeypatch.setattr("sys.argv", ["robust_network.py", str(tmp_path / "network.svg")])
    example = runpy.run_path(str(ROOT / "examples/robust_network.py"))
    assert capsys.readouterr().out.startswith("cost 259, optimal: ")
    for size in range(1, 5):
        for half in itertools.combinations(example["TOWNS"], size):
            assert sum((a in half) != (b in half) for a, b in example["chosen"]) >= 3
    assert (tmp_path / "network.svg").read_text() == (ROOT / "docs/images/network.svg").read_text()


def test_the_notebook_runs_and_shows_its_answers():
    shown, names = [], {}
    for cell in json.loads((ROOT / "examples/shop.ipynb").read_text())["cells"]:
        if cell["cell_type"] == "code":
            *statements, last = cell["source"]
            exec("".join(statements), names)
            shown.append(eval(last, names))
    result, best, reply, why, verdict = shown
    assert "winning first move" in result._repr_html_() and f"Objective {best.objective}" in best._repr_html_()
    assert min(reply[names["stock"] + 6 * names["crates"]] - [12, 29]) >= 0 and best.optimal
    assert {"served", "fresh"} <= set(why.rules) and "play 2" in why._repr_html_()
    assert verdict.broken == ["served"] and "demand[0]" in verdict._repr_html_()


PAGES = [page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if ">>>" in page.read_text("utf-8")]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manual(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text("utf-8").replace("```", "")
    test = doctest.DocTestParser().get_doctest(text, {"qbf": qbf}, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed == 0


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("conformant_planning", r"6 steps: (right ){4}left left|6 steps: (left ){4}right right"),
        ("sensing", r"2 weighings, and then the answer"),
        ("board_game", r"Winning openings \(row, column\): \(1, 1\)"),
        ("circuit_synthesis", r"(g\d = nand\(\w+, \w+\)\n?){4}"),
        ("black_boxes", r"With or, no boxes.*\nWith xor, .*checked: True.*(\n  left.*){4}(\n  right.*){2}"),
        (
            "circuit_repair",
            r"No change to c1.*\nNo change to c2.*\nc3 is .*\[a\[2\], b\[2\], c2.i\] is 011 or 101 or 110 or 111\.",
        ),
        ("bit_trick", r"x // 3 == x \* 0xaaab >> 17"),
        ("precondition", r"safe exactly when \(level >= 16\) & \(level <= 30\)\nthat is 15 levels"),
        ("minimal_core", r"\[1, 2, 3\] \[1, 2, -3\] \[-1, -2, 4\] \[-1, -2, -4\]"),
    ],
)
def test_modelling_examples(capsys, name, expected):
    runpy.run_path(str(ROOT / f"examples/{name}.py"))
    assert re.fullmatch(expected, capsys.readouterr().out.strip())
