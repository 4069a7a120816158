import random

import pytest

import qbf
from circuits import assert_solves, random_circuit
from dependent import mixed_dqbf
from medium import wide_first_block
from qbf._results.certificate import certificate_of, functions_of
from qbf._results.shrinking import shrunk
from qbf._solving import evidence
from qbfcore.util.budget import Budget
from reference import assert_wins, mixed_formula, satisfies, seeds, valuations
from strategies import COPY, DODGE, random_strategy


@pytest.fixture
def unshrunk(monkeypatch):
    monkeypatch.setattr(evidence, "add_evidence", lambda *arguments: None)


def many_sets(seed):
    """More dependency sets than there are groups for, and a reason to read each universal."""
    rng, universals = random.Random(seed), range(1, 10)
    reads = {y: rng.sample(universals, 4) for y in range(10, 100)}
    clauses = [
        [sign * y, *(u * rng.choice((1, -1)) for u in read[1:]), sign * read[0]]
        for y, read in reads.items()
        for sign in (1, -1)
    ]
    return qbf.Formula([("a", universals), ("e", reads)], clauses, reads)


def many_levels(seed):
    rng = random.Random(seed)
    clauses = [
        [sign * y, sign * (y - 1), rng.choice((1, -1)) * rng.randrange(1, y, 2)]
        for y in range(4, 161, 2)
        for sign in (1, -1)
    ]
    return qbf.Formula([("ea"[x % 2], [x]) for x in range(1, 161)], clauses)


@pytest.mark.parametrize(
    ("make", "count"),
    [(mixed_formula, 400), (mixed_dqbf, 400), (wide_first_block, 8), (many_sets, 5), (many_levels, 5)],
)
def test_a_shrunk_strategy_wins_with_the_same_first_move(unshrunk, make, count):
    before = after = 0
    for seed in seeds(count):
        formula = make(seed)
        result = qbf.solve(formula, engine="dqbf" if formula.is_dqbf else "abstraction", certificate=True)
        if result.certificate is not None:
            given, result.certificate = result.certificate, result.certificate.shrink(formula, timeout=1)
            assert result.certificate.size <= given.size
            assert_wins(formula, result)
            before, after = before + given.size, after + result.certificate.size
    assert after < before


@pytest.mark.parametrize("engine", ["abstraction", "expansion", "qcdcl"])
@pytest.mark.parametrize("keys", [2, 9])
def test_a_long_decision_list_gives_the_first_reply_that_applies(unshrunk, engine, keys):
    """Each row of a table has its own reply, and some variables change theirs rarely."""
    for seed in seeds(4):
        rng, locks, outputs = random.Random(seed), range(1, 8), range(8, 8 + keys)
        rarity = {y: rng.choice([0.02, 0.2, 0.5]) for y in outputs}
        rows = [[-x if row[x] else x for x in locks] for row in valuations(locks)]
        clauses = [[*row, y if rng.random() < rarity[y] else -y] for row in rows for y in outputs]
        formula = qbf.Formula([("a", locks), ("e", outputs)], clauses)
        result = qbf.solve(formula, engine=engine, preprocess=False, certificate=True)
        assert result.value
        assert_wins(formula, result)


def test_strategies_for_circuits_shrink_by_default():
    for seed in seeds(300):
        expression, value_of = random_circuit(seed)
        assert_solves(expression, value_of, qbf.solve(expression, engine="qcdcl", certificate=True))


def test_a_losing_strategy_loses_no_more_plays_than_before():
    for seed in seeds(200):
        rng = random.Random(seed)
        clauses = [[x * rng.choice((1, -1)) for x in rng.sample(range(1, 9), 3)] for _ in range(6)]
        formula = qbf.Formula([("a", range(1, 6)), ("e", range(6, 9))], clauses)
        given = random_strategy(rng, [1, 2, 3, 4, 5], [6, 7, 8], steps=25)
        given.value = rng.choice([True, None])
        smaller = given.shrink(formula)
        for play in valuations(given.inputs):
            won, wins = (satisfies({**play, **each.evaluate(play)}, clauses) for each in (given, smaller))
            assert wins or not won


