"""Look-ups, extremes, shifts, substitution and the values of terms, against Python's integers."""

import io
import pickle
import random

import pytest

import qbf
from reference import seeds
from words import Dice, fixed, moves_of, random_game

x, y, z = qbf.variables("x y z")
n, m = qbf.integer("n", -2, 5), qbf.integer("m", 0, 3)
v, colour = qbf.bitvec("v", 3), qbf.choice("colour", ["red", "green", "blue"])


def assert_values(term, variables, expected):
    """By evaluation, and by solving."""
    for move in moves_of(variables):
        result = qbf.solve(fixed(variables, move))
        assert result[term] == expected(**move), move
        assert not qbf.solve(fixed(variables, move) & (term != expected(**move)))


def test_the_value_of_any_term_over_the_first_move():
    for seed in seeds(150):
        dice = Dice(seed)
        scope = [dice.variable() for _ in range(3)]
        (number, f), (truth, g) = dice.number(scope, 3), dice.truth(scope, 2)
        move = dice.rng.choice(list(moves_of(scope)))
        result = qbf.solve(fixed(scope, move))
        assert (result[number], result[truth], result.assignment[number]) == (f(move), g(move), f(move)), seed
        assert type(result[truth]) is bool


def test_a_term_over_a_later_move_has_no_value():
    result = qbf.solve(qbf.exists([n], qbf.forall([m], n > m)))
    with pytest.raises(KeyError, match="'m' is not a variable of the outermost block"):
        result[n + m]
    with pytest.raises(qbf.FormulaError, match="quantifier"):
        result[qbf.forall([m], n > m)]
    assert qbf.solve([[1], [-2]])[sum(qbf.variables([1, 2])) * 3] == 3


def test_lookup_in_random_tables():
    for seed in seeds(40):
        rng = random.Random(seed)
        rows = [[rng.randint(-9, 9) for _ in range(rng.randint(1, 5))] for _ in range(rng.randint(1, 7))]

        def expected(n, m, rows=rows):
            return rows[n][m] if 0 <= n < len(rows) and m < len(rows[n]) else 77

        assert_values(qbf.lookup(rows, n, m, default=77), [n, m], expected)


@pytest.mark.parametrize(
    ("term", "variables", "expected"),
    [
        (qbf.lookup([5, n, 7, n + m, 9], m), [n, m], lambda n, m: [5, n, 7, n + m][m]),
        (qbf.lookup(range(10, 20), n + 2), [n], lambda n: n + 12),
        (qbf.lookup(["a", "b", "c", "d", "e", "f", "g", "h"], v), [v], lambda v: "abcdefgh"[v]),
        (qbf.lookup([x, ~x, True, False], m), [x, m], lambda x, m: [x, not x, True, False][m]),
        (qbf.lookup([v, 3], x), [v, x], lambda v, x: 3 if x else v),
        (
            qbf.lookup({"red": 1, "green": 5, "blue": 2}, colour),
            [colour],
            lambda colour: " rb  g".index(colour[0]),
        ),
        (qbf.lookup({-2: 8, 4: 1}, n, default=0), [n], lambda n: {-2: 8, 4: 1}.get(n, 0)),
        (qbf.lookup({"red": [1, 2]}, colour, x, default=0), [colour, x], lambda colour, x: (colour == "red") * (1 + x)),
        (qbf.min_of(n, m, 2), [n, m], lambda n, m: min(n, m, 2)),
        (qbf.max_of([n, m], x), [n, m, x], lambda n, m, x: max(n, m, x)),
        (qbf.max_of(2, 3, v, v + 1), [v], lambda v: max(3, v, (v + 1) % 8)),
        (qbf.min_of(v.as_signed(), 1), [v], lambda v: min((v + 4) % 8 - 4, 1)),
        (1 << m, [m], lambda m: 1 << m),
        (n << (m + 2), [n, m], lambda n, m: n << m + 2),
        (-77 >> (n + 2), [n], lambda n: -77 >> n + 2),
        (n >> (m % 3), [n, m], lambda n, m: n >> m % 3),
        (v.rotate(1), [v], lambda v: (v << 1 | v >> 2) % 8),
        (v.rotate(-4), [v], lambda v: (v >> 1 | v << 2) % 8),
        (v.rotate(3), [v], lambda v: v),
        (v.rotate(n), [v, n], lambda v, n: (v << n % 3 | v >> 3 - n % 3) % 8),
    ],
)
def test_an_operation_has_the_value_that_python_gives(term, variables, expected):
    assert_values(term, variables, expected)
    assert_values(pickle.loads(pickle.dumps(term)), variables, expected)


def test_substitution_on_random_formulas():
    for seed in seeds(150):
        dice, outer, body, holds = random_game(seed)
        scope = [*outer, dice.variable()]
        new = {each: dice.number(scope, 1) for each in outer if isinstance(each, qbf.Integer)}
        new |= {each: dice.truth(scope, 1) for each in outer if isinstance(each, qbf.Expression)}
        try:
            changed = qbf.substitute(body, {each: term for each, (term, _) in new.items()})
        except qbf.FormulaError as error:  # the ranges have grown
            assert "may be 0" in str(error), seed
            continue
        for move in dice.rng.sample(moves := list(moves_of(scope)), min(len(moves), 4)):
            expected = holds(move | {each.name: f(move) for each, (_, f) in new.items()})
            assert qbf.solve(changed & fixed(scope, move)).value == expected, seed


