"""Random formulas with dependency sets, in the shapes that the DQBF engines and rules are made for."""

import random
from itertools import product

import qbf
from reference import gate_clauses, random_dqbf, signed


def dense_dqbf(seed):
    """Incomparable sets, and about as many true formulas as false ones."""
    rng = random.Random(seed)
    universals = list(range(1, rng.randint(3, 6)))
    existentials = list(range(10, rng.randint(14, 20)))
    sets = [[u for u in universals if rng.random() < 0.6] for _ in range(rng.randint(2, 6))]
    formula = qbf.Formula([("a", universals)])
    for variable in existentials:
        formula.exists(variable, depends_on=rng.choice(sets))
    for _ in range(rng.randint(len(existentials), 7 * len(existentials) // 2)):
        chosen = rng.sample(existentials, rng.choice((2, 2, 3, 3))) + rng.sample(universals, rng.choice((0, 1, 1, 2)))
        formula.add_clause(signed(rng, chosen))
    if rng.random() < 0.3:
        a, b = signed(rng, [rng.choice(existentials[1:]), rng.choice([existentials[0], *universals])])
        formula.add_clauses([[a, b], [-a, -b]])
    return formula


def boxed_circuit(seed):
    """Gates over black boxes. Now and then a gate may read less than its inputs do."""
    rng = random.Random(seed)
    universals = list(range(1, rng.randint(4, 6)))
    formula, variables = qbf.Formula([("a", universals)]), list(universals)
    for at in range(rng.randint(5, 14)):
        variable, is_box = len(variables) + 1, at < 3 or rng.random() < 0.15
        if is_box or rng.random() < 0.1:
            formula.exists(variable, depends_on=[u for u in universals if rng.random() < (0.5 if is_box else 0.8)])
        else:
            formula.exists(variable)
        if not is_box:
            formula.add_clauses(gate_clauses(rng, variable, variables))
        variables.append(variable)
    for _ in range(rng.randint(1, 4)):
        formula.add_clause(signed(rng, rng.sample(variables[len(universals) :], rng.choice((1, 2, 2, 3)))))
    return formula


def mixed_dqbf(seed):
    return (random_dqbf, dense_dqbf, boxed_circuit)[seed % 3](seed)


class Gates:
    def __init__(self, first):
        self.last, self.clauses = first - 1, []

    def both(self, a, b):
        self.last += 1
        self.clauses += [[-self.last, a], [-self.last, b], [self.last, -a, -b]]
        return self.last

    def all_of(self, literals):
        return literals[0] if len(literals) == 1 else self.both(self.all_of(literals[1:]), literals[0])

    def same(self, a, b):
        return self.both(-self.both(a, -b), -self.both(-a, b))

    def random(self, rng, inputs):
        a, b, c = signed(rng, rng.sample(inputs, 3))
        return rng.choice((self.same, self.both))(a, -self.both(b, c))


def safety_game(seed, flawed=False):
    """An invariant stated twice. A flaw makes it something else, which the fixpoint must not take for a game."""
    rng = random.Random(seed)
    flaw = rng.randrange(6) if flawed else None
    state, following, seen, unseen, controls = [1, 2], [3, 4], 5, 6, [7, 8]
    rng.shuffle(following)
    inside, then = rng.choice(([9, 10], [-9, -10], [10, 9]))
    gates, now = Gates(11), [*state, seen, unseen, *controls]
    tied = gates.all_of([gates.same(a, b) for a, b in zip(state, following, strict=True)][flaw == 0 :])
    moves = [gates.same(b, gates.random(rng, now)) for b in following]
    if flaw == 1:
        moves[0] = -gates.both(following[0], gates.random(rng, now))
    bad = gates.both(gates.random(rng, now), gates.random(rng, [*now, *following * (flaw == 2)]))
    parts = [
        gates.both(tied, -gates.same(inside, then)),
        gates.all_of([-inside, *signed(rng, state)]),
        gates.both(inside, bad),
        gates.all_of([*moves, -inside if flaw == 3 else inside, -then]),
    ]
    root = gates.all_of([-part for part in parts])
    formula = qbf.Formula([("a", [1, 2, 3, 4, 5, 6])], [*gates.clauses, [root]])
    formula.exists(7, depends_on=[*state[flaw == 4 :], seen])
    formula.exists(8, depends_on=[*state[flaw == 4 :], seen, *[unseen] * (flaw == 5)])
    formula.exists(abs(inside), depends_on=state)
    formula.exists(abs(then), depends_on=following)
    formula.exists(*range(11, gates.last + 1))
    return formula


def long_game(seed):
    """Of 32 states, most moves lead up, and the last is bad. With the rounds in which state 0 is lost, or None."""
    rng, gates = random.Random(seed), Gates(15)
    state, (seen, control), following, (inside, then) = range(1, 6), (6, 12), range(7, 12), (13, 14)
    plays = list(product(range(32), (0, 1), (0, 1)))
    goes = {play: min(play[0] + rng.randint(1, 3), 31) if rng.random() < 0.9 else rng.randrange(32) for play in plays}

    def spelled(number, bits):
        return [bit if number >> at & 1 else -bit for at, bit in enumerate(bits)]

    rows = {(s, u, c): gates.all_of([*spelled(s, state), *spelled(u + 2 * c, (seen, control))]) for s, u, c in plays}
    bits = [-gates.all_of([-rows[play] for play in plays if goes[play] >> at & 1]) for at in range(5)]
    parts = [
        gates.both(gates.all_of(list(map(gates.same, state, following))), -gates.same(inside, then)),
        gates.all_of([-inside, *spelled(0, state)]),
        gates.all_of([inside, *spelled(31, state)]),
        gates.all_of([*map(gates.same, following, bits), inside, -then]),
    ]
    root = gates.all_of([-part for part in parts])
    formula = qbf.Formula([("a", range(1, 12))], [*gates.clauses, [root]])
    formula.exists(control, depends_on=[*state, seen])
    formula.exists(inside, depends_on=state)
    formula.exists(then, depends_on=following)
    formula.exists(*range(15, gates.last + 1))
    safe = set(range(31))
    for rounds in range(2, 34):
        safe = {s for s in safe if all(goes[s, u, 0] in safe or goes[s, u, 1] in safe for u in (0, 1))}
        if 0 not in safe:
            return formula, rounds
    return formula, None
