"""Hints shorten a check, and never change its verdict."""

import io
import math
import pickle
import random
from functools import partial

import pytest

import qbf
from dependent import long_game, safety_game
from medium import hidden_choices
from qbf._checking import refuting
from qbf._results.certificate import certificate_of, functions_of
from qbf._solving import circuit_plan, dqbf_plan, evidence, portfolio, qbf_plan, solve
from qbf._solving.engine_tasks import Entry, run_engine, tasks_of
from qbf._solving.over_time import from_dqbf
from qbf._solving.tasks import Task
from reference import evaluate, seeds
from strategies import wins_by_definition, with_a_flipped_edge


@pytest.fixture(autouse=True)
def sufficed(monkeypatch):
    """Small strategies keep their hints, and those go first. For each check that uses them, whether they ended it."""
    outcomes, by_hints = [], refuting.Refutation._by_hints

    def noting(self, lemma):
        try:
            return (yield from by_hints(self, lemma))
        finally:
            outcomes.append(not self._open)

    monkeypatch.setattr(refuting.Refutation, "_by_hints", noting)
    monkeypatch.setattr(refuting, "HINT_SHARE", math.inf)
    monkeypatch.setattr(evidence, "HINTED_GATES", 0)
    monkeypatch.setattr(evidence, "HINTED_PART", 0)
    return outcomes


def denied(formula):
    """As a circuit. A strategy wins it exactly when the same functions win the formula."""
    variable = dict(zip(numbers := range(1, 20), qbf.variables(numbers), strict=True))
    body = qbf.any_of(qbf.all_of(variable[-x] if x < 0 else ~variable[x] for x in row) for row in formula.clauses)
    for kind, block in reversed(formula.prefix):
        body = (qbf.forall if kind == "e" else qbf.exists)([variable[x] for x in block], body)
    return qbf.Circuit(body)


def hinted(count):
    """Formulas, the same or their negations, and strategies for those: lists of replies, and completed ones."""
    for seed in seeds(count):
        blocks, clauses = [([6, 8], 24), ([2, 6, 8], 26), ([2, 2, 2, 2, 4], 30)][seed % 3]
        formula = qbf.generate.model_a(blocks, clauses, k=4, seed=seed)
        question = denied(formula) if seed % 3 < 2 and seed % 2 else formula
        certificate = qbf.solve(question, certificate=True, engine="expansion" if seed % 3 < 2 else "game").certificate
        if functions_of(certificate).hints is not None:
            yield formula, question, certificate


def with_hints(certificate, hints):
    functions = functions_of(certificate)
    functions.hints = hints
    return certificate_of(functions)


def spoiled(certificate, rng):
    gates, lemma, moves, cases = functions_of(certificate).hints
    parts = [list(gates), [lemma], list(moves), list(cases)]
    edges = 2 * (1 + len(certificate.inputs) + certificate.size) + len(gates)
    for _ in range(rng.randint(0, 3)):
        part = rng.choice([part for part in parts if part])
        at, change = rng.randrange(len(part)), rng.random()
        if change < 0.3:
            part[at] ^= 1
        elif change < 0.8:
            part[at] = rng.choice([0, 1, -1, edges, *rng.choices(range(edges), k=8)])
        elif change < 0.9 or part is parts[1]:
            rng.shuffle(part)
        else:
            part.insert(rng.randrange(len(part)), part[at] ^ rng.getrandbits(1))
    return parts[0], parts[1][0], parts[2], parts[3]


def test_the_solvers_own_hints_end_the_check(sufficed):
    kinds = set()
    for formula, question, certificate in hinted(240):
        assert qbf.check(question, certificate).value is (evaluate(formula) == (question is formula))
        kinds.add((certificate.value, question is formula))
    assert kinds >= {(True, True), (False, True), (False, False)}
    assert len(sufficed) > 30 and all(sufficed)


