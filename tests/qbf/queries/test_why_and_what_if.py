"""Explanations, policies, worst cases and minimal moves, against brute force."""

import itertools
import pickle

import pytest

import qbf
from reference import blocks_of, evaluate, random_formula, seeds
from words import Dice, moves_of

stock, demand, crates = qbf.integer("stock", 0, 50), qbf.integer("demand", 10, 30), qbf.integer("crates", 0, 2)
left = stock + 4 * crates - demand
RULES = qbf.rule("served", left >= 0) & qbf.rule("fresh", left <= 15)
SHOP = qbf.exists([stock], qbf.forall([demand], qbf.exists([crates], RULES)))
x, y, z = qbf.variables("x y z")


def three_moves(seed):
    """Two variables of ours, one of theirs, one of ours, and some expressions with their functions."""
    dice = Dice(seed)
    first, theirs, last = [dice.variable(), dice.variable()], [dice.variable()], [dice.variable()]

    def close(body):
        return qbf.exists(first, qbf.forall(theirs, qbf.exists(last, body)))

    return dice, (first, theirs, last), close


def weak_truth(dice, scope):
    (a, f), (b, g) = dice.truth(scope, 1), dice.truth(scope, 1)
    return a | b, lambda values: f(values) or g(values)


def test_explanations_of_random_games():
    explained = 0
    for seed in seeds(120):
        dice, (first, theirs, last), close = three_moves(seed)
        parts = [(f"r{dice.rng.randrange(5)}", *weak_truth(dice, first + theirs + last)) for _ in range(7)]
        game = close(qbf.all_of(qbf.rule(name, part) for name, part, _ in parts))

        def survives(names, plays, parts=parts, first=first, last=last):
            tests = [holds for name, _, holds in parts if name in names]
            return any(
                all(any(all(f(a | b | c) for f in tests) for c in moves_of(last)) for b in plays)
                for a in moves_of(first)
            )

        every = list(moves_of(theirs))
        if survives({name for name, *_ in parts}, every):
            with pytest.raises(qbf.FormulaError, match="is true"):
                qbf.explain(game)
            continue
        why, explained = qbf.explain(game, engine="qcdcl" if seed % 5 == 0 else "auto"), explained + 1
        assert why.minimal and not survives(why.rules, why.plays) and all(play in every for play in why.plays), seed
        assert all(survives(set(why.rules) - {name}, every) for name in why.rules), seed
        assert all(survives(why.rules, [b for b in why.plays if b is not play]) for play in why.plays), seed
    assert explained > 30


def test_explanations_of_random_clauses():
    for seed in seeds(150):
        formula = random_formula(seed, most_variables=8)
        if evaluate(formula):
            continue
        why = qbf.explain(formula)

        def part(indices, formula=formula):
            return qbf.Formula(formula.prefix, [formula.clauses[at] for at in indices])

        assert why.minimal and not evaluate(part(why.rules)), seed
        assert all(evaluate(part(set(why.rules) - {at})) for at in why.rules), seed
        assert (why.plays is None) == all(kind == "e" for kind, _ in formula.prefix), seed
        kind, first = blocks_of(part(why.rules))[0] if why.plays else ("a", [])
        for values in itertools.product([False, True], repeat=len(first) if kind == "e" else 0) if why.plays else ():
            move = dict(zip(first, values, strict=False))
            assert not all(evaluate(part(why.rules), move | play) for play in why.plays), seed


def test_an_explanation_speaks_in_names_and_shows_as_a_table():
    why = qbf.explain(SHOP & qbf.rule("<lean>", qbf.forall([x], x | y) & ~y) & qbf.rule("idle", z))
    assert (why.rules, pickle.loads(pickle.dumps(why)).rules) == (["<lean>"], ["<lean>"])
    assert "&lt;lean&gt;" in why._repr_html_() and "play 1" in why._repr_html_()
    assert qbf.explain(x & ~x).rules == [] and repr(qbf.explain(x & ~x)) == "<qbf.Explanation no rules>"
    blind = qbf.forall([x], qbf.exists([y], qbf.rule("copy", x == y) & qbf.rule("any", y | ~y), depends_on=[]))
    assert (qbf.explain(blind).rules, qbf.explain(blind).plays) == (["copy"], None)
    with pytest.raises(qbf.UnknownResultError, match="timeout"):
        qbf.explain(qbf.generate.random_ksat(600, 2556), timeout=0.05)


