"""Integer programs and symmetries on terms, each alone, against the definition."""

import itertools
import operator
import random

import pytest

import qbf
from qbf._queries.optimizing import closer, relaxation
from qbf._solving import circuit_plan
from qbf._solving.on_terms import plan
from qbfcore.queries.mip import linearization
from reference import seeds
from words import RELATIONS, Dice, moves_of


class LinearDice(Dice):
    """Without bit-vectors, and with the operators that only integers have."""

    def variable(self):
        while isinstance(variable := super().variable(), qbf.BitVector):
            pass
        return variable

    def _compound(self, scope, depth):
        rng = self.rng
        (a, f), (b, g), (c, h) = self.number(scope, depth), self.number(scope, depth), self.truth(scope, depth)
        k, table = rng.choice([-3, -1, 2, 3, 40]), [rng.randint(-9, 9) for _ in range(4)]
        op = rng.choice([operator.add, operator.mul, operator.floordiv, operator.mod])
        return rng.choice(
            [
                (a + b, lambda values: f(values) + g(values)),
                (a - b, lambda values: f(values) - g(values)),
                (op(a, k), lambda values: op(f(values), k)),
                (a * c, lambda values: f(values) * h(values)),
                (abs(a), lambda values: abs(f(values))),
                (qbf.max_of(a, b), lambda values: max(f(values), g(values))),
                (qbf.min_of(a, b), lambda values: min(f(values), g(values))),
                (qbf.ite(c, a, b), lambda values: f(values) if h(values) else g(values)),
                (qbf.lookup(table, a, default=k), lambda values: table[f(values)] if 0 <= f(values) < 4 else k),
            ]
        )


def only(monkeypatch, name):
    """The engines on the formula's own bits do not run, so there is no answer but that task's."""
    begin, tasks = circuit_plan.begin, plan.tasks
    monkeypatch.setattr(plan, "LEAST_SYMMETRIES", 0)
    monkeypatch.setattr(plan, "tasks", lambda *given: [task for task in tasks(*given) if task.name == name])
    monkeypatch.setattr(circuit_plan, "begin", lambda stage, budget: begin(stage, budget) if stage.job.counted else [])


def assert_solves(outer, body, holds, is_universal, certificate=False):
    """Returns whether it has answered."""
    game = (qbf.forall if is_universal else qbf.exists)(outer, body)
    result = qbf.solve(game, threads=1, certificate=certificate)
    if result.value is not None:
        assert result.value == (all if is_universal else any)(map(holds, moves_of(outer)))
        if result.value != is_universal:
            assert (
                holds({x.name: result.assignment.get(x.name, next(moves_of([x]))[x.name]) for x in outer})
                == result.value
            )
        assert not certificate or qbf.check(game, result.certificate)
    return result.value is not None


@pytest.mark.parametrize("few_values", [1, 32])
def test_integer_programs_decide_random_games(monkeypatch, few_values):
    only(monkeypatch, "branch_and_bound")
    monkeypatch.setattr(linearization, "FEW_VALUES", few_values)
    answered = 0
    for seed in seeds(400):
        dice = LinearDice(seed)
        outer = [dice.variable() for _ in range(dice.rng.randint(1, 3))]
        body, holds = dice.truth(outer, 2, quantifiers=dice.rng.randint(0, 3))
        answered += assert_solves(outer, body, holds, seed % 3 == 0, certificate=seed % 10 == 1)
    assert answered > 0.85 * len(seeds(400))


@pytest.fixture
def only_the_relaxation(monkeypatch):
    monkeypatch.setattr(closer, "RELAXATION_DELAY", -(10**12))
    monkeypatch.setattr(linearization, "FEW_VALUES", 1)


def test_integer_programs_find_the_best_worst_case(only_the_relaxation):
    answered = 0
    for seed in seeds(200):
        dice = LinearDice(seed)
        first, theirs, last = ([dice.variable() for _ in range(dice.rng.randint(1, 2))] for _ in range(3))
        every, sign = first + theirs + last, dice.rng.choice([1, -1])
        (a, f), (b, g), (cost, h) = dice.truth(every, 1), dice.truth(every, 1), dice.number(every, 2)

        def after(play, f=f, g=g, h=h, sign=sign, last=last):
            ends = (play | move for move in moves_of(last))
            return min((sign * h(end) for end in ends if f(end) or g(end)), default=float("inf"))

        worst = {tuple(x.values()): max(after(x | y) for y in moves_of(theirs)) for x in moves_of(first)}
        game = qbf.exists(first, qbf.forall(theirs, qbf.exists(last, a | b)))
        best = (qbf.minimize if sign > 0 else qbf.maximize)(game, cost, threads=1)
        assert best.value == (min(worst.values()) < float("inf")), seed
        if best.value:
            move = tuple(best.assignment.get(x.name, next(moves_of([x]))[x.name]) for x in first)
            assert sign * best.objective == min(worst.values()) == worst[move], seed
        answered += best.engine == "branch_and_bound"
    assert answered > 0.6 * len(seeds(200))


