import random

import pytest
from hypothesis import given
from pysat.solvers import Minisat22

import qbf
from qbf._formula.formula import form_of
from qbf._formula.prefix import flatten_form
from qbf._options.engine_table import ENGINES, LINEAR_CIRCUIT
from qbf._solving.engine_tasks import run_engine
from qbf._solving.job import Job
from qbf._solving.solve import result_of
from qbf._solving.stage import Stage
from qbfcore.util.budget import Budget
from reference import (
    assert_correct,
    assert_wins,
    formulas,
    mixed_formula,
    pigeonhole,
    random_3sat,
    satisfies,
    seeds,
    signed,
)

GENERAL = [name for name, engine in ENGINES.items() if engine.form == LINEAR_CIRCUIT and not engine.part_of]


def with_prefix(formula, kinds):
    """The same clauses under a prefix of these quantifiers, the last of which takes most variables."""
    variables = [*formula.free, *(variable for _, block in formula.prefix for variable in block)]
    size = len(variables) // (len(kinds) + 1)
    blocks = [variables[at * size : (at + 1) * size] for at in range(len(kinds) - 1)]
    return qbf.Formula(zip(kinds, [*blocks, variables[size * len(blocks) :]], strict=True), formula.clauses)


def cases(engine, count):
    kinds = {"cdcl": "e", "determinize": "ae"}.get(engine)
    for seed in seeds(count):
        yield with_prefix(mixed_formula(seed), kinds) if kinds else mixed_formula(seed)


@pytest.mark.parametrize("engine", [*GENERAL, "cdcl", "determinize"])
def test_agrees_with_the_definition(engine):
    for formula in cases(engine, 1500):
        assert_correct(formula, qbf.solve(formula, engine=engine))


@pytest.mark.parametrize("preprocess", [False, True])
@pytest.mark.parametrize("engine", [*GENERAL, "cdcl", "determinize"])
def test_certificates_win(engine, preprocess):
    for formula in cases(engine, 400):
        result = qbf.solve(formula, engine=engine, certificate=True, preprocess=preprocess)
        assert_correct(formula, result)
        assert_wins(formula, result)


@pytest.mark.parametrize("engine", GENERAL)
@given(formula=formulas())
def test_odd_formulas(engine, formula):
    result = qbf.solve(formula, engine=engine, certificate=True)
    assert_correct(formula, result)
    assert_wins(formula, result)


@pytest.mark.parametrize("blocks", [(6, 22), (7, 5, 16), (3, 5, 3, 17), (3, 2, 3, 2, 3, 2, 13)])
def test_engines_agree_beyond_brute_force(blocks):
    engines = [*GENERAL, *["determinize"] * (len(blocks) == 2)]
    values = set()
    for seed in seeds(12):
        formula = qbf.generate.model_a(blocks, 50 + 12 * (seed % 12), k=4, seed=seed)
        proof = qbf.solve(formula, certificate=True, preprocess=bool(seed % 2))
        assert qbf.check(formula, proof.certificate)
        assert {engine: qbf.solve(formula, engine=engine).value for engine in engines} == dict.fromkeys(
            engines, proof.value
        )
        values.add(proof.value)
    assert values == {True, False}


def test_cdcl_agrees_with_another_solver_through_many_reductions():
    for seed in seeds(6):
        formula = random_3sat(180, seed)
        result = qbf.solve(formula, engine="cdcl")
        with Minisat22(bootstrap_with=formula.clauses) as solver:
            assert result.value == solver.solve()
        assert not result.value or satisfies(result.assignment, formula.clauses)
    result = qbf.solve(pigeonhole(8), engine="cdcl")
    assert result.value is False
    assert result.stats.conflicts > 3000