@pytest.mark.parametrize(
    "misplace",
    [lambda r: ~r, lambda r: r ^ y, lambda r: r == y, lambda r: qbf.implies(r & y, z), lambda r: qbf.ite(r, y, z), sum],
)
def test_a_rule_stands_only_where_dropping_it_helps(misplace):
    named = qbf.rule("mine", x)
    with pytest.raises(qbf.FormulaError, match="the rule 'mine' must stand"):
        misplace([named, y] if misplace is sum else named)
    assert qbf.count(qbf.ite(y, named, qbf.implies(z, pickle.loads(pickle.dumps(named))))) == 5


def test_random_policies():
    for seed in seeds(150):
        dice, (first, theirs, _), _ = three_moves(seed)
        own, move = qbf.integer("own", -3, 3), dice.rng.choice(list(moves_of(first)))
        parts = [(f"r{at}", *weak_truth(dice, [*first, *theirs, own])) for at in range(3)]
        term, f = dice.number(first + theirs, 1)
        game = qbf.exists(first, qbf.forall(theirs, qbf.exists([own], qbf.all_of(qbf.rule(n, e) for n, e, _ in parts))))
        verdict = qbf.check(game, {**{each: move[each.name] for each in first}, own: term})

        def broken(play, move=move, parts=parts, f=f):
            return [name for name, _, holds in parts if not holds(move | play | {"own": f(move | play)})]

        plays = list(moves_of(theirs))
        if any(abs(f(move | play)) > 3 for play in plays):
            assert "outside its range" in verdict.reason and abs(f(move | verdict.counterexample)) > 3, seed
        else:
            assert verdict.valid == (not any(map(broken, plays))), seed
            assert verdict.valid or verdict.broken == broken(verdict.counterexample) != [], seed


def test_a_policy_in_the_users_words():
    assert qbf.check(SHOP, {stock: 22, crates: qbf.ite(demand > 26, 2, qbf.ite(demand > stock, 1, 0))}).value is True
    verdict = qbf.check(SHOP, {"stock": 22, crates: qbf.ite(demand > 26, 2, 0)})
    assert 22 < verdict.counterexample[demand] <= 26 and verdict.broken == ["served"]
    assert "breaks &#x27;served&#x27;" in verdict._repr_html_() and "demand" in verdict._repr_html_()
    assert "gives crates no value" in qbf.check(SHOP, {stock: 22}).reason
    assert "may not depend" in qbf.check(SHOP, {stock: demand, crates: 0}).reason
    assert qbf.check(qbf.forall([demand], stock == demand), {demand: qbf.ite(stock == 10, 11, 10)}).value is False
    assert qbf.check(qbf.Formula([("a", [1]), ("e", [2])], [[1, 2], [-1, -2]]), {2: ~qbf.variables([1])[0]})
    for policy, message in [
        ({stock: 1, crates: 0, x: True}, "'x', which is no variable"),
        ({stock: 1, demand: 12}, "the other player's"),
        ({stock: crates, crates: stock}, "in a circle"),
        ({stock: 1, crates: x}, "reads 'x'"),
    ]:
        with pytest.raises(qbf.FormulaError, match=message):
            qbf.check(SHOP, policy)


@pytest.mark.parametrize(
    ("body", "broken"),
    [
        (qbf.implies(y, qbf.rule("a", x)) & qbf.rule("b", x), ["b"]),
        (qbf.rule("a", x) | qbf.rule("b", y), ["a", "b"]),
        (x & qbf.rule("a", ~x) & qbf.rule("b", y), ["b"]),
        (x & qbf.rule("a", ~x), []),
        (qbf.rule("a", x & qbf.rule("b", ~y)), ["a"]),
        (qbf.rule("a", ~x & qbf.rule("b", y)), ["b"]),
        (qbf.rule("a", qbf.forall([z], z | ~x)) & qbf.rule("b", qbf.forall([z], z | y)), ["b"]),
    ],
)
def test_only_the_rules_that_matter_are_broken(body, broken):
    verdict = qbf.check(qbf.exists([x, y], body), {x: False, y: False})
    assert (verdict.valid, verdict.broken) == (False, broken)


