import io
import itertools
import pickle
import random

import numpy as np
import pytest
from pysat.solvers import Minisat22

import qbf
from circuits import random_circuit
from dependent import mixed_dqbf, safety_game
from reference import evaluate, evaluate_dqbf, mixed_formula, seeds, valuations

PEEK = qbf.parse("p cnf 3 2\na 1 2 0\nd 3 1 0\n2 -3 0\n-2 3 0\n")
FULL = qbf.Proof([], [""])
TEXT = "qbf-proof 1\nu 1 2\nr 00\nr 01\nend\n"


def universals_of(formula):
    return [variable for kind, block in formula.prefix if kind == "a" for variable in block]


def holds_by_definition(formula, proof):
    rows = list(proof.valuations())
    covered = [x for x in valuations(universals_of(formula)) if any(row.items() <= x.items() for row in rows)]
    return not evaluate_dqbf(formula, {}, only=covered)


def test_a_random_proof_passes_exactly_when_its_expansion_is_unsatisfiable():
    outcomes = []
    for seed in seeds(400):
        rng, solver = random.Random(seed), "own" if seed % 4 else "cadical"
        formula = (mixed_dqbf, mixed_dqbf, safety_game, mixed_formula, mixed_dqbf)[seed % 5](seed)
        if len(universals_of(formula)) > 7:
            continue
        listed = [universal for universal in universals_of(formula) if rng.random() < 0.9]
        rng.shuffle(listed)
        letters = rng.choice(("01", "01-", "01----"))
        proof = qbf.Proof(listed, ["".join(rng.choices(letters, k=len(listed))) for _ in range(rng.randrange(7))])
        verdict = qbf.check(formula, proof, solver=solver)
        assert verdict.valid is holds_by_definition(formula, proof)
        assert verdict.value is (False if verdict else None)
        assert qbf.check(formula, FULL, solver=solver).valid is not evaluate(formula)
        outcomes.append(verdict.valid)
    assert min(outcomes.count(True), outcomes.count(False)) > 40


def test_the_full_expansion_of_an_expression_decides_it():
    for seed in seeds(150):
        expression, value_of = random_circuit(seed, most_variables=9)
        assert qbf.check(expression, FULL).valid is not value_of()


def test_a_conjunct_is_expanded_only_for_what_matters_to_it():
    formula = qbf.Formula([("a", range(1, 101))])
    for at in range(1, 101):
        formula.exists(100 + at, depends_on=[at])
    for at in range(1, 100):
        formula.exists(200 + at)
        formula.add_clauses([[200 + at, 100 + at], [200 + at, -101 - at], [-200 - at, -100 - at, 101 + at], [200 + at]])
    formula.add_clause([*range(1, 100), 101])
    assert not qbf.check(formula, FULL)
    formula.add_clause([100, -200])
    assert qbf.check(formula, FULL)


@pytest.mark.parametrize("read", [1, 15, 16, 17, 32, 33, 49])
def test_copies_are_told_apart_by_each_universal_of_a_long_dependency_set(read):
    formula = qbf.Formula([("a", range(1, 51)), ("e", [51])], [[50, -51], [-50, 51]], {51: range(1, read + 1)})
    for changed in range(49):
        rows = ["0" * 50, "0" * changed + "1" + "0" * (48 - changed) + "1"]
        assert qbf.check(formula, qbf.Proof(range(1, 51), rows), solver="own").valid is (changed >= read)


def test_a_row_that_stands_for_too_many_instances_is_an_error():
    formula = qbf.Formula([("a", range(1, 41)), ("e", [41, 42])], [[41, 42], [41, -42], [-41, 42], [-41, -42, 1]])
    assert qbf.check(formula, qbf.Proof(range(1, 41), ["0" * 40]))
    formula = qbf.Formula(formula.prefix, [[41, 42, 1], [-41, -42], [41, -42, 2], [-41, 42, 3]])
    with pytest.raises(qbf.LimitError, match="universals open"):
        qbf.check(formula, FULL)


def test_a_proof_speaks_in_the_users_names(tmp_path):
    formula = qbf.parse("forall(u, vé)\ndepend(y, u)\noutput(g)\ng = xor(y, vé)\n")
    qbf.Proof(qbf.variables("vé u"), [[0, 1], [1, 1]]).write(tmp_path / "why.txt.gz")
    assert qbf.check(formula, tmp_path / "why.txt.gz").value is False
    assert "have an answer" in qbf.check(formula, qbf.Proof(["u", "vé"], ["00", "11"])).reason
    for name in ("y", "g", "w", 1):
        assert (
            qbf.check(formula, qbf.Proof([name], ["-"])).reason == f"variable {name} is not a universal of the formula"
        )