@pytest.mark.parametrize("scale", [1, 1000, 10**9])
def test_a_reply_yields_to_what_the_first_move_has_taken(only_the_relaxation, scale):
    for seed in seeds(10):
        rng, taken, packed = random.Random(seed), qbf.boolean("taken", shape=7), qbf.boolean("packed", shape=7)
        profit, weight, price = ([rng.randint(1, 20 * scale) for _ in range(7)] for _ in range(3))
        subsets = list(itertools.product((0, 1), repeat=7))

        def total(weights, subset):
            return sum(itertools.compress(weights, subset))

        fitting = [y for y in subsets if total(weight, y) <= 30 * scale]
        least = min(
            max(total(profit, y) for y in fitting if not any(map(min, x, y)))
            for x in subsets
            if total(price, x) <= 20 * scale
        )
        bound = qbf.integer("bound", 0, sum(profit))
        is_free = qbf.all_of(~(taken & packed) if seed % 2 else packed <= 1 - taken)
        follows = qbf.implies(is_free & (weight @ packed <= 30 * scale), profit @ packed <= bound)
        best = qbf.minimize((price @ taken <= 20 * scale) & qbf.forall(packed, follows), bound, threads=1)
        assert (best.objective, best.engine) == (least, "branch_and_bound"), seed
        assert best.stats.scenarios < 15


def test_a_makespan_with_late_jobs_is_found_by_the_relaxation():
    rng, machine, late = random.Random(7), qbf.integer("machine", 0, 2, shape=9), qbf.boolean("late", shape=9)
    times, delays = ([rng.randint(3, 30) for _ in range(9)] for _ in range(2))

    def load(jobs):
        return sum(times[at] for at in jobs) + sum(sorted(delays[at] for at in jobs)[-2:])

    least = min(
        max(load([at for at in range(9) if plan[at] == own]) for own in range(3))
        for plan in itertools.product(range(3), repeat=9)
    )
    loads = [qbf.ite(machine == own, times + delays * late, 0).sum() for own in range(3)]
    bound = qbf.integer("bound", 0, 500)
    best = qbf.minimize(qbf.forall(late, qbf.implies(late.sum() <= 2, qbf.max_of(loads) <= bound)), bound, threads=1)
    assert (best.objective, best.engine) == (least, "branch_and_bound")


def symmetric_game(seed):
    """Blocks of three alike variables and a pointer to one of them, in a formula that treats all three alike."""
    dice = Dice(seed)
    rng, blocks, pointers = dice.rng, [], []
    for at in range(rng.randint(1, 3)):
        make = rng.choice([qbf.boolean, qbf.boolean, lambda name: qbf.integer(name, -1, 1), lambda x: qbf.bitvec(x, 1)])
        blocks.append([make(f"x{at}_{place}") for place in range(3)])
        pointers.append(qbf.integer(f"p{at}", 1, 3) if seed % 2 else qbf.choice(f"p{at}", [1, 2, 3]))
    state, parts = rng.getstate(), []
    for order in itertools.permutations(range(3)) if seed % 3 else [(0, 1, 2), (1, 2, 0), (2, 0, 1)]:
        dice.rng.setstate(state)
        dice.made.clear()
        (a, f), (b, g) = (dice.truth([block[at] for block in blocks for at in order[:2]], 1) for _ in range(2))
        pointer, place = rng.choice(pointers), order[rng.randrange(2)] + 1
        parts.append((qbf.ite(pointer == place, a, b), (pointer.name, place, f, g)))
    need, differs = rng.randint(1, len(parts)), rng.random() < 0.3 and len(pointers) > 1
    body = (sum(part for part, _ in parts) >= need) ^ (differs and pointers[0] == pointers[-1])

    def holds(values):
        count = sum((f if values[name] == place else g)(values) for _, (name, place, f, g) in parts)
        return (count >= need) ^ (differs and values["p0"] == values[pointers[-1].name])

    is_universal = rng.random() < 0.5
    for at in range(len(blocks) - 1, 0, -1):
        own, fold = [*blocks[at], pointers[at]], all if is_universal else any
        body, is_universal = (qbf.forall if is_universal else qbf.exists)(own, body), not is_universal

        def holds(values, own=own, fold=fold, inner=holds):
            return fold(inner(values | move) for move in moves_of(own))

    return [*blocks[0], pointers[0]], body, holds, is_universal


