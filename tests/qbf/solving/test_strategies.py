"""Strategies from traces, from refuted expansions, and from guided second solves."""

import random
from functools import partial

import pytest

import qbf
from circuits import assert_solves, random_circuit
from medium import wide_first_block
from qbf._solving import engine_tasks, qbf_plan, second_solve, solve
from qbf._solving.engine_tasks import Entry
from qbfcore.preprocess.preprocessor import Preprocessor
from reference import assert_wins, mixed_formula, random_formula, seeds

SWITCHES = [name for name, value in vars(qbf.Pruning()).items() if isinstance(value, bool)]


@pytest.fixture(autouse=True)
def as_the_engine_gives_it(monkeypatch):
    """Neither solved afresh nor shrunk."""
    run_engine = solve.run_engine

    def only_the_named(name, stage, budget):
        assert name == stage.job.options.engine
        return run_engine(name, stage, budget)

    monkeypatch.setattr(solve, "run_engine", only_the_named)
    monkeypatch.setattr("qbf._solving.evidence.add_evidence", lambda *arguments: None)


def deep_formula(seed):
    """Near its threshold, with enough universals that the winner must look at the play."""
    rng = random.Random(seed)
    blocks, clauses, k = rng.choice(
        [([5, 3, 9], 45, 4), ([3, 5, 3, 8], 42, 4), ([4, 2, 4, 2, 7], 48, 4), ([2, 3, 2, 3, 2, 7], 40, 4)]
    )
    return qbf.generate.model_a(blocks, round(clauses * rng.uniform(0.6, 1.5)), k=k, seed=seed)


def with_only(techniques, flat, budget, seed, wanted, effort=1):
    return Preprocessor(flat, budget, seed, set(techniques).intersection(wanted), effort)


def random_pruning(rng):
    return qbf.Pruning(
        **{name: rng.random() < 0.5 for name in SWITCHES},
        branching=rng.choice(["a", "0", "31", "z", "weighted", "weighted"]),
        samples=rng.choice((0, 1, 10)),
        sample_size=rng.choice((1, 2, 16)),
        inversion_valuations=rng.choice((2, 100)),
    )


@pytest.mark.parametrize(("make", "count"), [(mixed_formula, 1200), (deep_formula, 500), (wide_first_block, 25)])
def test_the_trace_of_the_look_ahead_wins_under_any_switches(make, count):
    values = set()
    for seed in seeds(count):
        formula, pruning = make(seed), random_pruning(random.Random(seed)) if seed % 5 else qbf.Pruning()
        result = qbf.solve(formula, engine="lookahead", pruning=pruning, seed=seed, certificate=True)
        assert_wins(formula, result)
        values.add(result.value)
    assert values == {True, False}


@pytest.mark.parametrize("bomb_is_missed", [False, True])
def test_the_trace_survives_restarts_and_guesses(bomb_is_missed):
    """Each of some packages may hold the bomb, and one can be dunked in each step."""
    packages = 6
    bombs = qbf.variables(f"b{at}" for at in range(packages))
    steps = [qbf.variables(f"d{step}_{at}" for at in range(packages)) for step in range(packages - bomb_is_missed)]
    is_safe = qbf.all_of(qbf.implies(bomb, qbf.any_of(step[at] for step in steps)) for at, bomb in enumerate(bombs))
    body = qbf.all_of(qbf.at_most(1, step) for step in steps) & (is_safe | ~qbf.at_most(1, bombs))
    plan = qbf.Circuit(qbf.exists([x for step in steps for x in step], qbf.forall(bombs, body)))
    result = qbf.solve(plan, engine="lookahead", certificate=True)
    assert qbf.check(plan, result.certificate).value is result.value is (not bomb_is_missed)


@pytest.mark.parametrize(("make", "count"), [(mixed_formula, 600), (deep_formula, 400), (wide_first_block, 40)])
def test_expansion_certifies_any_prefix(make, count):
    for seed in seeds(count):
        formula = make(seed)
        assert_wins(formula, qbf.solve(formula, engine="expansion", certificate=True))


