import io
import random
import signal
import subprocess
import sys
import threading
import time
from functools import reduce
from itertools import repeat
from operator import xor
from pathlib import Path
from types import SimpleNamespace

import pytest
from pysat.solvers import Minisat22

import qbf
import reference
from circuits import random_circuit
from dependent import safety_game
from qbf._checking import problem, refuting, strategies
from qbf._formula.sources import as_formula
from qbf._results.certificate import functions_of
from qbfcore.util.budget import Budget
from reference import (
    blocks_of,
    evaluate,
    mixed_formula,
    pigeonhole,
    random_dqbf,
    random_gates,
    satisfies,
    seeds,
    valuations,
)
from strategies import COPY, DODGE, aiger, strategy, wins_by_definition, with_a_flipped_edge


@pytest.fixture
def splits(monkeypatch):
    """The facts that are put in. Nothing but splitting refutes a goal that has a few gates."""
    facts, search, restricted = [], refuting.Refutation._by_search, refuting.restricted

    def search_in_leaves(self):
        return search(self) if refuting.pivot(self._graph, self._any_goal(), 3, 3) is None else repeat(1e-9)

    monkeypatch.setattr(refuting, "MOST_ROOM", 0)
    monkeypatch.setattr(refuting, "SPLIT_GATES", 3)
    monkeypatch.setattr(refuting, "SPLIT_COST", 3)
    monkeypatch.setattr(refuting.Refutation, "_by_search", search_in_leaves)
    monkeypatch.setattr(refuting, "restricted", lambda *given: facts.append(given[2]) or restricted(*given))
    return facts


@pytest.fixture(params=["diagrams", "splitting", "cadical", "own"])
def solver(request, monkeypatch):
    """Small questions never get past the diagrams, unless those are off."""
    if request.param == "splitting":
        request.getfixturevalue("splits")
    elif request.param != "diagrams":
        monkeypatch.setattr(refuting, "MOST_ROOM", 0)
    return "cadical" if request.param == "cadical" else "own"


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


@pytest.mark.parametrize("binary", [False, True])
def test_the_player_is_inferred_where_no_comment_names_it(binary):
    (x,) = qbf.variables("x")
    edge_cases = [[], [[]], [[1]], qbf.Formula([("a", [1])], [[1, -1]]), qbf.all_of(), qbf.any_of(), x & ~x]
    for formula in [*map(mixed_formula, range(40)), *edge_cases]:
        written, out = strategy(formula), io.BytesIO()
        written.write(out, binary)
        read = qbf.read_certificate(io.BytesIO(out.getvalue().rpartition(b"c\n")[0]))
        assert (read.value, qbf.check(formula, read).value) == (None, written.value)


def test_a_random_or_spoiled_strategy_passes_exactly_when_it_wins(solver):
    outcomes = set()
    for seed in seeds(800):
        rng = random.Random(seed)
        formula = mixed_formula(seed, most_variables=8) if seed % 3 else random_dqbf(seed)
        value = rng.random() < 0.5
        players = [[x for k, block in blocks_of(formula) if k == kind for x in block] for kind in "ea"]
        inputs, gates, outputs = players[value], [], dict.fromkeys(players[not value], 0)
        if seed % 4 and (right := strategy(formula)):
            value, inputs, gates, outputs = right.value, right.inputs, list(right._gates), dict(right._edges)
        for _ in range(rng.randint(1, 3)):
            edges = 2 * len(inputs) + len(gates) + 2
            edge = rng.randrange(-edges, 2 * edges) if rng.random() < 0.2 else rng.randrange(edges)
            if rng.random() < 0.3 or not outputs:
                gates += [edge, rng.randrange(edges)]
            elif gates and rng.random() < 0.4:
                gates[rng.randrange(len(gates))] = edge
            else:
                outputs[rng.choice(list(outputs))] = edge
        certificate = qbf.Certificate(value, inputs, gates, outputs)
        verdict = qbf.check(formula, certificate, solver=solver)
        if verdict:
            assert wins_by_definition(formula, certificate)
            assert verdict.value is evaluate(formula)
        elif verdict.counterexample is not None:
            play = verdict.counterexample
            assert satisfies({**play, **certificate.evaluate(play)}, formula.clauses) != value
        outcomes.add(" ".join((verdict.reason or "valid").split()[:2]))
    assert outcomes >= {"valid", "the opponent", "the function", "the certificate"}