def test_breaking_the_symmetries_of_terms_keeps_the_value_and_wins(monkeypatch):
    only(monkeypatch, "rewrite")
    assert sum(assert_solves(*symmetric_game(seed)) for seed in seeds(120)) > 0.9 * len(seeds(120))
    assert sum(assert_solves(*symmetric_game(seed), certificate=True) for seed in seeds(30)) > 5


def test_what_is_found_in_formulas_with_few_symmetries_is_one(monkeypatch):
    only(monkeypatch, "rewrite")
    answered = 0
    for seed in seeds(1500):
        dice = Dice(seed)
        outer = [dice.variable() for _ in range(dice.rng.randint(2, 4))]
        answered += assert_solves(outer, *dice.truth(outer, 1, quantifiers=dice.rng.randint(0, 2)), seed % 2 == 0)
    assert answered > 20


def test_colours_that_are_only_told_apart_are_exchanged():
    colour = qbf.integer("colour", 0, 11, shape=13)
    result = qbf.solve(qbf.all_of(a != b for a, b in itertools.combinations(colour, 2)), threads=1, timeout=60)
    assert result.value is False and result.stats.symmetries > 10


@pytest.mark.parametrize("player", ["exists", "forall"])
def test_words_that_define_one_another_by_cases(monkeypatch, player):
    """The wiring may close a circle, leave a gap, give two cases at once, or give a value out of range."""
    only(monkeypatch, "rewrite")
    answered = 0
    for seed in seeds(150):
        dice, wires = Dice(seed), list(qbf.integer("wire", 0, 2, shape=2))
        rng, given = dice.rng, dice.variable()
        words = list(qbf.integer("w", 0, 3, shape=2) if seed % 2 else qbf.bitvec("w", 2, shape=2))
        cases = []
        for own, wire in enumerate(wires):
            for at, source in enumerate([given, *words]):
                value, f = dice.number([source], rng.randint(0, 1))
                if seed % 2 == 0 or rng.random() < 0.8:
                    value, f = value % 4, lambda values, f=f: f(values) % 4
                sides = [words[own], value if seed % 2 else qbf.to_bitvec(value, 2)][:: rng.choice([1, -1])]
                when = [at] if rng.random() < 0.9 else rng.sample(range(3), 2)
                cases.append(
                    (qbf.implies(wire.isin(when), sides[0] == sides[1]), (wire.name, when, words[own].name, f))
                )
        legal = rng.choice([{(0, 0), (0, 1), (2, 0)}] * 3 + [{(0, 1), (2, 1)}, {(0, 0), (1, 0)}])
        goal, g = dice.truth([given, *words], 1)

        def holds(move, cases=cases, legal=legal, given=given, words=words, g=g):
            def outcomes(play):
                for values in (play | end for end in moves_of(words)):
                    if all(values[wire] not in when or values[word] == f(values) for _, (wire, when, word, f) in cases):
                        yield g(values)

            fold = any if player == "exists" else all
            return tuple(move.values()) in legal and all(fold(outcomes(move | x)) for x in moves_of([given]))

        defined = qbf.all_of(case for case, _ in cases)
        inner = qbf.exists(words, defined & goal) if player == "exists" else qbf.forall(words, ~defined | goal)
        is_legal = qbf.any_of((wires[0] == a) & (wires[1] == b) for a, b in legal)
        answered += assert_solves(wires, is_legal & qbf.forall(given, inner), holds, False)
    assert answered > 0.3 * len(seeds(150))


