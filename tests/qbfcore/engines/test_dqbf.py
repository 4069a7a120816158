import random
from functools import partial
from itertools import count, cycle, islice

import pytest

import qbf
from dependent import long_game, mixed_dqbf, safety_game
from qbf._formula.formula import form_of
from qbf._formula.prefix import flatten_form
from qbf._solving import dqbf_plan
from qbf._solving.engine_tasks import run_engine
from qbf._solving.job import Job
from qbf._solving.over_time import from_dqbf
from qbf._solving.portfolio import Portfolio
from qbf._solving.solve import result_of, solve_within
from qbf._solving.stage import Stage
from qbf._solving.tasks import Task
from qbfcore.preprocess.preprocessor import TECHNIQUES
from qbfcore.util.budget import Budget, Limits
from reference import SCALE, assert_correct, assert_wins, mixed_formula, random_3sat, satisfies, seeds, signed
from systems import only

METHODS = {
    "refinement": lambda stage, budget: run_engine("dqbf", stage, budget),
    "lazy expansion": lambda stage, budget: run_engine("dqbf", stage, budget, expands=True),
    "full expansion": dqbf_plan.ground,
    "preprocessing": dqbf_plan.simplify,
}


def solve_by(method, formula):
    """One member of the portfolio on its own. None if it gives up."""
    job = Job(qbf.Options(certificate=True, threads=1), is_dqbf=True)
    job.solve, stage = solve_within, Stage(job, flatten_form(form_of(formula), Budget(), dependent=True))
    answer = Portfolio(Limits(), 1, None, None).run([Task("", 1, lambda budget: method(stage, budget) or [])])
    return answer and result_of(answer, formula, stage.flat.universal_first, qbf.Stats(0, job.counters()), job.options)


def assert_solved(formula, result):
    assert_correct(formula, result)
    if result.value:
        assert_wins(formula, result)
    else:
        assert result.certificate is None


def dqbfs(number):
    return islice((formula for formula in map(mixed_dqbf, count()) if formula.is_dqbf), number * SCALE)


@pytest.mark.parametrize("method", METHODS)
def test_each_method_agrees_with_full_expansion(method):
    values = []
    for formula in dqbfs(500):
        result = solve_by(METHODS[method], formula)
        assert_solved(formula, result)
        values.append(result.value)
    assert 0.25 < sum(values) / len(values) < 0.75


@pytest.mark.parametrize("engine", ["auto", "dqbf", "abstraction", "expansion", "qcdcl", "bdd"])
def test_engines_take_dependency_sets(engine):
    for at, formula in enumerate(dqbfs(400)):
        preprocess = None if at % 5 else True
        result = qbf.solve(formula, engine=engine, certificate=at % 2 == 0, preprocess=preprocess)
        (assert_correct if at % 2 else assert_solved)(formula, result)


def test_thousands_of_formulas_agree_with_full_expansion():
    for method, formula in zip(cycle([None, *METHODS.values()]), dqbfs(4000)):
        assert_correct(formula, solve_by(method, formula) if method else qbf.solve(formula, threads=1))


def test_the_portfolio_hands_over_between_short_slices(monkeypatch):
    monkeypatch.setattr("qbf._solving.portfolio.LEAST_SLICE", 200)
    for formula in dqbfs(40):
        assert_solved(formula, solve_by(dqbf_plan.ground, formula))
        assert_solved(formula, qbf.solve(formula, certificate=True, threads=1, timeout=60))


def test_local_search_finds_a_model():
    for seed in seeds(5):
        formula = random_3sat(400, seed, ratio=3.9)
        stage = Stage(Job(qbf.Options(), False), flatten_form(form_of(formula), Budget()))
        assert satisfies(run_engine("cdcl", stage, Budget(), walks=True).move, formula.clauses)


def test_the_dqbf_engine_takes_a_qbf_too():
    for seed in seeds(300):
        formula = mixed_formula(seed)
        result = qbf.solve(formula, engine="dqbf", certificate=seed % 4 < 2, preprocess=seed % 5 == 0)
        assert_correct(formula, result)
        if seed % 4 < 2:
            assert_wins(formula, result)


@pytest.mark.parametrize("techniques", [(), *((name,) for name in TECHNIQUES), TECHNIQUES], ids="+".join)
def test_each_rule_holds_under_dependency_sets(techniques):
    applied = 0
    for seed, formula in enumerate(dqbfs(400)):
        simple = qbf.preprocess(formula, techniques=techniques, seed=seed)
        applied += sum(getattr(simple.stats, f"preprocess_{name}") for name in techniques or ["units"])
        assert_solved(formula, simple.restore(qbf.solve(simple.formula, engine="dqbf", certificate=True)))
    assert applied


def test_dependency_reduction_can_leave_a_qbf():
    formula = qbf.Formula([("a", [1, 2]), ("e", [3, 4])], [[1, 3], [-1, -3], [2, 4, 3], [1, -4]], {3: [1], 4: [2]})
    formula.add_clause([-2, 3, 1])
    assert not qbf.preprocess(formula, techniques=["dependencies"]).formula.is_dqbf


def test_a_false_dqbf_says_why_it_has_no_certificate():
    formula = qbf.Formula([("a", [1, 2]), ("e", [3, 4])], [[3, 2], [-3, -2], [3, 4, 1]], {3: [1], 4: [2]})
    result = qbf.solve(formula, certificate=True)
    assert (result.value, result.certificate) == (False, None)
    assert "no Herbrand functions" in result.note
    assert result.note in repr(result)


