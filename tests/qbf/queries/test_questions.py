"""`minimize`, `maximize`, `count` and `eliminate` against brute force."""

import itertools
import math
import operator
import pickle
import random

import pytest

import qbf
import qbf._solving.racing
from dependent import mixed_dqbf
from qbf._queries.optimizing import closer, search
from reference import blocks_of, evaluate, mixed_formula, random_3sat, seeds, valuations
from words import Dice, fixed, moves_of, random_game

x, y, z = qbf.variables("x y z")
n, m = qbf.integer("n", -3, 10), qbf.integer("m", 0, 20)


@pytest.fixture(params=["as it comes", "in turns"])
def pace(request, monkeypatch):
    """The second gives every engine and every method a turn, on formulas that the first would decide at once."""
    if request.param == "in turns":
        for name, value in [("LEAD_TICKS", 0), ("LOAD_TICKS_PER_NODE", 0), ("LEAST_TURN", 300), ("PATIENCE", 4000)]:
            monkeypatch.setattr(f"qbf._solving.incremental_engines.{name}", value)
        for name, value in [
            ("closer.CORE_LEAD", 0),
            ("gap.TURN_TICKS", 2000),
            ("oll.WINDOW", 2),
            ("oll.FEW_WINDOWS", 1),
        ]:
            monkeypatch.setattr(f"qbf._queries.optimizing.{name}", value)
        monkeypatch.setattr(search, "PATIENCE", 20_000)
        rng, race = random.Random(0), qbf._solving.racing.race
        for module in ("count", "winning_region"):
            monkeypatch.setattr(
                f"qbf._queries.regions.{module}.race", lambda ways, *rest: race(rng.sample(ways, len(ways)), *rest)
            )
        # Each optimum has its own favourite among the methods.
        monkeypatch.setattr(
            closer.Closer, "_share", lambda _, way: vars(way).setdefault("share", 30 ** rng.randrange(3))
        )
        begin = closer.Closer._begin_the_others

        def begin_in_any_order(self):
            begin(self)
            self._turns.used = {way: rng.choice([0, 10**5]) for way in self._turns.used}

        monkeypatch.setattr(closer.Closer, "_begin_the_others", begin_in_any_order)


def winning_moves(formula):
    kind, block = blocks_of(formula)[0]
    return kind, block, [move for move in valuations(block) if evaluate(formula, move) == (kind == "e")]


def opened(formula):
    """With its first block free, if that is existential."""
    blocks = blocks_of(formula)
    return qbf.Formula(blocks[blocks[0][0] == "e" :], formula.clauses)


def holds_under(expression, move):
    variables = dict(zip(move, qbf.variables(move), strict=True))
    return qbf.solve(expression & qbf.all_of({variables[key]: value for key, value in move.items()})).value


