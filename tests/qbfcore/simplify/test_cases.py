"""Definitions by cases."""

import pytest

import qbf
from reference import seeds
from words import Dice, moves_of


@pytest.mark.parametrize("player", ["exists", "forall"])
def test_random_cases_against_the_definition(player):
    """The guards may overlap, and may leave a gap."""
    for seed in seeds(150):
        dice, word = Dice(seed), qbf.bitvec("w", 2)
        first, second = [dice.variable()], [dice.variable(), dice.variable()]
        (selector, f), cuts = dice.number(first + second, 1), sorted(dice.rng.sample(range(-3, 4), 2))
        slack = dice.rng.choice([0, 0, 0, 1, -1])
        guards = [lambda n: n < cuts[0], lambda n: (n >= cuts[0]) & (n < cuts[1]), lambda n: n >= cuts[1] + slack]  # noqa: B023
        values = [dice.number(first + second, 1) for _ in guards]
        cases = qbf.all_of(
            qbf.implies(guard(selector), word == qbf.to_bitvec(value, 2))
            for guard, (value, _) in zip(guards, values, strict=True)
        )
        goal, g = dice.truth([*first, *second, word], 1)

        def wins(move, guards=guards, values=values, f=f, g=g):
            wanted = {h(move) % 4 for guard, (_, h) in zip(guards, values, strict=True) if guard(f(move))}
            outcomes = [g(move | {"w": w}) for w in range(4) if wanted <= {w}]
            return any(outcomes) if player == "exists" else all(outcomes)

        inner = qbf.exists(word, cases & goal) if player == "exists" else qbf.forall(word, qbf.implies(cases, goal))
        game = qbf.exists(first, qbf.forall(second, inner))
        result = qbf.solve(game, certificate=True)
        assert result.value == any(all(wins(a | b) for b in moves_of(second)) for a in moves_of(first)), seed
        assert qbf.check(game, result.certificate), seed


def test_every_bit_that_cases_define_goes():
    x, step, operation = qbf.bitvec("x", 16), qbf.bitvec("step", 16), qbf.integer("operation", 0, 2)
    cases = qbf.all_of(qbf.implies(operation == at, step == value) for at, value in enumerate([x + 1, x << 1, ~x]))
    result = qbf.solve(qbf.exists(operation, qbf.forall(x, qbf.exists(step, cases & (step * 3 == x * 6)))))
    assert (result[operation], result.stats.circuit_inputs) == (1, 16)
