import gzip
import json

import pytest

import qbf
from reference import random_3sat

GAME = "p cnf 5 4\ne 1 2 3 0\na 4 0\ne 5 0\n1 2 4 0\n2 3 -4 0\n5 -4 0\n-5 4 0\n"
CIRCUIT = "#QCIR-G14\nfree(a, b, idle)\nforall(u)\noutput(g)\nh = and(b, u)\nk = or(a, h, -u)\ng = and(k)\n"


def test_minimize_and_maximize(run, saved):
    game, weights = saved(GAME), saved("c costs\n3 1\n5 2 0\n1 3\n", "costs.txt")
    status, out, err = run("minimize", game, weights)
    assert (status, err) == (10, "")
    assert out.endswith("o 4\ns cnf 1 5 4\nV 1 0\nV -2 0\nV 3 0\nc objective 4\nc optimal\n")
    answer = json.loads(run("maximize", game, weights, "--json")[1])
    assert (answer["objective"], answer["bound"], answer["optimal"], answer["assignment"]["2"]) == (9, 9, True, True)
    assert run("minimize", saved("p cnf 1 2\n1 0\n-1 0\n"), saved("1 1\n", "w")) == (20, "s cnf 0 1 2\n", "")


@pytest.mark.parametrize(
    "content",
    [
        "qbf-objective 1\n4 a\n-1 -b\n3 b\n",
        "# costs\r\n2,a\r\n+2, a\r\n\r\n-1\t-b\r\n3 b".encode("utf-16"),
        gzip.compress(b"\xef\xbb\xbf4 a 0\n-1 -b 0\n3 b 0\n", mtime=0),
    ],
    ids=["versioned", "windows", "gzip"],
)
def test_an_objective_by_name_as_people_save_it(run, saved, content):
    assert "c objective 3\n" in run("minimize", saved(CIRCUIT), saved(content, "costs"))[1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("3 1\n0.5 2\n", "costs:2: expected an integer weight and a literal"),
        ("3 1 2 0\n", "costs:1: expected"),
        ("3 0\n", "costs:1: expected"),
        ("qbf-objective 2\n", "reads objectives of version 1"),
        ("3 77\n", "names 77, which is no variable"),
        ("3 x\n", "names 'x', which is no variable"),
    ],
)
def test_a_bad_objective_is_named(run, saved, content, cause):
    status, out, err = run("minimize", saved(GAME), saved(content, "costs"))
    assert (status, out) == (1, "") and cause in err


@pytest.mark.parametrize(
    ("formula", "weights", "ending"), [(GAME, "3 1\n5 2\n", "qdimacs"), (CIRCUIT, "2 a\n1 b\n", "qcir")]
)
def test_an_optimum_can_be_checked(run, saved, tmp_path, formula, weights, ending):
    game, (move, better, why) = saved(formula), (tmp_path / name for name in ("m.aag", f"b.{ending}", "w.aag"))
    flags = ["--certificate", move, "--better", better, "--optimality", why]
    assert run("minimize", game, saved(weights, "costs"), *flags)[0] == 10
    assert (qbf.check(game, move).value, qbf.check(better, why).value) == (True, False)


def test_count(run, saved):
    assert run("count", saved(GAME)) == (0, "5\n", "")
    assert run("count", saved(CIRCUIT), "--project", "a,b") == (0, "3\n", "")
    many = saved("p cnf 20000 0\ne " + " ".join(map(str, range(1, 20001))) + " 0\n")
    assert int(run("count", many)[1][-10:]) == 2**20000 % 10**9
    assert run("count", saved(GAME), "--project", "4")[::2] == (
        1,
        "qbf: error: variable 4 is not in the outermost block\n",
    )


def test_eliminate(run, saved, tmp_path):
    status, out, _ = run("eliminate", saved(CIRCUIT))
    assert status == 0 and "free(a, b, idle)" in out and "forall" not in out
    assert sorted((move["a"], move["b"]) for move in qbf.solutions(qbf.parse(out), ["a", "b"])) == [
        (0, 1),
        (1, 0),
        (1, 1),
    ]
    assert run("eliminate", saved(GAME.replace("e 1 2 3 0\n", "")), "-q", "-o", tmp_path / "region.qdimacs")[0] == 0
    assert qbf.count(tmp_path / "region.qdimacs", [1, 2, 3]) == 5


def test_a_limit_is_told_by_the_exit_status(run, saved, tmp_path):
    random_3sat(900, 0, ratio=4.4).write(hard := tmp_path / "hard.cnf")
    assert run("count", hard, "--timeout", 0.1) == (4, "", "qbf: counting did not finish (timeout)\n")
    status, out, err = run("minimize", hard, saved("1 1\n", "w"), "--timeout", 0.1, "--certificate", tmp_path / "c.aag")
    assert status == 0 and out.endswith("c unknown: timeout\n") and "written nothing" in err


@pytest.mark.parametrize(
    "content",
    [
        '"3","1"\n"5","2"\n1,"3"\n',
        "3;1\n5;2\n1;3\n",
        "3.0,1.0\n5.00,2\n1,3\n",
        "sep=;\nWeight;Literal;\n3,0;1;\n;;\n5,00; 2;\n1;3;\n",
        '"# costs, in euros",\n"weight","literal"\n3,1,,\n5,2,,\n,,,\n1,3,,\n',
        '#9 1\n#TODO later\n## costs\n"3"\t"1"\n5 "2"\n1 3\n',
    ],
    ids=["quoted", "semicolons", "floats", "decimal commas", "titles", "comments"],
)
def test_an_objective_as_a_spreadsheet_saves_it(run, saved, content):
    assert "c objective 9\n" in run("maximize", saved(GAME), saved(content, "costs"))[1]


@pytest.mark.parametrize(
    "row",
    [
        "#N/A,2",
        '"#N/A","2"',
        "#N/A 2",
        "#DIV/0!;2",
        "#NAME?\t2",
        "#NV;2",
        "####,2",
        "c,2",
        ",2",
        "3,",
        "1.000;2",
        '"1,000",2',
        "1E+06,2",
        "2,5;2",
        '"3,2',
    ],
)
def test_a_row_without_a_certain_weight_is_refused(run, saved, row):
    status, out, err = run("minimize", saved(GAME), saved(f"3,1\n{row}\n", "costs"))
    assert (status, out, "costs:2: " in err) == (1, "", True)