def test_padoa_finds_a_definition_that_is_no_gate():
    clauses = [[-1, 3, 4], [-1, 3, -4], [1, -3, 4], [1, -3, -4], [3, 4, 5], [-4, -5, 2]]
    formula = qbf.Formula([("a", [1, 2]), ("e", [3, 4, 5])], clauses, {3: [1], 4: [2], 5: [2]})
    result = qbf.solve(formula, engine="dqbf", certificate=True)
    assert result.stats.definitions == result.stats.learnt_functions == 1
    assert_solved(formula, result)


def test_the_fixpoint_solves_safety_games():
    results = [(game, solve_by(from_dqbf.tasks, game)) for game in map(safety_game, seeds(100))]
    taken = [(game, result) for game, result in results if result is not None]
    for game, result in taken:
        assert_solved(game, result)
    assert len(taken) > 0.8 * len(results)
    assert {result.value for _, result in taken} == {True, False}


def test_the_fixpoint_loses_in_the_round_that_the_list_of_states_does(monkeypatch):
    only(monkeypatch, "_whole")
    lengths = []
    for game, rounds in map(long_game, seeds(20)):
        result = solve_by(from_dqbf.tasks, game)
        assert result.value is (rounds is None)
        assert qbf.check(game, result.certificate) if result.value else result.stats.fixpoint_rounds == rounds
        lengths.append(rounds)
    assert None in lengths and max(filter(None, lengths)) > 10


def test_the_fixpoint_is_not_fooled_by_what_looks_like_a_game():
    refused = 0
    for formula in [*(safety_game(seed, flawed=True) for seed in seeds(300)), *dqbfs(100)]:
        result = solve_by(from_dqbf.tasks, formula)
        refused += result is None
        if result is not None:
            assert_solved(formula, result)
    assert refused


def two_functions(seed):
    rng = random.Random(seed)
    formula = qbf.Formula([("a", range(1, 6))])
    first, second = rng.sample(range(1, 6), 2)
    for function, own, other in (6, first, second), (7, second, first):
        rest = [u for u in range(1, 6) if u not in (own, other)]
        formula.exists(function, depends_on=[own, *rng.sample(rest, rng.randint(0, 2))])
    for _ in range(rng.randint(3, 14)):
        formula.add_clause(
            signed(rng, [*rng.choice([[6, 7]] * 9 + [[6], [7]]), *rng.sample(range(1, 6), rng.randint(2, 4))])
        )
    return formula


def test_two_functions_are_found_by_guesses_and_their_consequences():
    formulas = [*map(two_functions, seeds(600)), *dqbfs(200)]
    results = [(formula, solve_by(partial(run_engine, "pairs"), formula)) for formula in formulas]
    taken = [(formula, result) for formula, result in results if result is not None]
    for formula, result in taken:
        assert_solved(formula, result)
    assert min(sum(result.value is value for _, result in taken) for value in (True, False)) > 100


@pytest.mark.parametrize(("flips", "value"), [(1, True), (2, False)])
def test_a_graph_of_a_trillion_vertices_gets_two_colours(flips, value):
    """Neighbours differ in so many of the first 20 bits. The others make a million components."""
    xs, ys = (qbf.variables(f"{name}{at}" for at in range(40)) for name in "xy")
    left, right = qbf.variables("left right")
    differ = [x ^ y for x, y in zip(xs, ys, strict=True)]
    neighbours = qbf.exactly(flips, differ[:20]) & ~qbf.any_of(differ[20:])
    body = (qbf.any_of(differ) | (left == right)) & (~neighbours | (left ^ right))
    graph = qbf.forall([*xs, *ys], qbf.exists([left], qbf.exists([right], body, depends_on=ys), depends_on=xs))
    result = qbf.solve(graph, threads=1, certificate=True)
    assert result.value is value
    assert not value or (result.stats.fixpoint_rounds and qbf.check(graph, result.certificate))


def test_partial_expansion_names_its_limit():
    formula = qbf.Formula([("a", range(1, 61))], [[61, 62, *range(1, 61)], [-61, -62, *range(-60, 0)]])
    formula.exists(61, depends_on=range(1, 31))
    formula.exists(62, depends_on=range(31, 61))
    formula.add_clauses([[61, -62, 1, 31], [-61, 62, -1, -31]])
    with pytest.raises(qbf.UnsupportedError, match="100,000 copies"):
        qbf.solve(formula, engine="bdd")


def test_a_game_is_recognised_with_two_conjuncts_merged():
    now, then = (qbf.boolean(name, shape=24) for name in ("now", "then"))
    inside, next_inside, push, pull = qbf.variables("inside next_inside push pull")
    step = qbf.all_of(then[0] == push ^ pull, then[1:] == now[:-1])
    body = qbf.implies(~qbf.any_of(now), inside) & qbf.implies(qbf.all_of(now == then), inside == next_inside)
    body &= qbf.implies(inside, ~now[-1] & qbf.implies(step, next_inside))
    for variable, read in (pull, [*now, push]), (inside, now), (next_inside, then):
        body = qbf.exists([variable], body, depends_on=read)
    result = qbf.solve(game := qbf.forall([now, then, push], body), threads=1, certificate=True)
    assert result.stats.fixpoint_rounds and qbf.check(game, result.certificate)