@pytest.mark.parametrize("gates", [True, False])
@pytest.mark.parametrize("learns_dependencies", [True, False])
def test_long_distance_resolution_gives_strategies(monkeypatch, gates, learns_dependencies):
    tuned = partial(engine_tasks.run_engine, gates=gates, learns_dependencies=learns_dependencies)
    monkeypatch.setattr(solve, "run_engine", tuned)
    for seed in seeds(400):
        formula = (deep_formula, mixed_formula)[seed % 4 == 0](seed)
        assert_wins(formula, qbf.solve(formula, engine="qcdcl", certificate=True))


def test_merged_literals_keep_the_strategy_for_equality_small():
    """Without them, a refutation has a clause for each valuation of the first block."""
    xs, us, ts = (range(first, first + 30) for first in (1, 31, 61))
    clauses = [[sign * x, sign * u, -t] for x, u, t in zip(xs, us, ts, strict=True) for sign in (1, -1)]
    formula = qbf.Formula([("e", xs), ("a", us), ("e", ts)], [*clauses, list(ts)])
    assert_wins(formula, qbf.solve(formula, engine="qcdcl", certificate=True, timeout=60))


def test_expansion_certifies_circuits_with_parts():
    for seed in seeds(300):
        expression, value_of = random_circuit(seed)
        result = qbf.solve(expression, engine="expansion", certificate=True)
        assert result.certificate is not None
        assert_solves(expression, value_of, result)


def test_learnt_functions_take_part_in_the_tree_of_replies():
    xs, ys, zs, ws = (qbf.variables(f"{name}{at}" for at in range(7)) for name in "xyzw")
    copies = qbf.all_of(y == x for x, y in zip(xs, ys, strict=True)) & qbf.all_of(
        w == z ^ y for y, z, w in zip(ys, zs, ws, strict=True)
    )
    game = qbf.Circuit(qbf.forall(xs, qbf.exists(ys, qbf.forall(zs[:2], qbf.exists([*zs[2:], *ws], copies)))))
    result = qbf.solve(game, engine="expansion", certificate=True)
    assert result.stats.learnt_functions > 0
    assert qbf.check(game, result.certificate).value is True


@pytest.mark.parametrize("second", ["expansion", "abstraction", "bdd"])
@pytest.mark.parametrize(
    "techniques", [["expansion"], ["dependencies"], ["expansion", "dependencies", "blocked_literals"]]
)
def test_false_formulas_come_back_through_preprocessing(monkeypatch, techniques, second):
    monkeypatch.setattr("qbf._solving.stage.schedule.Preprocessor", partial(with_only, techniques))
    monkeypatch.setattr(second_solve, "ENGINES", [Entry(second, share=1)])
    completed = 0
    for seed in seeds(300):
        formula = deep_formula(seed) if seed % 3 == 0 else random_formula(seed, most_variables=18, widths=(2, 3))
        result = qbf.solve(formula, engine="qcdcl", preprocess=True, certificate=True)
        assert result.engine == "qcdcl"
        assert_wins(formula, result)
        completed += result.stats.guided_solves
    assert completed > 2


@pytest.mark.parametrize("threads", [1, 3])
def test_the_portfolio_completes_strategies(monkeypatch, threads):
    monkeypatch.setattr(qbf_plan, "SMALL_LITERALS", 0)
    monkeypatch.setattr(qbf_plan, "SIMPLIFY_TICKS", 0)
    monkeypatch.setattr(qbf_plan, "on_given", lambda stage: [])
    for name in ("DEEP_ABSTRACTION", "TWO_BLOCK_ABSTRACTION", "EXPANSION", "QCDCL", "BDD"):
        monkeypatch.setattr(qbf_plan, f"SIMPLE_{name}", Entry("krom", share=1))
    monkeypatch.setattr(qbf_plan, "FADING_SIMPLE", ())
    monkeypatch.setattr("qbf._solving.circuit_plan.beside_clauses", qbf_plan.plan)
    monkeypatch.setattr("qbf._solving.portfolio.LEAST_SLICE", 300)
    completed = 0
    for seed in seeds(150):
        formula = deep_formula(seed)
        result = qbf.solve(formula, threads=threads, certificate=True)
        if result.value is not None:  # with no engine before it, all depends on there being something to expand
            assert_wins(formula, result)
        completed += result.stats.guided_solves
    assert completed > 5
