import random
from itertools import count

import pytest

import qbf
from dependent import mixed_dqbf
from qbf._solving import decomposition, portfolio, qbf_plan
from reference import evaluate, mixed_formula, pigeonhole, seeds


@pytest.fixture
def splits_everything(monkeypatch):
    monkeypatch.setattr(decomposition, "LEAST_LITERALS", 1)
    monkeypatch.setattr(qbf_plan, "SMALL_LITERALS", 0)


def side_by_side(formulas, rng):
    """Renamed apart under one prefix, where each starts at some depth."""
    levels, clauses = [[] for _ in range(24)], []
    for shift, formula in zip(count(0, 100), formulas):
        level = rng.choice([0, 0, 2])
        for kind, block in [("e", formula.free), *formula.prefix]:
            level += bool(block) and "ea"[level % 2] != kind
            levels[level] += [variable + shift for variable in block]
        clauses += [[x + shift if x > 0 else x - shift for x in clause] for clause in formula.clauses]
    return qbf.Formula([("ea"[at % 2], block) for at, block in enumerate(levels) if block], clauses)


def with_value(make, value, rng):
    while evaluate(formula := make(rng.randrange(10**6))) != value:
        pass
    return formula


@pytest.mark.parametrize("threads", [1, 3])
def test_values_moves_and_strategies_are_put_together(splits_everything, threads):
    split = 0
    for seed in seeds(150):
        rng, value = random.Random(seed), bool(seed % 3)
        formulas = [with_value(mixed_formula, value or at > 0, rng) for at in range(rng.randint(2, 4))]
        rng.shuffle(formulas)
        whole = side_by_side(formulas, rng)
        result = qbf.solve(whole, threads=threads, certificate=bool(seed % 2))
        assert result.value is value
        split += result.stats.parts > 0
        if result.certificate is not None:
            assert qbf.check(whole, result.certificate).value is value
            assert (result.assignment or {}).items() <= result.certificate.evaluate({}).items()
        assert (result.assignment is not None) == (value == (whole.prefix[0][0] == "e"))
        if result.assignment is not None:
            assert set(result.assignment) == set(whole.prefix[0][1])
            assert qbf.Solver(whole).solve(assumptions=result.assignment).value is value
    assert split > 100


def test_parts_may_share_universals(splits_everything):
    copies = [[[u, -y, z], [-u, y, z], [u, y, -z], [-u, -y, -z]] for u, y, z in [(1, 3, 4), (1, 5, 6), (2, 7, 8)]]
    formula = qbf.Formula([("a", [1, 2]), ("e", range(3, 9))], [clause for copy in copies for clause in copy])
    result = qbf.solve(formula, certificate=True)
    assert (result.value, result.stats.parts) == (True, 3)
    assert qbf.check(formula, result.certificate)


def test_parts_keep_their_dependency_sets(splits_everything):
    split = 0
    for seed in seeds(120):
        rng, whole, value = random.Random(seed), qbf.Formula(), bool(seed % 3)
        for at in range(3):
            formula, shift = with_value(mixed_dqbf, value or at != 1, rng), 100 * at
            universals = [u for kind, block in formula.prefix if kind == "a" for u in block]
            whole.forall([u + shift for u in universals])
            for y in {abs(x) for clause in formula.clauses for x in clause}.difference(universals):
                whole.exists(y + shift, depends_on=[u + shift for u in formula.dependencies(y)])
            whole.add_clauses([x + shift if x > 0 else x - shift for x in clause] for clause in formula.clauses)
        result = qbf.solve(whole, threads=1, certificate=True)
        assert result.value is value
        assert not value or qbf.check(whole, result.certificate)
        split += result.stats.parts > 0
    assert split > 60


def copies_of(formula, times):
    shifts = [formula.num_variables * copy for copy in range(times)]
    return qbf.Formula(
        [(kind, [x + shift for shift in shifts for x in block]) for kind, block in formula.prefix],
        [[x + shift if x > 0 else x - shift for x in clause] for shift in shifts for clause in formula.clauses],
    )


def test_ten_copies_take_ten_times_the_work_of_one():
    world = qbf.generate.blocks_world(3, 4)
    one, ten = (qbf.solve(formula, threads=1) for formula in (world, copies_of(world, 10)))
    assert one.value is ten.value is True
    assert ten.stats.parts >= 10
    assert ten.stats.propagations <= 12 * one.stats.propagations