@pytest.mark.parametrize("sign", [1, -1], ids=["least", "greatest"])
def test_the_worst_case_of_random_games(sign):
    for seed in seeds(80):
        dice, (first, theirs, last), close = three_moves(seed)
        body, holds = weak_truth(dice, first + theirs + last)
        (a, f), (b, g) = dice.number(first + theirs + last, 1), dice.number(first + last, 1)

        def least(so_far, holds=holds, last=last, f=f, g=g):
            plays = (so_far | c for c in moves_of(last))
            return min((sign * (f(p) - 2 * g(p)) for p in plays if holds(p)), default=float("inf"))

        def worst(move, theirs=theirs, least=least):
            return max(least(move | play) for play in moves_of(theirs))

        optimize = qbf.minimize if sign > 0 else qbf.maximize
        best, expected = optimize(close(body), a - 2 * b, certificate=True), min(map(worst, moves_of(first)))
        assert best.value == (expected < float("inf")), seed
        if best.value:
            assert sign * best.objective == expected == worst(best.assignment), seed
            assert best.assignment.keys() == {each.name for each in first} and qbf.check(close(body), best.certificate)
            assert qbf.check(best.better, best.optimality).value is False
            for play in moves_of(theirs):
                planned, answer = play | best.certificate.evaluate(play), play | best.reply(play)
                assert sign * (f(planned) - 2 * g(planned)) <= expected, seed
                assert holds(answer) and sign * (f(answer) - 2 * g(answer)) == least(best.assignment | play), seed


def test_the_worst_case_in_the_users_words():
    seen = []
    best = qbf.minimize(SHOP, stock + 3 * crates, progress=seen.append)
    assert (best.objective, best.assignment, seen[-1].assignment) == (28, {"stock": 22}, {"stock": 22})
    assert pickle.loads(pickle.dumps(best)).reply({demand: 12}) == {"stock": 22, "crates": 0}
    assert best.reply({"demand": 23, stock: 22})[stock + 3 * crates] == 25
    for play, message in [({}, "no value for 'demand'"), ({demand: 9}, "cannot be 9"), ({demand: 12, stock: 3}, "22")]:
        with pytest.raises(qbf.FormulaError, match=message):
            best.reply(play)
    clauses = qbf.Formula([("e", [1]), ("a", [2]), ("e", [3])], [[1, -2, 3]])
    best = qbf.minimize(clauses, {1: 5, 3: 4}, certificate=True)
    assert (best.objective, best.assignment, best.reply({2: False})) == (4, {1: False}, {1: False, 3: False})
    assert qbf.check(clauses, best.certificate)
    guess = qbf.forall([demand], qbf.exists([stock], True, depends_on={"high": demand > 20}))
    assert qbf.minimize(guess, abs(stock - demand)).objective == 5


def test_a_solver_optimises_what_it_holds():
    solver = qbf.Solver(SHOP)
    assert (solver.minimize(stock).objective, solver.maximize(stock).objective) == (22, 25)
    solver.push()
    solver.add(stock % 2 == 1)
    assert solver.minimize(stock + 3 * crates).objective == 29
    solver.pop()
    assert solver.minimize(stock)[stock] == 22
    assert qbf.Solver([[1, 2]]).minimize({1: 3, 2: 2}).assignment == {1: False, 2: True}


@pytest.mark.parametrize("way", ["minimal", "maximal"])
def test_minimal_moves_of_random_formulas(way):
    for seed in seeds(120):
        formula = random_formula(seed, most_variables=9)
        kind, first = blocks_of(formula)[0]
        links = first[: max(len(first) - seed % 2, 1)]
        moves = [dict(zip(first, each, strict=True)) for each in itertools.product([False, True], repeat=len(first))]
        moves = [move for move in moves if evaluate(formula, move) == (kind == "e")]

        def key(move, links=links):
            return frozenset(link for link in links if move[link] == (way == "minimal"))

        sets = set(map(key, moves))
        found = list(qbf.solutions(formula, engine="qcdcl" if seed % 3 == 0 else "auto", **{way: links}))
        assert all(move in moves for move in found), seed
        assert sorted(map(sorted, map(key, found))) == sorted(sorted(a) for a in sets if not any(b < a for b in sets))


@pytest.mark.parametrize("engine", ["auto", "cdcl"])
def test_minimal_moves_of_a_solver_under_assumptions(engine):
    numbered, named = qbf.Solver([[1, 2, 3]], engine=engine), qbf.Solver(x | y | z, engine=engine)
    assert sorted(move[2] for move in numbered.solutions([-1], minimal=[1, 2, 3])) == [False, True]
    assert list(named.solutions([~x], maximal=[x, y, z])) == [{"x": False, "y": True, "z": True}]


def test_minimal_sets_of_expressions():
    found = qbf.solutions(SHOP, minimal=[stock > 22, stock < 25], project=[stock])
    assert sorted(move[stock] for move in found) == [22, 25]
    with pytest.raises(qbf.FormulaError, match="demand is not in the outermost block"):
        qbf.solutions(SHOP, maximal=[demand > 12])