def test_sums_of_booleans_that_imply_one_another(monkeypatch):
    only(monkeypatch, "rewrite")
    answered = 0
    for seed in seeds(150):
        dice, ours, theirs = Dice(seed), list(qbf.boolean("x", shape=3)), list(qbf.boolean("y", shape=3))
        rng, spell = dice.rng, dice.rng.choice([qbf.implies, operator.le, lambda a, b: ~(a & ~b)])
        signs, weights = [rng.random() < 0.2 for _ in range(6)], [rng.choice([1, 1, 1, 2]) for _ in range(6)]
        literals = [~each if sign else each for each, sign in zip(ours + theirs, signs, strict=True)]
        ties = [(at + 3, at)[:: rng.choice([1, 1, -1])] for at in range(3) if rng.random() < 0.9]
        (other, f), relation, gap = dice.truth(ours + theirs, 1), rng.choice(RELATIONS), rng.randint(-1, 1)

        def compared(items, relation=relation, weights=weights, gap=gap):
            totals = [sum(map(operator.mul, weights[at : at + 3], items[at : at + 3])) for at in (0, 3)]
            return relation(totals[1] + gap, totals[0])

        def holds(move, signs=signs, ties=ties, f=f, theirs=theirs, compared=compared):
            plays = (move | reply for reply in moves_of(theirs))
            truths = ([*map(operator.xor, play.values(), signs)] for play in plays if f(play))
            return not any(compared(each) and all(each[a] <= each[b] for a, b in ties) for each in truths)

        wanted = qbf.all_of([spell(literals[a], literals[b]) for a, b in ties], compared(literals), other)
        answered += assert_solves(ours, ~qbf.exists(theirs, wanted), holds, seed % 4 == 0)
    assert answered > 0.7 * len(seeds(150))


def test_breaking_symmetries_keeps_the_least_cost(only_the_relaxation, monkeypatch):
    monkeypatch.setattr(relaxation, "SYMMETRY_DELAY", 0)
    for seed in seeds(100):
        outer, body, holds, _ = symmetric_game(seed)
        weights = [*[seed % 3 - 1] * 3, 0] if seed % 4 else [1, 1, -1, 1]
        costs = [sum(map(operator.mul, weights, move.values())) for move in moves_of(outer) if holds(move)]
        best = qbf.minimize(qbf.exists(outer, body), dict(zip(outer, weights, strict=True)), threads=1)
        assert best.objective == min(costs, default=None), seed


@pytest.mark.parametrize("player", ["exists", "forall"])
def test_cases_whose_guards_read_defined_words(monkeypatch, player):
    """A guard may read any word, even its own or one in a circle."""
    only(monkeypatch, "rewrite")
    answered = 0
    for seed in seeds(150):
        dice, words = Dice(seed), list(qbf.integer("w", 0, 2, shape=3))
        rng, first, given = dice.rng, dice.variable(), dice.variable()
        cases = []
        for at, word in enumerate(words):
            scope = [first, given, *(words if rng.random() < 0.1 else words[:at])]
            guard, g = dice.truth(scope, 1)
            for sign in (False, True):
                value, f = dice.number(scope, rng.randint(0, 1))
                cases.append((qbf.implies(guard == sign, word == value % 3), (g, sign, word.name, f)))
        rng.shuffle(cases)
        goal, h = dice.truth([first, given, *words], 1)

        def holds(move, cases=cases, given=given, words=words, h=h):
            def outcomes(play):
                for values in (play | end for end in moves_of(words)):
                    if all(g(values) != sign or values[name] == f(values) % 3 for _, (g, sign, name, f) in cases):
                        yield h(values)

            return all((any if player == "exists" else all)(outcomes(move | x)) for x in moves_of([given]))

        defined = qbf.all_of(case for case, _ in cases)
        inner = qbf.exists(words, defined & goal) if player == "exists" else qbf.forall(words, ~defined | goal)
        answered += assert_solves([first], qbf.forall(given, inner), holds, False)
    assert answered > 0.3 * len(seeds(150))


def test_counts_that_are_spelt_as_gates(only_the_relaxation):
    relaxations = 0
    for seed in seeds(100):
        rng, picks = random.Random(seed), list(qbf.boolean("x", shape=6))
        rules = []
        for _ in range(3):
            group = [(at, rng.random() < 0.7) for at in rng.sample(range(6), rng.randint(3, 5))]
            subsets = [*itertools.combinations(group, rng.randint(2, 3))][rng.random() < 0.2 :]
            rules.append((subsets, rng.random() < 0.6, rng.choice([None, rng.randrange(6)])))

        def spelt(items, any_of, all_of, rules=rules):
            return all_of(
                any_of([any_of(all_of(items[at] == sign for at, sign in own) for own in subsets) == wanted, *escape])
                for subsets, wanted, excuse in rules
                for escape in [[] if excuse is None else [items[excuse]]]
            )

        weights = [rng.randint(-5, 9) for _ in picks]
        moves = (move for move in itertools.product([False, True], repeat=6) if spelt(move, any, all))
        best = qbf.minimize(spelt(picks, qbf.any_of, qbf.all_of), sum(map(operator.mul, weights, picks)), threads=1)
        assert best.objective == min((sum(map(operator.mul, weights, move)) for move in moves), default=None), seed
        relaxations += best.stats.relaxations
    assert relaxations
