import io
import re
import shutil
import subprocess
import sys

import pytest
from pysat.solvers import Minisat22

import qbf
from reference import mixed_formula, valuations

COPY = qbf.Formula([("a", [1]), ("e", [2]), ("a", [3]), ("e", [4])], [[1, -2], [-1, 2], [3, -4], [-3, 4]])
DODGE = qbf.Formula([("e", [1]), ("a", [2]), ("e", [3])], [[1, -3], [-1, 3], [2, -3], [-2, 3]])


def aiger(outputs=(2, 4), claim="Skolem"):
    text = f"aag 2 2 0 2 0\n2\n4\n{outputs[0]}\n{outputs[1]}\ni0 1\ni1 3\no0 2\no1 4\nc\n{claim}\n"
    return qbf.read_certificate(io.StringIO(text))


def strategy(formula):
    return qbf.solve(formula, certificate=True).certificate


def test_no_certificate_unless_asked_for():
    assert qbf.solve(COPY).certificate is None
    with pytest.raises(qbf.Error, match="certificate=True"):
        qbf.check(COPY, None)


def test_evaluate_answers_what_the_moves_so_far_settle():
    assert strategy(COPY).evaluate({1: True}) == {2: True}
    assert strategy(COPY).evaluate({1: False, 3: True}) == {2: False, 4: True}
    assert strategy(DODGE).evaluate({1: True}) == {2: False}
    with pytest.raises(qbf.Error, match="not a variable"):
        strategy(COPY).evaluate({9: True})


@pytest.mark.parametrize("name", ["s.aag", "s.aig", "s.aig.gz"])
def test_aiger_round_trip(tmp_path, name):
    for seed in range(60):
        written = strategy(mixed_formula(seed, most_variables=10))
        written.write(tmp_path / name)
        read = qbf.read_certificate(tmp_path / name)
        assert (read.value, read.inputs, read.size) == (written.value, written.inputs, written.size)
        assert all(read.evaluate(play) == written.evaluate(play) for play in valuations(read.inputs))
    assert (tmp_path / name).read_bytes()[:3] == {"s.aag": b"aag", "s.aig": b"aig"}.get(name, b"\x1f\x8b\x08")


def test_ascii_gates_may_come_in_any_order_and_with_crlf():
    text = "aag 9 1 0 1 2\n2\n19\n18 9 2\n8 3 2\ni0 1\no0 2\nc\nskolem\n".replace("\n", "\r\n")
    assert qbf.read_certificate(io.StringIO(text)).evaluate({1: True}) == {2: False}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p cnf 1 1\n1 0\n", "not an AIGER"),
        ("aag 2 1 1 0 0\n2\n4 2\nc\n", "latches"),
        ("aag 2 1 0 1 1\n2\n4\n4 4 2\ni0 1\no0 2\nc\nSkolem\n", "reads itself"),
        ("aag 2 1 0 1 0\n2\n4\ni0 1\no0 2\nc\nSkolem\n", "undefined"),
        ("aag 1 1 0 1 0\n2\n2\ni0 1\nc\nSkolem\n", "o0"),
        ("aig 999999999 999999999 0 0 0\n", "cut off"),
    ],
)
def test_a_bad_file_is_named(text, cause):
    with pytest.raises(qbf.ParseError, match=cause):
        qbf.read_certificate(io.StringIO(text))


@pytest.mark.parametrize("binary", [False, True])
def test_every_cut_off_file_is_refused(binary):
    out = io.BytesIO()
    strategy(qbf.Formula([("a", [1, 2]), ("e", [3])], [[-3, 1], [-3, 2], [3, -1, -2]])).write(out, binary)
    whole = out.getvalue()
    for size in range(whole.index(b"Skolem") + 6):
        with pytest.raises(qbf.ParseError):
            qbf.read_certificate(io.BytesIO(whole[:size]))


@pytest.mark.parametrize("solver", ["cadical", "own"])
def test_a_flipped_output_loses_to_a_play(solver):
    assert qbf.check(COPY, aiger(), solver=solver).solver == solver
    verdict = qbf.check(COPY, aiger((2, 5)), solver=solver)
    assert not verdict
    assert set(verdict.counterexample) == {1, 3}
    spoiled = qbf.read_certificate(io.StringIO("aag 1 1 0 1 0\n2\n2\ni0 1\no0 2\nc\nHerbrand\n"))
    assert "satisfies every clause" in qbf.check(DODGE, spoiled, solver=solver).reason


def test_a_forbidden_dependency_names_the_variable():
    assert "variable 2 reads variable 3" in qbf.check(COPY, aiger((4, 4))).reason
    narrow = qbf.Formula(COPY.prefix, COPY.clauses, {4: [1]})
    assert "variable 4 reads variable 3" in qbf.check(narrow, aiger()).reason


def test_the_wrong_player_is_rejected():
    assert "wrong player" in qbf.check(COPY, aiger(claim="Herbrand")).reason


def test_another_formulas_certificate_is_rejected():
    assert not qbf.check(DODGE, strategy(COPY))
    larger = qbf.Formula(COPY.prefix, [*COPY.clauses, [5]])
    assert qbf.check(larger, strategy(COPY)).reason == "variable 5 has no function"


@pytest.mark.parametrize(("formula", "spoiled"), [(COPY, False), (COPY, True), (DODGE, False)])
def test_the_question_is_unsatisfiable_exactly_when_the_strategy_wins(tmp_path, formula, spoiled):
    qbf.check(formula, aiger((2, 5)) if spoiled else strategy(formula), dimacs=tmp_path / "question.cnf")
    with Minisat22(bootstrap_with=qbf.read(tmp_path / "question.cnf").clauses) as solver:
        assert solver.solve() is spoiled


def test_without_pysat_our_own_solver_checks(monkeypatch):
    monkeypatch.setitem(sys.modules, "pysat.solvers", None)
    assert qbf.check(COPY, aiger()).solver == "own"
    with pytest.raises(qbf.Error, match="pip install"):
        qbf.check(COPY, aiger(), solver="cadical")


@pytest.mark.filterwarnings("ignore")
def test_py_aiger_evaluates_the_ascii_form_to_the_same_values(tmp_path):
    import aiger as py_aiger

    for seed in range(40):
        written = strategy(mixed_formula(seed, most_variables=9))
        if written.outputs:
            written.write(tmp_path / "s.aag")
            circuit = py_aiger.load(str(tmp_path / "s.aag"))
            for play in valuations(written.inputs):
                outputs, _ = circuit({str(variable): value for variable, value in play.items()})
                assert {int(name): value for name, value in outputs.items()} == written.evaluate(play)


@pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="ABC is not installed")
def test_abc_reads_the_binary_form(tmp_path):
    written = strategy(qbf.generate.blocks_world(3, 4))
    written.write(tmp_path / "s.aig")
    command = ["berkeley-abc", "-c", "read s.aig; print_stats; write_aiger -s again.aig"]
    out = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert re.search(rf"i/o = +{len(written.inputs)}/ +{len(written.outputs)}\b", out)
    with open(tmp_path / "again.aig", "ab") as file:
        file.write(b"Skolem\n")
    assert qbf.check(qbf.generate.blocks_world(3, 4), tmp_path / "again.aig")