@pytest.mark.parametrize("solver", ["cadical", "own"])
def test_spoiled_hints_never_change_a_verdict(sufficed, monkeypatch, solver):
    if solver == "own":
        monkeypatch.setattr(refuting, "MOST_ROOM", 0)
    verdicts, rng = [], random.Random(0)
    for formula, question, right in hinted(120):
        for certificate in (right, *(with_a_flipped_edge(right, rng) for _ in range(3))):
            functions = functions_of(certificate)
            functions.claim = certificate.value == (question is formula)
            wins = wins_by_definition(formula, certificate_of(functions))
            for _ in range(4):
                verdicts.append(qbf.check(question, with_hints(certificate, spoiled(right, rng)), solver=solver).valid)
                assert verdicts[-1] is wins
    assert min(verdicts.count(True), verdicts.count(False), sufficed.count(True), sufficed.count(False)) > 30


def test_any_order_of_inputs_and_gates_leaves_the_verdict(sufficed):
    verdicts, rng = [], random.Random(0)
    for formula, question, right in hinted(120):
        for certificate in (right, with_a_flipped_edge(right, rng)) * 2 if question is formula else ():
            edges = range(2 * (1 + len(certificate.inputs) + certificate.size))
            order = rng.choices(edges, k=rng.choice([3, 10, 40]))
            verdicts.append(qbf.check(formula, with_hints(certificate, ([], 1, order, []))).valid)
            assert verdicts[-1] is wins_by_definition(formula, certificate)
    assert min(verdicts.count(True), verdicts.count(False), sufficed.count(True), sufficed.count(False)) > 10


def test_a_won_safety_game_has_the_order_of_its_diagrams(sufficed, monkeypatch):
    monkeypatch.setattr(dqbf_plan, "plan", lambda stage: [Task("", 1, partial(from_dqbf.tasks, stage))])
    long_ones = [game for game, rounds in map(long_game, seeds(20)) if rounds is None]
    for game in [*filter(evaluate, map(safety_game, seeds(200))), *long_ones]:
        assert qbf.check(game, qbf.solve(game, certificate=True).certificate).value is True
    assert len(sufficed) > 3 and all(sufficed)


def test_strategies_from_diagrams_have_their_order(sufficed):
    for seed in seeds(60):
        formula = qbf.generate.model_a(*[([6, 8], 24), ([2, 2, 2, 2, 4], 30)][seed % 2], k=4, seed=seed)
        for question in formula, denied(formula):
            certificate = qbf.solve(question, engine="bdd", preprocess=False, certificate=True).certificate
            assert qbf.check(question, certificate).value is (evaluate(formula) == (question is formula))
    assert len(sufficed) > 10 and all(sufficed)


def test_functions_from_diagrams_do_not_ask_whether_they_are_needed():
    """Each answer is the parity of two inputs, and matters only under the guard."""
    guard, *xs = qbf.variables(f"x{at}" for at in range(9))
    ys = qbf.variables(f"y{at}" for at in range(7))
    answers = qbf.all_of(y ^ xs[at] ^ xs[at + 1] for at, y in enumerate(ys))
    game = qbf.Circuit(qbf.forall([guard, *xs], qbf.exists(ys, ~guard | (guard & answers))))
    certificate = qbf.solve(game, engine="bdd", preprocess=False, certificate=True).certificate
    assert qbf.check(game, certificate) and certificate.size == 3 * len(ys)


def long_list(engine="expansion"):
    """A key that only one valuation opens for each of 128 locks, scrambled so that no function is learnt."""
    rng, locks, keys = random.Random(1), qbf.variables(f"x{at}" for at in range(7)), qbf.variables("a b c d e f g")
    rows = [qbf.all_of(x if row >> at & 1 else ~x for at, x in enumerate(locks)) for row in range(128)]
    fits = [qbf.all_of(y if row >> at & 1 else ~y for at, y in enumerate(keys)) for row in rng.sample(range(128), 128)]
    game = qbf.Circuit(qbf.forall(locks, qbf.exists(keys, qbf.any_of(map(qbf.all_of, zip(rows, fits, strict=True))))))
    return game, qbf.solve(game, engine=engine, certificate=True).certificate


@pytest.mark.parametrize("engine", ["expansion", "abstraction", "qcdcl"])
def test_the_hints_of_a_long_list_end_its_check(sufficed, engine):
    assert qbf.check(*long_list(engine))
    assert sufficed == [True]