def test_the_witness_of_a_bitwise_equation_needs_no_gate():
    ss, ts, xs = (qbf.variables(f"{name}{at}" for at in range(16)) for name in "stx")
    is_possible = qbf.all_of(s & t == t for s, t in zip(ss, ts, strict=True))
    is_solved = qbf.all_of(x & s == t for s, t, x in zip(ss, ts, xs, strict=True))
    game = qbf.forall([*ss, *ts], qbf.exists(xs, qbf.implies(is_possible, is_solved)))
    certificate = qbf.solve(game, threads=1, certificate=True).certificate
    assert certificate.size == 0
    assert qbf.check(game, certificate)


def test_a_strategy_that_is_larger_than_its_formula_by_far_shrinks():
    inputs = range(1, 41)
    formula = qbf.Formula([("a", inputs), ("e", [41])], [[41, -1], [-41, 1]])
    rng = random.Random(0)
    gates = [2, 4]
    for at in range(41, 30_000):
        gates += [2 * at + rng.randrange(2), rng.randrange(2, 82)]
    gates += [2, 2 * 30_000 + 1, 2, 2 * 30_000, 2 * 30_001 + 1, 2 * 30_002 + 1]
    given = qbf.Certificate(True, inputs, gates, {41: 2 * 30_003 + 1})
    assert given.shrink(formula).size == 0


class Wide:
    """A strategy made of wide conjunctions."""

    def __init__(self, inputs):
        self.inputs, self.gates = range(1, inputs + 1), []

    def all_of(self, edges):
        whole, *others = edges
        for edge in others:
            self.gates += [whole, edge]
            whole = 2 * len(self.inputs) + len(self.gates)
        return whole

    def any_of(self, edges):
        return self.all_of([edge ^ 1 for edge in edges]) ^ 1

    def given_and_regrouped(self, edges):
        """The formula is too large for these ticks to go to any step that may change a function."""
        outputs = dict(enumerate(edges, len(self.inputs) + 1))
        given = qbf.Certificate(True, self.inputs, self.gates, outputs)
        clauses = [[*(x if row[x] else -x for x in row), y] for row in valuations(range(1, 8)) for y in outputs]
        formula = qbf.Formula([("a", self.inputs), ("e", outputs)], clauses)
        return given, certificate_of(shrunk(functions_of(given), formula, Budget(), 390 * given.size))


def test_regrouping_keeps_every_function():
    before = after = 0
    for seed in seeds(150):
        rng, wide = random.Random(seed), Wide(7)
        edges = list(range(2, 16))
        for _ in range(rng.randint(5, 40)):
            near = rng.choice([edges, edges[-8:]])
            terms = [wide.all_of(rng.choices(near, k=rng.randint(1, 3))) for _ in range(rng.randint(1, 5))]
            edges += [wide.any_of(terms) ^ rng.getrandbits(1), *terms[: rng.randrange(3)]]
        given, smaller = wide.given_and_regrouped(rng.sample(edges, 12))
        assert all(smaller.evaluate(play) == given.evaluate(play) for play in valuations(wide.inputs))
        before, after = before + given.size, after + smaller.size
    assert after < before / 2


def test_what_disjunctions_have_in_common_is_built_once():
    rng, wide = random.Random(0), Wide(210)
    edges = [wide.any_of(rng.sample([*range(2, 402, 2), own], 201)) for own in range(402, 422, 2)]
    assert wide.given_and_regrouped(edges)[1].size == 199 + 10


def test_a_common_factor_is_taken_out():
    wide = Wide(202)
    edge = wide.any_of([wide.all_of([own, 2, 4]) for own in range(6, 406, 2)])
    assert wide.given_and_regrouped([edge])[1].size == 199 + 2


def test_with_no_time_the_strategy_stays_as_it_is(unshrunk):
    formula = wide_first_block(0)
    given = qbf.solve(formula, engine="abstraction", certificate=True).certificate
    assert qbf.check(formula, given.shrink(formula, timeout=0))


@pytest.mark.parametrize(
    ("certificate", "cause"),
    [
        (qbf.Certificate(True, [1, 9], [2, 4], {2: 6, 4: 2}), "variable 9 is not in the formula"),
        (qbf.Certificate(True, [1, 3], [2, 4], {2: 6}), "variable 4 has no function"),
        (qbf.Certificate(True, [1], [], {2: 2, 3: 0, 4: 2}), "variable 3 cannot be an output"),
        (qbf.solve(DODGE, certificate=True).certificate, "for another formula"),
    ],
)
def test_a_strategy_for_another_formula_is_refused(certificate, cause):
    with pytest.raises(qbf.FormulaError, match=cause):
        certificate.shrink(COPY)