def test_count_and_eliminate_on_clauses(pace):
    for seed in seeds(80):
        formula = mixed_formula(seed)
        _, block, wins = winning_moves(formula)
        some = random.Random(seed).sample(block, len(block) // 2)
        assert qbf.count(formula) == len(wins), seed
        assert qbf.count(formula, some) == len({tuple(move[v] for v in some) for move in wins}), seed
        assert sorted(map(sorted, map(dict.items, qbf.solutions(formula)))) == sorted(sorted(w.items()) for w in wins)
        free = opened(formula)
        region = qbf.eliminate(free)
        for move in itertools.islice(valuations(free.free), 0, 64, 3):
            assert holds_under(region, move) is evaluate(free, move), seed


def test_count_and_eliminate_on_words(pace):
    for seed in seeds(200):
        _, outer, body, holds = random_game(seed)
        moves = list(moves_of(outer))
        wins = [move for move in moves if holds(move)]
        assert qbf.count(qbf.exists(outer, body), outer) == len(wins), seed
        assert qbf.count(qbf.forall(outer, body), outer) == len(moves) - len(wins), seed
        assert qbf.count(qbf.exists(outer, body), outer[:1]) == len({move[outer[0].name] for move in wins}), seed
        region = qbf.eliminate(body)
        assert "exists" not in repr(region) and "forall" not in repr(region)
        found = list(qbf.solutions(qbf.exists(outer, region)))
        assert len(found) == len(wins) and all(move in wins for move in found), seed


def tabulated_circuit(rng):
    """Free variables, an expression with quantifiers over others, and the rows of its truth table that are true."""
    variables = qbf.variables(f"v{at}" for at in range(rng.randint(3, 9)))
    size = 2 ** len(variables)
    pool = [(each, {row for row in range(size) if row >> at & 1}) for at, each in enumerate(variables)]

    def literal():
        expression, rows = rng.choice(pool[-6:] if rng.random() < 0.4 else pool)
        return (~expression, set(range(size)) - rows) if rng.random() < 0.5 else (expression, rows)

    last = [rng.choice([operator.and_, operator.or_])] * rng.randint(0, 3)
    for at, op in enumerate([*rng.choices([operator.and_, operator.or_, operator.xor], [5, 4, 1], k=10), *last]):
        pool.append(tuple(map(op, literal() if at < 10 else pool[-1], literal())))
    (expression, rows), free = pool[-1], rng.randint(1, len(variables) - 1)
    for at in reversed(range(free, len(variables))):
        quantify, fold = rng.choice([(qbf.exists, any), (qbf.forall, all)])
        rows = {row for row in range(2**at) if fold([row in rows, row + 2**at in rows])}
        expression = quantify(variables[at], expression)
    return variables[:free], expression, rows


def test_count_and_eliminate_on_circuits(pace):
    for seed in seeds(400):
        free, expression, wins = tabulated_circuit(rng := random.Random(seed))
        losses, some = set(range(2 ** len(free))) - wins, rng.randint(0, len(free))
        for quantify, rows in [(qbf.exists, wins), (qbf.forall, losses)]:
            assert qbf.count(quantify(free, expression), free[:some]) == len({row % 2**some for row in rows}), seed
        moves = qbf.solutions(qbf.exists(free, qbf.eliminate(expression)))
        assert {sum(move[each] << at for at, each in enumerate(free)) for move in moves} == wins, seed


@pytest.mark.parametrize("engine", ["auto", "qcdcl"])
def test_optima_on_clauses(pace, engine):
    for seed in seeds(60):
        formula, rng = mixed_formula(seed), random.Random(seed)
        kind, block, wins = winning_moves(formula)
        if kind == "a":
            assert qbf.minimize(formula, {}, engine=engine).value is (not wins)
            continue
        weights = {rng.choice([-1, 1]) * rng.choice(block): rng.randint(-9, 30) for _ in range(2 * len(block))}
        costs = [sum(weight for v, weight in weights.items() if move[abs(v)] == (v > 0)) for move in wins]
        for optimize, best in [(qbf.minimize, min), (qbf.maximize, max)]:
            seen = []
            result = optimize(formula, weights, engine=engine, progress=seen.append, certificate=seed % 5 == 0)
            assert (result.value, result.optimal) == (bool(wins), bool(wins)), seed
            assert result.objective == result.bound == best(costs, default=None), seed
            assert [each.objective for each in seen] == [costs[wins.index(each.assignment)] for each in seen]
            assert [each.objective for each in seen] == sorted({each.objective for each in seen}, reverse=best is min)
            assert result.assignment == (seen[-1].assignment if wins else None)
            if seed % 5 == 0:
                assert qbf.check(formula, result.certificate).value is bool(wins), seed
                assert not wins or result.assignment.items() <= result.certificate.evaluate({}).items()
                assert not wins or qbf.check(result.better, result.optimality).value is False


def test_optima_on_words(pace):
    for seed in seeds(150):
        dice, outer, body, holds = random_game(seed)
        objective, cost = dice.number(outer, 2)
        formula, wins = qbf.exists(outer, body) if seed % 2 else body, list(filter(holds, moves_of(outer)))
        for optimize, best in [(qbf.minimize, min), (qbf.maximize, max)]:
            result = optimize(formula, objective, certificate=seed % 5 == 0)
            assert result.objective == best(map(cost, wins), default=None), seed
            if wins and seed % 2:
                move = {each.name: result[each] for each in outer}
                assert holds(move) and cost(move) == result.objective, seed
            if wins and seed % 5 == 0:
                assert qbf.check(formula, result.certificate).value is True, seed
                assert qbf.check(result.better, result.optimality).value is False, seed


def test_optima_that_take_many_cores(pace):
    for seed in seeds(25):
        rng, picks = random.Random(seed), qbf.variables(f"p{at}" for at in range(12))
        groups = [(rng.sample(range(12), 6), rng.randint(1, 3)) for _ in range(7)]
        weights = [rng.randint(1, 1 + seed % 4 * 10) for _ in picks]
        rows = (
            row for row in itertools.product((0, 1), repeat=12) if all(sum(row[i] for i in g) >= k for g, k in groups)
        )
        rules = qbf.all_of(qbf.at_least(k, [picks[at] for at in group]) for group, k in groups)
        result = qbf.minimize(rules, dict(zip(picks, weights, strict=True)))
        assert result.objective == min(sum(itertools.compress(weights, row)) for row in rows), seed


def test_a_knapsack():
    rng, items = random.Random(0), qbf.variables(f"item{at}" for at in range(30))
    sizes, values = ({item: rng.randint(10, 99) for item in items} for _ in "sv")
    best = [0] * 701
    for item in items:
        best = [
            max(most, best[room - sizes[item]] + values[item]) if room >= sizes[item] else most
            for room, most in enumerate(best)
        ]
    assert qbf.maximize(qbf.at_most(700, sizes), values).objective == best[700]


def test_questions_about_a_dqbf():
    for seed in seeds(60):
        formula = mixed_dqbf(seed)
        block = [v for kind, each in blocks_of(formula) if kind == "e" for v in each if not formula.dependencies(v)]
        if formula.is_dqbf:
            wins = [move for move in valuations(block) if evaluate(formula, move)]
            assert qbf.count(formula) == len(wins), seed
            assert qbf.maximize(formula, block).objective == max((sum(move.values()) for move in wins), default=None)
            region = qbf.eliminate(formula)
            assert all(holds_under(region, move) is evaluate(formula, move) for move in valuations(formula.free))


def test_the_counter_agrees_with_enumeration_on_larger_formulas(pace):
    for seed in seeds(8):
        formula = random_3sat(24, seed, ratio=3.2)
        assert qbf.count(formula) == qbf.count(formula, engine="cdcl") == sum(1 for _ in qbf.solutions(formula))


@pytest.mark.parametrize("engine", ["auto", "cdcl"])
def test_a_count_does_not_list_the_moves(engine):
    formula = qbf.Formula([("e", range(1, 81))], [[1, 2]])
    assert qbf.count(formula, engine=engine) == 3 * 2**78
    assert len({tuple(move.values()) for move in qbf.solutions(formula, limit=1000, engine=engine)}) == 1000


def test_inner_conjuncts_that_contradict_each_other_leave_no_move():
    u, v = qbf.variables("u v")
    assert qbf.count(qbf.exists([x, y], qbf.forall([u, v], ((x & y) & u) & (v & ~y))), [x]) == 0
    assert repr(qbf.eliminate(qbf.exists([y, u], ~(~(x & y) | ~u) & ~(y | ~z)))) == "False"
    _, outer, body, _ = random_game(1204)
    assert qbf.count(qbf.exists(outer, body), outer[:1]) == 0


def test_large_counts():
    picks, (u, e) = qbf.variables(f"p{at}" for at in range(300)), qbf.variables("u e")
    assert qbf.count(sum(picks[:70]) == 20) == math.comb(70, 20)
    assert qbf.count(qbf.Formula([], [[at, at + 1] for at in range(1, 8000, 2)])) == 3**4000
    fibonacci = [1, 2]
    for _ in picks:
        fibonacci.append(sum(fibonacci[-2:]))
    answers = (qbf.exists([e], (e == u) & (a | b | e) & (a | b | ~e)) for a, b in itertools.pairwise(picks))
    assert qbf.count(qbf.exists(picks, qbf.forall([u], qbf.all_of(answers)))) == fibonacci[300]
    a, b = qbf.bitvec("a", 64), qbf.bitvec("b", 64)
    assert qbf.count(a < b) == math.comb(2**64, 2)


def test_a_region_is_small_and_in_the_users_words():
    colour, v = qbf.choice("colour", ["red", "green", "blue"]), qbf.bitvec("v", 32, signed=True)
    for formula, text in [
        (qbf.exists([y], (x == y) & (y == z) & z), "x & z"),
        (qbf.forall([y], x | y | ~y), "True"),
        (qbf.exists([n], (m == n + 5) & (n < 4)), "(m >= 2) & (m <= 8)"),
        (qbf.forall([n], (n + m != 23) | (n < 10)), "m != 13"),
        (qbf.exists([n], (n == 3) & (colour != "green") & (n * n > m)), "(colour != 'green') & (m <= 8)"),
        (qbf.forall([n], v.to_integer() > n - 100), "v >= -89"),
        (qbf.exists([n], v[5] & (n > 0)), "v[5]"),
    ]:
        assert sorted(repr(qbf.eliminate(formula))) == sorted(text)
    assert qbf.solve(fixed([m], {"m": 13}) & qbf.eliminate(m != 13)).value is False


def test_objectives_of_every_form():
    game = qbf.exists([x, n], qbf.forall([y], (x | y) & (n * n > 4)))
    assert qbf.minimize(game, {"x": 2, "n": -1, n > 9: 5}).assignment == {"x": True, "n": 9}
    assert [qbf.maximize(game, objective).objective for objective in ("n", [x, n], ~x, 7, {x: 10**30})] == [
        10,
        11,
        0,
        7,
        10**30,
    ]
    assert qbf.maximize(game, n + m).assignment == {"x": True, "n": 10, "m": 20}
    result = pickle.loads(pickle.dumps(qbf.minimize(game, n, certificate=True)))
    assert repr(result).startswith("<qbf.Optimum objective -3, optimal, in ")
    assert "Objective -3, optimal" in result._repr_html_()
    assert repr(result.better.expression).startswith("exists([x, n], forall([y], (n <= -4) & ")


def test_a_strategy_has_the_bits_of_the_move_that_the_formula_does_not_read():
    v = qbf.bitvec("v", 4)
    assert qbf.solve(v[3], certificate=True).certificate.evaluate({}) == {"v": 8}
    strategy = qbf.maximize(v[3], v, certificate=True).certificate
    assert (strategy.evaluate({}), qbf.check(v[3], strategy).value) == ({"v": 15}, True)
    assert qbf.solve(strategy.function(v) == 15).value is True


def test_a_limit_leaves_the_best_move_and_the_bound():
    hard = random_3sat(900, 0, ratio=4.4)
    formula, seen = qbf.Formula([], [[*clause, 901] for clause in hard.clauses]), []
    formula.add_clause([902])
    weights = {901: 5, 902: 2}
    for engine in ("auto", "cdcl"):
        result = qbf.minimize(formula, weights, timeout=1.5, engine=engine, progress=seen.append)
        assert (result.value, result.objective, result.optimal, result.reason) == (True, 7, False, "timeout")
        assert 0 <= result.bound <= 2 and result[901] is True
    unknown = qbf.maximize(hard, {1: 1}, timeout=0.05)
    assert (unknown.value, unknown.objective, unknown.bound, unknown.reason) == (None, None, 1, "timeout")
    for question in (qbf.count, qbf.eliminate):
        with pytest.raises(qbf.UnknownResultError, match="timeout"):
            question(qbf.Formula([("e", range(50, 901))], hard.clauses), timeout=0.1)


@pytest.mark.parametrize(
    ("formula", "objective", "cause"),
    [
        (qbf.Formula([], [[1]]), {5: 1}, "names 5, which is no variable"),
        (qbf.Formula([], [[1]]), {0: 1}, "from 1 to"),
        (qbf.Formula([], [[1]]), n, "names 'n', which is no variable"),
        (x, {"typo": 1}, "names 'typo'"),
        (x, {x: 0.5}, "a weight is an integer"),
        (x, None, "an objective is"),
        (x, qbf.exists([y], x & y), "cannot hold a quantifier"),
        (n > 0, qbf.integer("n", 0, 1), "two different words"),
        (n > 0, qbf.variables("n")[0], "both a word and a Boolean"),
    ],
)
def test_a_bad_objective_is_refused(formula, objective, cause):
    with pytest.raises(qbf.FormulaError, match=cause):
        qbf.minimize(formula, objective)


def test_the_cheapest_design_that_survives_failures(monkeypatch):
    monkeypatch.setattr("qbf._queries.optimizing.closer.CORE_LEAD", 0)
    monkeypatch.setattr(closer.Closer, "_share", lambda _, way: 10**6 if type(way).__name__ == "HittingSets" else 0.01)
    monkeypatch.setattr("qbf._queries.optimizing.shortest_path.FIRST_TICKS", 1)
    for seed in seeds(6):
        rng, (parts, lost) = random.Random(seed), (qbf.variables(f"{name}{at}" for at in range(13)) for name in "pl")
        groups, prices = [rng.sample(range(13), 7) for _ in range(6)], [rng.randint(10, 99) for _ in parts]
        is_served = qbf.all_of(qbf.any_of(parts[at] & ~lost[at] for at in group) for group in groups)
        result = qbf.minimize(
            qbf.forall(lost, qbf.implies(sum(lost) <= 2, is_served)), dict(zip(parts, prices, strict=True))
        )
        rows = (
            row for row in itertools.product((0, 1), repeat=13) if all(sum(row[at] for at in g) > 2 for g in groups)
        )
        assert result.objective == min(sum(itertools.compress(prices, row)) for row in rows), seed


@pytest.mark.parametrize("count", [3, 45])
def test_the_least_cost_of_independent_parts_is_the_sum_of_theirs(monkeypatch, count):
    """They share the opponent's variable."""
    monkeypatch.setattr(closer, "PARTS_DELAY", -(10**12))
    split = 0
    for seed in seeds(300 // count):
        dice, bodies, costs, least = Dice(seed), [], [], 0
        theirs = dice.variable()
        while len(bodies) < count:
            ours = [dice.variable(), dice.variable()]
            (body, f), summands = dice.truth([*ours, theirs], 1), [dice.number(ours, 1) for _ in range(4)]
            winning = [x for x in moves_of(ours) if all(f(x | y) for y in moves_of([theirs]))]
            if winning:
                least += min(sum(g(move) for _, g in summands) for move in winning)
                bodies, costs = [*bodies, body], costs + [term for term, _ in summands]
        game = qbf.forall(theirs, qbf.all_of(bodies))
        best = qbf.minimize(game, sum(costs), threads=1)
        assert (best.objective, best.optimal, best[sum(costs)]) == (least, True, least), seed
        assert qbf.solve(qbf.substitute(game, best.assignment)), seed
        split += best.stats.as_dict().get("parts", 0) > 1
    assert split > len(seeds(300 // count)) // 2
