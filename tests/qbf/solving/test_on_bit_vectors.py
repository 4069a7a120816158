"""Each way of reasoning on bit-vectors, alone, against the definition or against Z3."""

import itertools
import operator
import random

import pytest

import qbf
from qbf._solving import circuit_plan
from qbf._solving.on_terms import narrowing, plan, word_game
from reference import seeds
from scripts import by_z3, random_script

OPERATORS = [operator.add, operator.sub, operator.mul, operator.mul, operator.xor, operator.and_]
OPERATORS += [operator.lshift, operator.rshift, operator.floordiv, operator.mod]
RELATIONS = [operator.eq, operator.eq, operator.ne, operator.lt, operator.ge]


def random_game(seed):
    """Many of its variables are read once, and one only in slices."""
    rng, count = random.Random(seed), itertools.count()
    blocks = [[qbf.bitvec(f"v{next(count)}", 3, signed=seed % 5 == 0)] for _ in range(rng.randint(1, 3))]
    packed = qbf.bitvec("packed", 9)

    def word(depth):
        if depth:
            left, right = word(depth - 1), word(rng.randrange(depth))
            right = right.as_signed() if left.signed else right.as_unsigned()
            return rng.choice([rng.choice(OPERATORS)(left, right)] * 5 + [~left, -left, left * rng.randrange(8)])
        if rng.random() < 0.35 and (number := next(count)) < 7:
            rng.choice(blocks).append(fresh := qbf.bitvec(f"v{number}", 3))
            return fresh
        return rng.choice([rng.choice(blocks)[0]] * 4 + [packed[:3], packed[6:]])

    def comparison():
        return rng.choice(RELATIONS)(word(rng.randint(1, 2)).as_unsigned(), word(rng.randint(0, 1)).as_unsigned())

    body, is_universal = comparison(), rng.random() < 0.5
    rng.choice(blocks).append(packed)
    body = rng.choice([operator.and_, operator.or_])(body, comparison()) if seed % 2 else body
    for block in reversed(blocks[1:]):
        body, is_universal = (qbf.forall if is_universal else qbf.exists)(block, body), not is_universal
    return blocks[0], body, is_universal


@pytest.fixture(params=["engines", "replies", "narrow"])
def alone(request, monkeypatch):
    """The other tasks do not run, and the thresholds are low enough for words of three bits."""
    begin, tasks, start = circuit_plan.begin, plan.tasks, word_game.WordGame.__init__
    name = "narrow" if request.param == "narrow" else "words"

    def with_gains(game, *arguments):
        start(game, *arguments)
        game.gains = 1

    monkeypatch.setattr(plan, "tasks", lambda *given: [task for task in tasks(*given) if task.name == name])
    is_on = request.param == "engines"
    monkeypatch.setattr(
        circuit_plan, "begin", lambda stage, budget: begin(stage, budget) if is_on and stage.job.counted else []
    )
    monkeypatch.setattr(word_game.WordGame, "__init__", with_gains)
    monkeypatch.setattr("qbfcore.terms.passes.wide_products.LEAST_WIDTH", 2)
    monkeypatch.setattr("qbfcore.terms.passes.slicing.LEAST_WIDTH", 1)
    monkeypatch.setattr(narrowing, "LEAST_SAVED", 1)
    monkeypatch.setattr(
        narrowing,
        "SERIES",
        [[narrowing.Narrowing(high, 1, 1), narrowing.Narrowing(high, 2, 1 - high)] for high in (True, False)],
    )


@pytest.mark.parametrize("certificate", [False, True])
def test_random_games_keep_their_value_and_their_moves_win(alone, certificate):
    answered = 0
    for seed in seeds(150):
        first, body, is_universal = random_game(seed)
        game = (qbf.forall if is_universal else qbf.exists)(first, body)
        result = qbf.solve(game, threads=1, certificate=certificate)
        if result.value is not None:
            answered += 1
            assert result.value == qbf.solve(game, engine="bdd").value, seed
            assert not certificate or qbf.check(game, result.certificate), seed
            if result.value != is_universal:
                after = qbf.substitute(body, {each: result.assignment.get(each, 0) for each in first})
                assert qbf.solve(after, engine="bdd").value == result.value, seed
    assert answered > len(seeds(150)) // 5


def test_random_scripts_with_quantifiers_anywhere(alone):
    answers = [(qbf.solve(qbf.parse(text), threads=1).value, by_z3(text)) for text in map(random_script, seeds(150))]
    assert not [seed for seed, pair in enumerate(answers) if set(pair) == {True, False}]
    assert sum(ours is not None for ours, _ in answers) > len(answers) // 10


a, b, c, d, x = (qbf.bitvec(name, 64) for name in "abcdx")


@pytest.mark.parametrize(
    ("claim", "counter"),
    [
        ((a + b) * (c - 1) * d == d * c * b + a * (d * c) - (d << 1) * a + (a - b) * d, "rewritten_products"),
        (qbf.exists(x, x * a == b) == ((a | -a) & b == b), "rewritten_products"),
        (qbf.exists(x, x >> a == b) == (b << a >> a == b), None),
        (qbf.exists(x, x % a > b) == (b < a - 1), "rewritten_products"),
        (qbf.implies(qbf.forall(x, qbf.implies(x <= b, a * x + c < d)), a * b + c < d), "term_replies"),
        (qbf.implies((a <= b) & (b <= a) & (c // a == d), c // b == d), None),
    ],
)
def test_claims_that_their_bits_would_not_show(claim, counter):
    result = qbf.solve(qbf.forall([a, b, c, d], claim), threads=1, timeout=120)
    assert result.value and (counter is None or getattr(result.stats, counter))