def test_the_verdict_on_a_safety_game_is_that_of_all_plays(solver):
    outcomes = []
    for seed in seeds(60):
        formula = safety_game(seed)
        if right := strategy(formula):
            for certificate in (right, with_a_flipped_edge(right, random.Random(seed))):
                outcomes.append(qbf.check(formula, certificate, solver=solver).valid)
                assert outcomes[-1] is wins_by_definition(formula, certificate)
    assert set(outcomes) == {True, False}


def test_the_values_that_splitting_finds_are_part_of_a_losing_play(splits, monkeypatch):
    complete, agreed = strategies._play_by_search, []

    def compare(loss, suspected, oracle):
        play = complete(loss, suspected, oracle)
        if len(splits) > 2:
            agreed.append(all(play.get(place, value) is value for place, value in suspected.items()))
        return play

    monkeypatch.setattr(strategies, "_play_by_search", compare)
    for seed in seeds(400):
        expression, _ = random_circuit(seed, most_variables=10)
        certificate = with_a_flipped_edge(strategy(expression), random.Random(seed))
        splits.clear()
        qbf.check(expression, certificate, solver="own")
    assert len(agreed) > 10 and all(agreed)


def test_the_pivot_is_the_input_that_halves_a_goal():
    others = qbf.variables([f"x{index}" for index in range(20)])
    first, second = reduce(xor, others[:10]), reduce(xor, others[10:])
    (choice,) = qbf.variables("choice")
    for goal, expected in [(qbf.ite(choice, first, second), "choice"), (first ^ second ^ choice, None)]:
        read = problem.Problem(as_formula(qbf.exists([*others, choice], goal), Budget()), Budget())
        loss = strategies.Loss(read, functions_of(qbf.Certificate(False, [], [], {})))
        names = {loss.edges[read.place[variable]]: name for variable, name in read.names.items()}
        assert names.get(refuting.pivot(loss.graph, loss.root, 10, 1.3)) == expected
        assert refuting.pivot(loss.graph, loss.root, 1000, 1.3) is None


def test_the_verdict_on_a_circuit_is_that_of_all_plays(solver):
    outcomes = []
    for seed in seeds(150):
        expression, value_of = random_circuit(seed, most_variables=8)
        certificate = with_a_flipped_edge(strategy(expression), random.Random(seed))
        plays = ({**play, **certificate.evaluate(play)} for play in valuations(certificate.inputs))
        outcomes.append(qbf.check(expression, certificate, solver=solver).valid)
        assert outcomes[-1] is all(value_of(play) is certificate.value for play in plays)
    assert set(outcomes) == {True, False}


def test_the_diagrams_agree_with_the_question_where_they_need_collections(tmp_path):
    outcomes = set()
    for seed in seeds(12):
        formula = reference.random_3sat(30, seed)
        verdict = qbf.check(formula, qbf.Certificate(False, [], [], {}), dimacs=tmp_path / "question.cnf")
        with Minisat22(bootstrap_with=qbf.read(tmp_path / "question.cnf").clauses) as solver:
            assert solver.solve() is not verdict.valid
        outcomes.add(verdict.valid)
    assert outcomes == {True, False}


def test_gates_that_were_found_in_another_formula_do_not_change_a_verdict(monkeypatch):
    """Its clauses are the same but for some signs, so the advice fits in shape and is wrong."""
    outcomes = set()
    for seed in seeds(400):
        rng, formula = random.Random(seed), random_gates(seed, most_variables=9)
        clauses = [[-x if rng.random() < 0.15 else x for x in clause] for clause in formula.clauses]
        changed, gates = qbf.Formula(formula.prefix, clauses), problem.Problem(formula, Budget()).likely_gates()
        certificate = strategy(rng.choice((formula, changed)))
        with monkeypatch.context() as patch:
            patch.setattr(problem, "find_gates", lambda *_, gates=gates: gates)
            valid, is_refuted = qbf.check(changed, certificate).valid, qbf.check(changed, qbf.Proof([], [""])).valid
        assert valid is wins_by_definition(changed, certificate)
        assert not (is_refuted and evaluate(changed))
        outcomes.add((certificate.value, valid))
    assert len(outcomes) == 4


CADET = "aag 2 2 0 3 0\n2\n4\n2\n4\n1\ni0 1\ni1 3\no0 2\no1 4\no2 result\n"