@pytest.mark.parametrize(("engine", "why"), [("cdcl", "universal"), ("determinize", "∀∃"), ("krom", "2 literals")])
def test_an_engine_says_why_it_cannot_take_a_formula(engine, why):
    with pytest.raises(qbf.UnsupportedError, match=why):
        qbf.solve(qbf.Formula([("e", [1]), ("a", [2]), ("e", [3])], [[1, 2, 3], [-1, -2, -3]]), engine=engine)


def test_annealing_refutes_with_a_winning_move_or_gives_up():
    refuted = 0
    for formula in cases("determinize", 600):
        job = Job(qbf.Options(certificate=True), is_dqbf=False)
        stage = Stage(job, flatten_form(form_of(formula), Budget()))
        if (answer := run_engine("annealing", stage, Budget())) is not None:
            result = result_of(answer, formula, stage.flat.universal_first, qbf.Stats(0, {}), job.options)
            assert_correct(formula, result)
            assert_wins(formula, result)
            refuted += job.counters()["annealed_moves"] > 0
    assert refuted > 20


def test_annealing_refutes_random_formulas_near_their_threshold():
    """It is not enough there to leave many clauses: their signs must be balanced too."""
    for seed in range(3):
        rng = random.Random(seed)
        universals, existentials = range(1, 81), range(81, 181)
        clauses = [signed(rng, rng.sample(universals, 2) + rng.sample(existentials, 3)) for _ in range(1090)]
        formula = qbf.Formula([("a", universals), ("e", existentials)], clauses)
        job = Job(qbf.Options(), is_dqbf=False)
        answer = run_engine("annealing", Stage(job, flatten_form(form_of(formula), Budget())), Budget())
        move = [x if truth else -x for x, truth in answer.move.items()]
        with Minisat22(bootstrap_with=clauses) as solver:
            assert (answer.value, len(move), solver.solve(move)) == (False, 80, False)


@pytest.mark.parametrize("certificate", [False, True])
def test_abstraction_past_its_nodes_drops_out_unless_it_certifies(certificate):
    dropped = 0
    for formula in cases("abstraction", 600):
        job = Job(qbf.Options(certificate=certificate), is_dqbf=False)
        stage = Stage(job, flatten_form(form_of(formula), Budget()))
        try:
            answer = run_engine("abstraction", stage, Budget(), most_nodes=0)
        except MemoryError:
            dropped += 1
        else:
            assert_correct(
                formula, result_of(answer, formula, stage.flat.universal_first, qbf.Stats(0, {}), job.options)
            )
    assert (dropped == 0) == certificate


def sharing_the_first_move(seed, count, kinds):
    """Random parts whose only common variables are the three of the first block."""
    rng, blocks, clauses = random.Random(seed), [[1, 2, 3], *([] for _ in kinds[1:])], []
    for part in range(1, count + 1):
        own = [range(100 * part + 10 * at, 100 * part + 10 * at + 6) for at in range(1, len(kinds))]
        for block, variables in zip(blocks[1:], own, strict=True):
            block += variables
        for _ in range(rng.randint(14, 24)):
            outer = rng.sample([1, 2, 3, *(x for variables in own[:-1] for x in variables)], 2)
            clauses.append(signed(rng, [*outer, *rng.sample(own[-1], 2)]))
    return qbf.Formula(zip(kinds, blocks, strict=True), clauses)


@pytest.mark.parametrize("kinds", ["eae", "eaeae"])
def test_expansion_plays_apart_what_shares_only_the_first_move(kinds):
    values, split = set(), 0
    for seed in seeds(100):
        formula = sharing_the_first_move(seed, 4, kinds)
        result = qbf.solve(formula, engine="expansion", certificate=kinds == "eae")
        assert result.value is qbf.solve(formula, engine="bdd").value
        assert result.certificate is None or qbf.check(formula, result.certificate)
        assert not result.value or qbf.Solver(formula).solve(assumptions=result.assignment).value
        values.add(result.value)
        split += result.stats.parts > 1
    assert values == {True, False}
    assert split > 50