@pytest.mark.parametrize("gates", [True, False])
@pytest.mark.parametrize("learns", [True, False])
def test_cubes_that_leave_variables_open_are_completed_and_win(sufficed, monkeypatch, gates, learns):
    tuned = partial(run_engine, gates=gates, learns_dependencies=learns, hinted_replies=1)
    monkeypatch.setattr(solve, "run_engine", tuned)
    kinds = set()
    for seed in seeds(80):
        formula = qbf.generate.model_a([2, 6, 8][seed % 2 :], 28 + seed % 13, k=4, seed=seed)
        question = denied(formula) if seed % 4 > 1 else formula
        certificate = qbf.solve(question, engine="qcdcl", certificate=True).certificate
        assert qbf.check(question, certificate).value is (evaluate(formula) == (question is formula))
        assert question is not formula or wins_by_definition(formula, certificate)
        if functions_of(certificate).hints is not None:
            kinds.add((certificate.value, len(formula.prefix)))
    assert kinds == {(True, 2), (True, 3), (False, 2), (False, 3)}
    assert len(sufficed) > 5 and all(sufficed)


def test_hints_come_back_from_a_preprocessed_formula(sufficed):
    rng, formula = random.Random(0), qbf.generate.model_a([8, 14], 100, k=5, seed=1)
    simple = qbf.preprocess(formula, techniques=["subsumption", "blocked_clauses"])
    result = qbf.solve(simple.formula, engine="expansion", certificate=True)
    given = result.certificate
    assert qbf.check(formula, simple.restore(result).certificate)
    assert sufficed == [True]
    gates, _, moves, cases = functions_of(given).hints
    for hints in (gates, -1, moves, cases), *(spoiled(given, rng) for _ in range(10)):
        result.certificate = with_hints(given, hints)
        assert wins_by_definition(formula, simple.restore(result).certificate)


def through_a_file(certificate, binary, change=lambda text: text):
    certificate.write(out := io.BytesIO(), binary)
    return qbf.read_certificate(io.BytesIO(change(out.getvalue())))


def test_hints_survive_names_files_and_pickles(sufficed):
    game, given = long_list()
    assert len(functions_of(given).hints[3]) > 64
    for certificate in (pickle.loads(pickle.dumps(given)), through_a_file(given, False), through_a_file(given, True)):
        assert (qbf.check(game, certificate).value, certificate.size) == (True, given.size)
    assert sufficed == [True] * 3


def test_a_long_list_with_one_wrong_reply_is_rejected():
    game, right = long_list()
    rng, outcomes = random.Random(0), set()
    for _ in range(25):
        certificate = with_a_flipped_edge(right, rng)
        outcomes.add(valid := qbf.check(game, certificate).valid)
        assert qbf.check(game, with_hints(certificate, functions_of(right).hints)).valid is valid
    assert False in outcomes


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"qbf-hints 1", b"qbf-hints 2"),
        (b"\nlemma ", b"\nlemma 99999999999"),
        (b"\nlemma ", b"\nlemma 999"),
        (b"\ncases", b"\ncases x"),
        (b"\ngates", b"\ngates 2"),
    ],
)
def test_hints_that_cannot_be_read_are_left_out(sufficed, old, new):
    game, given = long_list()
    assert qbf.check(game, through_a_file(given, False, lambda text: text.replace(old, new))).value is True
    assert not sufficed


def test_hints_survive_a_second_solve_for_the_moves_that_were_traded_away(sufficed, monkeypatch):
    entries = [Entry("expansion", share=3), Entry("abstraction", share=1)]
    monkeypatch.setattr(circuit_plan, "beside_clauses", lambda stage: tasks_of(stage, *entries))
    monkeypatch.setattr(qbf_plan, "SMALL_LITERALS", 0)
    monkeypatch.setattr(portfolio, "LEAST_SLICE", 300)
    for formula in map(hidden_choices, range(0, 80, 2)):
        result = qbf.solve(formula, threads=1, certificate=True)
        if result.stats.guided_solves:
            assert qbf.check(formula, result.certificate).value is result.value
    assert sufficed and all(sufficed)


def test_a_small_or_shrunk_strategy_has_none(monkeypatch):
    _, question, given = next(hinted(20))
    assert functions_of(given.shrink(question, timeout=None)).hints is None
    monkeypatch.undo()
    assert functions_of(long_list()[1]).hints is None