def test_a_last_output_named_result_is_the_claim(saved):
    assert qbf.check(COPY, saved(CADET)).value is True
    assert qbf.check(COPY, qbf.read_certificate(saved(CADET))).value is True
    quabs = qbf.read_certificate(saved(CADET + "c\nSAT\n"))
    assert (quabs.value, quabs.outputs, qbf.check(COPY, quabs).valid) == (True, (2, 4), True)
    assert "wrong player" in qbf.check(COPY, saved(CADET.replace("\n1\ni0", "\n0\ni0"))).reason
    assert "result is not in the formula" in qbf.check(COPY, saved(CADET.replace("\n1\ni0", "\n2\ni0"))).reason


@pytest.mark.parametrize("text", ["exists(result)\noutput(-result)\n", "forall(result)\noutput(-result)\n"])
def test_a_variable_may_be_named_result(run, saved, text):
    formula = saved(text)
    strategy(formula).write(own := io.StringIO())
    printed = run("-c", formula, stand_in="quabs")[1]
    for file in (own.getvalue(), printed, own.getvalue().partition("c\n")[0], printed.partition("c\n")[0]):
        assert qbf.check(formula, saved(file, "strategy.aag")).value is text.startswith("exists")


def test_at_the_time_limit_a_verdict_is_neither_true_nor_false(run, tmp_path):
    formula, empty = pigeonhole(16), qbf.Certificate(False, [], [], {})
    for evidence, timeout in ((empty, 0), (empty, 0.2), (qbf.Proof([], [""]), 0.2)):
        verdict = qbf.check(formula, evidence, timeout=timeout)
        assert (verdict.valid, verdict.value, repr(verdict)) == (None, None, "<qbf.Verdict unknown (timeout)>")
    with pytest.raises(qbf.UnknownResultError, match="did not finish"):
        bool(verdict)
    formula.write(tmp_path / "hard.cnf")
    empty.write(tmp_path / "empty.aag")
    for seconds in (0, 0.2):
        status, output, _ = run("check", tmp_path / "hard.cnf", tmp_path / "empty.aag", "--timeout", seconds)
        assert (status, output.splitlines()[:2]) == (4, ["s unknown", "c timeout"])


@pytest.mark.parametrize("options", [{"timeout": -1}, {"timeout": "1"}, {"progress": 1}, {"solver": "other"}])
def test_a_bad_option_is_named(options):
    with pytest.raises(qbf.OptionError, match=next(iter(options))):
        qbf.check(COPY, aiger(), **options)


def test_progress_comes_on_the_calling_thread_and_may_end_the_check():
    def report(progress):
        if progress.engine == "search":
            raise LookupError(threading.current_thread())

    with pytest.raises(LookupError) as caught:
        qbf.check(pigeonhole(16), qbf.Certificate(False, [], [], {}), progress=report)
    assert caught.value.args == (threading.current_thread(),)


def test_splitting_begins_with_the_least_share_and_keeps_its_answer(monkeypatch):
    def method():
        yield from repeat(2.0, 4)
        return {2: True}

    clock = (part * refuting.SPLIT_SECONDS for part in (0, 0, 0.5, 1, 9))
    monkeypatch.setattr(refuting, "time", SimpleNamespace(monotonic=clock.__next__))
    phased = refuting._phased_in(method())
    assert [next(phased) for _ in range(4)] == [refuting.LEAST_SHARE, 1.0, 2.0, 2.0]
    with pytest.raises(StopIteration) as end:
        next(phased)
    assert end.value.value == {2: True}


INTERRUPTED_CHECK = """
import os, signal, sys, threading, qbf
from reference import pigeonhole
signal.signal(signal.SIGINT, signal.default_int_handler)
formula = pigeonhole(14)
for _ in range(2):
    try:
        print(flush=True)
        qbf.check(formula, qbf.Certificate(False, formula.free, [], {}), solver=sys.argv[1])
    except KeyboardInterrupt:
        assert not signal.pthread_sigmask(signal.SIG_BLOCK, []) and threading.active_count() == 1
"""


@pytest.mark.parametrize("solver", ["cadical", "own"])
def test_ctrl_c_ends_a_check_and_works_again(solver):
    command, pipes = [sys.executable, "-c", INTERRUPTED_CHECK, solver], {"stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=Path(reference.__file__).parent, **pipes) as process:
        while process.stdout.readline():
            time.sleep(0.7)
            process.send_signal(signal.SIGINT)
    assert process.returncode == 0