def test_substitution_is_simultaneous_and_captures_nothing():
    assert repr(qbf.substitute(x & ~y, {x: y, y: x})) == "y & ~x"
    assert repr(qbf.substitute(qbf.exists([y], x ^ y), {x: y})) == "exists([y__2], y ^ y__2)"
    assert repr(qbf.substitute(qbf.forall([m], n > m), {n: m + 1})) == "forall([m__2], m + 1 > m__2)"
    assert repr(qbf.substitute(x & qbf.exists([y], y | z), {x: y})) == "y & exists([y], y | z)"
    assert repr(qbf.substitute(x & qbf.exists([x], x | z), {"x": False, z: y})) == "False & exists([x], x | y)"
    assert repr(qbf.substitute(qbf.exists([y], y, depends_on=[x]), {x: z})) == "exists([y], y, depends_on=[z])"


def test_values_and_words_of_each_sort_can_be_put_in():
    shade = qbf.choice("shade", ["blue", "red"])
    assert_values(qbf.substitute(colour == "blue", {colour: shade}), [shade], lambda shade: shade == "blue")
    assert qbf.solve(qbf.substitute((colour == "green") & (v + 1 == 0), {colour: "green", v: 7}))
    assert_values(qbf.substitute(v > 3, {v: v.as_signed() + 1}), [v], lambda v: (v + 1) % 8 > 3)
    assert_values(qbf.substitute(qbf.lookup([4, 5, 9, 1], m), {m: x + 1}), [x], lambda x: 9 if x else 5)
    assert_values(qbf.substitute(qbf.max_of(m, 2), {m: 3 * n}), [n], lambda n: max(3 * n, 2))
    assert_values(qbf.substitute(qbf.lookup([4, 5], m, default=0), {m: n}), [n], lambda n: {0: 4, 1: 5}.get(n, 0))


def test_substitution_does_not_recurse():
    deep = x
    for _ in range(50_000):
        deep = ~(deep & y)
    assert qbf.solve(qbf.substitute(deep, {x: z, y: True})).assignment == {"z": True}


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: qbf.lookup([1, 2, 3], m), "from 0 to 3, and the table has 3 entries"),
        (lambda: qbf.lookup(range(9), n), "from -2 to 5"),
        (lambda: qbf.lookup({"red": 1}, colour), "lacks a value"),
        (lambda: qbf.lookup([1, 2, 3, 4], m, m), "one index too many"),
        (lambda: qbf.lookup([1, 2], 0.5), "an index is an integer"),
        (lambda: qbf.lookup([[1, 2], [3, 4]], x), "needs one more"),
        (lambda: qbf.min_of([]), "at least one"),
        (lambda: qbf.exists([y], y == x, depends_on={"x": ~z}), "a name of its own"),
        (lambda: qbf.exists([y], y, depends_on={"n": n > 0}), "a name of its own"),
        (lambda: 1 << n, "may be -2"),
        (lambda: qbf.substitute(qbf.lookup([1, 2, 3, 4], m), {m: n}), "is an index"),
        (lambda: qbf.substitute(v == 1, {v: qbf.bitvec("w", 4)}), "has 3 bits"),
        (lambda: qbf.substitute(x, {x: n}), "expected an expression"),
        (lambda: qbf.substitute(colour == "red", {colour: "pink"}), "cannot stand for it"),
        (lambda: qbf.substitute(n > 0, {n + 1: 2}), "expected a variable"),
        (lambda: qbf.substitute(qbf.exists([y], y, depends_on=[x]), {x: ~z}), "dependency set"),
    ],
)
def test_a_mistake_is_named(mistake, message):
    with pytest.raises(qbf.FormulaError, match=message):
        mistake()


def test_a_block_takes_and_gives_buses():
    text = "aag 3 2 0 2 1\n2\n4\n6\n3\n6 2 4\ni0 a[0]\ni1 a[1]\no0 out[0]\no1 out[1]\n"
    block, w = qbf.read_circuit(io.StringIO(text)), qbf.bitvec("w", 2)
    assert_values(block({"a": w})["out"], [w], lambda w: [2, 0, 2, 1][w])
    assert_values(block({"a": m})["out"], [m], lambda m: [2, 0, 2, 1][m])
    assert qbf.solve(block({"a": 3})["out"] == 1) and list(block({"a": [x, y]})) == ["out[0]", "out[1]"]
    for value in (v, 4, n):
        with pytest.raises(qbf.FormulaError, match="bus 'a'"):
            block({"a": value})
    with pytest.raises(KeyError, match="no output"):
        block({"a": w})["sum"]


def test_a_player_may_see_variables_under_their_own_names():
    for seen, value in [({"x": x, "n": n}, True), ({"x": x}, False), ({"x": x, "low": n < 1}, True)]:
        assert qbf.solve(qbf.forall([x, n], qbf.exists([y], y == (x & (n > 0)), depends_on=seen))).value is value


def test_a_player_who_sees_only_some_terms():
    for seed in seeds(60):
        dice = Dice(seed)
        theirs, own = [dice.variable() for _ in range(2)], dice.variable()
        (seen, f), (body, holds) = dice.number(theirs, 1), dice.truth([*theirs, own], 2)
        classes = {}
        for move in moves_of(theirs):
            classes.setdefault(f(move), []).append(move)
        expected = all(any(all(holds(a | b) for a in each) for b in moves_of([own])) for each in classes.values())
        game = qbf.forall(theirs, qbf.exists([own], body, depends_on={"seen": seen}))
        result = qbf.solve(game, certificate=True)
        assert result.value == expected, seed
        for value, moves in classes.items() if expected else ():
            answer = result.certificate.evaluate({"seen": value})
            assert all(holds(move | answer) for move in moves), seed