def test_a_bundle_of_parts_is_split_again(splits_everything):
    """At first there are too many for a part each."""
    piece = qbf.Formula([("a", [1]), ("e", [2, 3])], [[1, -2, 3], [-1, 2, 3], [1, 2, -3], [-1, -2, -3]])
    whole = copies_of(piece, 1200)
    result = qbf.solve(whole, threads=1, certificate=True)
    assert result.value is True
    assert result.stats.parts >= 1200
    assert qbf.check(whole, result.certificate)


def test_more_copies_do_not_keep_more_parts_open(monkeypatch):
    def counting(whole):
        tasks = begin(whole)
        open_parts.append(whole._count - len(whole._waiting) - len(whole._answers))
        return tasks

    def most_open(times):
        open_parts.clear()
        assert qbf.solve(copies_of(qbf.generate.blocks_world(3, 4), times), threads=1).value
        return max(open_parts)

    begin, open_parts = decomposition._Whole._next_part, []
    monkeypatch.setattr(decomposition._Whole, "_next_part", counting)
    monkeypatch.setattr(portfolio, "LEAST_SLICE", 50_000)
    monkeypatch.setattr(decomposition, "PATIENCE_TICKS", 60_000)
    few, many = most_open(15), most_open(60)
    assert few > 1
    assert many <= few + 1


def test_a_hard_part_does_not_hide_a_larger_one_that_is_false():
    hard, first = pigeonhole(14), 1000
    chain = [[-x, x + 1, x + 2] for x in range(first, first + 3000)]
    formula = qbf.Formula(clauses=[*hard.clauses, *chain, [first], [-first - 1], [-first - 2]])
    result = qbf.solve(formula, threads=1)
    assert (result.value, result.stats.parts) == (False, 2)


def under_one_move(rng, kind):
    """Games that share a first block, and the second player's variables too."""
    names = count()
    first, *shared = ([qbf.variables(f"v{next(names)}")[0] for _ in range(size)] for size in (5, 1, 1))
    own, goals = [[], [], [], []], []
    for _ in range(rng.randint(2, 3)):
        blocks = [[qbf.variables(f"v{next(names)}")[0] for _ in range(size)] for size in (1, 3, 1, 3)]
        reads = [*first, *shared[0], *shared[1], *blocks[0], *blocks[2]]
        clauses = [
            [*rng.sample(reads, 2), *rng.sample([*blocks[1], *blocks[3]], 2)] for _ in range(rng.randint(18, 50))
        ]
        goals += [qbf.any_of(~x if rng.random() < 0.5 else x for x in clause) for clause in clauses]
        for whole, block in zip(own, blocks, strict=True):
            whole += block
    mine, theirs = (qbf.exists, qbf.forall) if kind == "e" else (qbf.forall, qbf.exists)
    body = qbf.all_of(goals) if kind == "e" else ~qbf.all_of(goals)
    body = theirs(own[0] + shared[0], mine(own[1], theirs(own[2] + shared[1], mine(own[3], body))))
    return mine(first, body)


@pytest.mark.parametrize("certificate", [False, True])
@pytest.mark.parametrize("kind", ["e", "a"])
def test_abstraction_plays_apart_what_shares_only_the_first_move(kind, certificate):
    values = []
    for seed in seeds(120):
        game = under_one_move(random.Random(seed), kind)
        for formula in game, qbf.Formula((circuit := qbf.Circuit(game)).prefix, circuit.clauses):
            result = qbf.solve(formula, engine="abstraction", certificate=certificate)
            assert result.value is qbf.solve(formula, engine="bdd").value
            assert not certificate or qbf.check(formula, result.certificate)
            values += [result.value] * (result.stats.parts > 1)
        if result.assignment is not None:
            assert qbf.Solver(formula).solve(assumptions=result.assignment).value is result.value
    assert min(values.count(False), values.count(True)) > 20


def test_parts_under_one_move_do_not_multiply_the_refinements():
    def linked(copies):
        shifts = [1 + 16 * copy for copy in range(copies)]
        part = qbf.generate.model_a([5, 11], 42, k=4, seed=3)
        assert qbf.solve(part).value
        prefix = [(kind, [x + shift for shift in shifts for x in block]) for kind, block in part.prefix]
        clauses = [[1, *(x + s if x > 0 else x - s for x in clause)] for s in shifts for clause in part.clauses]
        ends = [[-1, shift + 16] for shift in shifts] + [[-1, -shifts[0] - 16]]
        return qbf.Formula([("e", [1]), *prefix], clauses + ends)

    two, twenty = (qbf.solve(linked(copies), engine="abstraction") for copies in (2, 20))
    assert two.assignment == twenty.assignment == {1: False}
    assert twenty.stats.refinements <= 12 * two.stats.refinements