@pytest.mark.parametrize(("listed", "rows"), [([1, 2], ["0-"]), ([1, 2], ["00", "11"]), ([3], ["-"]), ([], [])])
def test_the_question_is_unsatisfiable_exactly_when_the_proof_holds(tmp_path, listed, rows):
    verdict = qbf.check(PEEK, qbf.Proof(listed, rows), dimacs=tmp_path / "question.cnf")
    with Minisat22(bootstrap_with=qbf.read(tmp_path / "question.cnf").clauses) as solver:
        assert solver.solve() is not verdict.valid
    assert verdict.valid is (rows == ["0-"])


def test_rows_come_in_many_shapes():
    rows = ["01", b"01", b"\0\1", [False, True], (0, 1), np.array([False, True]), np.array([0, 1]), {2: True, 1: 0}]
    assert set(qbf.Proof(np.array([1, 2]), rows).rows) == {"01"}
    partial = qbf.Proof([1, 2], ["-1", [None, True], {2: True}])
    assert (set(partial.rows), next(partial.valuations())) == ({"-1"}, {2: True})
    assert repr(partial) == "<qbf.Proof: 2 universals, 3 rows>"


@pytest.mark.parametrize(
    ("universals", "rows", "message"),
    [
        ([1, 1], [], "listed twice"),
        ([1.5], [], "neither a number"),
        ([True], [], "neither a number"),
        (1, [], "must be iterable"),
        ([1], "01", "a list such as"),
        ([1], [1], "must be iterable"),
        ([1], ["01"], "2 values for 1"),
        ([1], ["é"], "holds only"),
        ([1], [[48]], "holds only"),
        ([1], [[-1]], "holds only"),
        ([1], [{2: True}], "not among"),
    ],
)
def test_a_bad_proof_cannot_be_made(universals, rows, message):
    with pytest.raises(qbf.FormulaError, match=message):
        qbf.Proof(universals, rows)


def test_a_proof_survives_its_file_and_its_pickle():
    for proof in (
        FULL,
        qbf.Proof([], []),
        qbf.Proof(["c", 7, "end"], map("".join, itertools.product("01-", repeat=3))),
    ):
        proof.write(file := io.BytesIO())
        assert qbf.read_proof(io.BytesIO(file.getvalue())) == proof == pickle.loads(pickle.dumps(proof))
    qbf.Proof([1, 2], ["00", "01"]).write(text := io.StringIO())
    assert text.getvalue() == TEXT
    with pytest.raises(qbf.UnsupportedError, match="later release"):
        qbf.Proof([], []).__setstate__({"version": 3})


@pytest.mark.parametrize("name", ["a b", "7", "", -1])
def test_a_name_that_would_change_is_not_written(tmp_path, name):
    with pytest.raises(qbf.UnsupportedError, match="read back"):
        qbf.Proof([name], []).write(tmp_path / "why.txt")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "text",
    [
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\n\nc a comment\n").replace(" ", "\t "),
        "c first\n" + TEXT.replace("r 01", "r 0 1").rstrip(),
        TEXT.encode("utf-16"),
    ],
)
def test_layout_and_comments_make_no_difference(saved, text):
    assert qbf.read_proof(saved(text)).rows == ("00", "01")
    assert qbf.check(PEEK, saved(text))


@pytest.mark.parametrize(
    ("text", "message", "line"),
    [
        ("", "begins with 'qbf-proof 1'", 1),
        ("qbf-proof\n", "begins with", 1),
        (TEXT.replace("proof 1", "proof 3"), "version 1 and 2, and this one has '3'", 1),
        ("qbf-proof 1\n", "cut off", None),
        (TEXT.replace("end\n", ""), "cut off", None),
        (TEXT.replace("u 1 2\n", ""), "expected the universals", 2),
        (TEXT.replace("u 1 2", "u 1 1"), "listed twice", 2),
        (TEXT.replace("r 01", "r 0"), "1 values for 2", 4),
        (TEXT.replace("r 01", "r 0x"), "expected a row", 4),
        (TEXT.replace("r 01", "01"), "expected a row", 4),
        (TEXT + "r 11\n", "after 'end'", 6),
    ],
)
def test_a_bad_file_names_the_cause_and_the_line(saved, text, message, line):
    with pytest.raises(qbf.ParseError, match=message) as caught:
        qbf.read_proof(saved(text))
    assert caught.value.line == line


def test_the_command_takes_a_proof(run, saved, tmp_path):
    PEEK.write(formula := tmp_path / "peek.dqdimacs")
    status, output, _ = run("check", formula, saved(TEXT, "why.txt"))
    assert (status, output.splitlines()[::2]) == (0, ["s valid", "c proved: the formula is false"])
    assert run("check", formula, saved(TEXT.replace("r 01", "r 11"), "why.txt"))[0] == 3
