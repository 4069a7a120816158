import itertools
import operator
import pickle
import random

import numpy as np
import pytest
import z3

import qbf
from reference import seeds
from words import moves_of, random_game, values_of

n, m = qbf.integer("n", -3, 10), qbf.integer("m", 1, 5)
v, w = qbf.bitvec("v", 8), qbf.bitvec("w", 8, signed=True)
colour = qbf.choice("colour", ["red", "green", "blue"])
x, y = qbf.variables("x y")

COMPARISONS = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]
RANGES = [(-5, 6), (0, 7), (1, 4), (-6, -2), (3, 3)]


def table(term, *variables):
    """Its value under each valuation, by one query in which nothing can be put in for the variables."""
    if isinstance(term, qbf.BitVector):
        result = qbf.bitvec("result", term.width)
    else:
        result = qbf.integer("result", -(2**12), 2**12)
    moves = list(qbf.solutions(qbf.exists([*variables, result], (result == term) | False)))
    found = {tuple(move[variable] for variable in variables): move[result] for move in moves}
    assert len(found) == len(moves)
    return found


@pytest.mark.parametrize(
    "op", [operator.add, operator.sub, operator.mul, operator.floordiv, operator.mod, *COMPARISONS]
)
def test_integer_operators_agree_with_pythons(op):
    for left, right in itertools.product(RANGES, repeat=2):
        if op in (operator.floordiv, operator.mod) and right[0] <= 0 <= right[1]:
            continue
        a, b = qbf.integer("a", *left), qbf.integer("b", *right)
        pairs = list(itertools.product(values_of(a), values_of(b)))
        assert table(+op(a, b), a, b) == {(i, j): op(i, j) for i, j in pairs}
        for k in right:
            assert table(+op(a, k), a) == {(i,): op(i, k) for i in values_of(a)}
        assert table(+op(left[0], b), b) == {(j,): op(left[0], j) for j in values_of(b)}


@pytest.mark.parametrize(
    "op", [abs, operator.neg, lambda a: a**3, lambda a: a**0, lambda a: a << 2, lambda a: a >> 1, lambda a: a * a - a]
)
def test_unary_integer_operators_agree_with_pythons(op):
    for bounds in RANGES:
        a = qbf.integer("a", *bounds)
        assert table(op(a), a) == {(i,): op(i) for i in values_of(a)}
        assert op(a).low <= min(map(op, values_of(a))) <= max(map(op, values_of(a))) <= op(a).high


# With what each means in Z3 when it is unsigned, and when it is signed.
VECTOR_OPERATORS = {
    **{op: (op, op) for op in (operator.add, operator.sub, operator.mul, operator.and_, operator.or_, operator.xor)},
    **{op: (op, op) for op in (operator.lshift, operator.eq, operator.ne)},
    operator.floordiv: (z3.UDiv, operator.truediv),
    operator.mod: (z3.URem, z3.SRem),
    qbf.BitVector.mod: (z3.URem, operator.mod),
    operator.rshift: (z3.LShR, operator.rshift),
    operator.lt: (z3.ULT, operator.lt),
    operator.le: (z3.ULE, operator.le),
    operator.gt: (z3.UGT, operator.gt),
    operator.ge: (z3.UGE, operator.ge),
}


def by_z3(term):
    value = z3.simplify(term)
    return int(z3.is_true(value)) if z3.is_bool(value) else value.as_long()


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("op", VECTOR_OPERATORS, ids=lambda op: op.__name__)
def test_bit_vector_operators_agree_with_z3s(op, signed):
    for width in (1, 3, 4):
        a, b, meaning = qbf.bitvec("a", width, signed), qbf.bitvec("b", width, signed), VECTOR_OPERATORS[op][signed]
        pairs = itertools.product(values_of(a), repeat=2)
        wanted = {(i, j): by_z3(meaning(z3.BitVecVal(i, width), z3.BitVecVal(j, width))) for i, j in pairs}
        assert table(+op(a, b), a, b) == wanted
        for k in values_of(a) if width < 4 else ():
            count = k % 2**width if op in (operator.lshift, operator.rshift) else k
            assert table(+op(a, count), a) == {(i,): wanted[i, k] for i in values_of(a)}
            if op is not qbf.BitVector.mod:
                assert table(+op(k, b), b) == {(j,): wanted[k, j] for j in values_of(b)}


@pytest.mark.parametrize("signed", [False, True])
def test_bits_slices_and_conversions(signed):
    a, places = qbf.bitvec("a", 4, signed), qbf.integer("places", 0, 20)
    for term, meaning in [
        (~a, lambda i: ~i % 16),
        (-a, lambda i: -i % 16),
        (abs(a), lambda i: abs(i) % 16),
        (+a[-1], lambda i: i >> 3 & 1),
        (a[1:3], lambda i: i >> 1 & 3),
        (a[::-1], lambda i: int(f"{i % 16:04b}"[::-1], 2)),
        (sum(a), lambda i: (i % 16).bit_count()),
        (qbf.concat(a[0:2], True, a[3]), lambda i: i % 4 * 4 + 2 + (i >> 3 & 1)),
        (a.extend(7), lambda i: i % 128),
        ((a + 5).extend(7) * 3, lambda i: ((i + 5 + 8 * signed) % 16 - 8 * signed) * 3 % 128),
        (a.to_integer(), lambda i: i),
        (a.as_signed().to_integer(), lambda i: (i + 8) % 16 - 8),
        (a.as_unsigned().to_integer(), lambda i: i % 16),
        (qbf.to_bitvec(a.to_integer() * 7, 5), lambda i: i * 7 % 32),
        (a << 16, lambda i: 0),
        (a >> 10**30, lambda i: -(i < 0) % 16),
        (a + a[0] + 256, lambda i: (i + i % 2) % 16),
    ]:
        assert table(term, a) == {(i,): meaning(i) for i in values_of(a)}, term
    pairs = list(itertools.product(values_of(a), values_of(places)))
    assert table(a >> places, a, places) == {(i, k): (i >> k) % 16 for i, k in pairs}
    assert table(a << places, a, places) == {(i, k): (i << k) % 16 for i, k in pairs}


@pytest.mark.parametrize("width", [1, 2, 3, 4, 5])
def test_a_product_that_is_solved_for_its_unknown_keeps_all_solutions(width):
    a, s, t = (qbf.bitvec(name, width) for name in "ast")
    moves = qbf.solutions(qbf.exists([a], a * s == t)) if width < 5 else None
    wanted = {(i, j, i * j % 2**width) for i in range(2**width) for j in range(2**width)}
    assert qbf.count(qbf.exists([a], a * s == t)) == len(wanted)
    assert moves is None or {(move[a], move[s], move[t]) for move in moves} == wanted


def test_the_invertibility_condition_of_a_product_needs_no_search():
    a, s, t = (qbf.bitvec(name, 32) for name in "ast")
    claim = qbf.forall([s, t], qbf.exists([a], a * s == t) == ((-s | s) & t == t))
    assert qbf.solve(claim, threads=1).stats.conflicts < 20_000
    game = qbf.forall([s, t], qbf.implies(s[0], qbf.exists([a], s * a == t)))
    answer = qbf.solve(game, certificate=True).certificate.evaluate({s: 12345, t: 999})[a]
    assert answer * 12345 % 2**32 == 999


def test_random_formulas_agree_with_the_definition():
    for seed in seeds(400):
        _, outer, body, holds = random_game(seed)
        wins = [move for move in moves_of(outer) if holds(move)]
        losses = [move for move in moves_of(outer) if move not in wins]
        for formula, value, moves in [
            (qbf.exists(outer, body), bool(wins), wins),
            (qbf.forall(outer, body), not losses, losses),
        ]:
            result = qbf.solve(formula, certificate=seed % 4 == 0)
            assert result.value is value, seed
            assert {each.name: result[each] for each in outer} in moves if moves else result.assignment is None, seed
            assert seed % 4 or qbf.check(formula, result.certificate).value is value, seed
        assert qbf.solve(body).value is bool(wins), seed


def test_strategies_and_their_functions_win_by_the_definition():
    for seed in seeds(150):
        dice, theirs, *_ = random_game(seed)
        mine = [dice.variable() for _ in range(2)]
        body, holds = dice.truth(theirs + mine, 2)
        result = qbf.solve(qbf.forall(theirs, qbf.exists(mine, body)), certificate=True)
        assert result.value is all(any(holds(a | b) for b in moves_of(mine)) for a in moves_of(theirs))
        if result.value:
            strategy = pickle.loads(pickle.dumps(result.certificate))
            assert all(holds(move | strategy.evaluate(move)) for move in moves_of(theirs)), seed
            played = qbf.all_of(each == strategy.function(each) for each in mine)
            assert qbf.solve(qbf.forall(theirs, qbf.exists(mine, played & body))).value is True, seed


@pytest.mark.parametrize("cells", [64, 0], ids=["totalisers and diagrams", "adders"])
def test_weighted_sums(monkeypatch, cells):
    for name in ("BOOLEAN_CELLS", "MIXED_CELLS"):
        monkeypatch.setattr(f"qbfcore.terms.algebra.{name}", cells)
    for seed in seeds(80):
        rng = random.Random(seed)
        items = [*qbf.variables("a b c d e f"), *[m] * (seed % 4 == 0)]
        weights = [rng.randint(-4, 9) * rng.choice([1, 1, 10**20]) if seed % 3 else rng.choice([2, -2]) for _ in items]
        sums = [sum(map(operator.mul, weights, move.values())) for move in moves_of(items)]
        bound = rng.choice(sums) + rng.randint(-1, 1)
        for make, holds in [(qbf.at_most, operator.le), (qbf.at_least, operator.ge), (qbf.exactly, operator.eq)]:
            wanted = [move for move, total in zip(moves_of(items), sums, strict=True) if holds(total, bound)]
            found = qbf.solutions(qbf.exists(items, make(bound, dict(zip(items, weights, strict=True)))))
            assert sorted(tuple(move.values()) for move in found) == [tuple(move.values()) for move in wanted], seed
            assert qbf.count(holds(sum(map(operator.mul, weights, items)), bound)) == len(wanted), seed


def test_choices():
    other, size = qbf.choice("other", ("blue", None, "red")), qbf.choice("size", [8, 1, 5])
    assert {move[colour] for move in qbf.solutions(colour == other)} == {"red", "blue"}
    assert qbf.solve(other == None).assignment == {"other": None}  # noqa: E711
    assert qbf.solve((size * 2 == n) & (size > 1)).assignment == {"size": 5, "n": 10}
    assert (
        qbf.solve(~x & (qbf.ite(x, colour, "pink") == "pink") & (qbf.ite(x, "red", "blue") == colour))[colour] == "blue"
    )
    assert qbf.count(qbf.distinct(qbf.choice(name, ["abc", "def", "ghi", "jkl"]) for name in "pqr")) == 24
    assert qbf.solve(qbf.distinct([m, 1, 2], 4, 5)).assignment == {"m": 3}


def test_both_players_keep_to_a_words_values():
    assert qbf.solve(
        qbf.forall([n, colour], (n * n <= 100) & ((colour == "blue") ^ (colour == "red") ^ (colour == "green")))
    )
    assert not qbf.solve(qbf.exists([n], n * n == 121))
    assert not qbf.solve(m * m == 36)
    assert qbf.solve(qbf.forall([n], qbf.exists([m], n != 2 * m) & (n != 10))).assignment == {"n": 10}
    assert qbf.solve(~qbf.forall([n], qbf.forall([m], n * m != 50))).assignment == {"n": 10, "m": 5}


def test_a_variable_that_simplification_drops_is_still_in_the_move():
    assert set(qbf.solve((n - n + 0 * x <= 3) & (m <= 5)).assignment) == {"n", "x", "m"}
    assert qbf.count((n - n + 0 * x <= 3) & (m <= 5)) == 14 * 2 * 5
    assert qbf.count(qbf.Circuit(x, free=[colour])) == 3


def test_dependency_sets_take_words():
    a, b = qbf.integer("a", 0, 2), qbf.integer("b", 0, 2)

    def game(*reads):
        return qbf.forall([a, b], qbf.exists([m], qbf.exists([n], (m == a + 1) & (n == m + b), depends_on=reads), [a]))

    assert qbf.solve(game(b)).value is False
    assert qbf.solve(game(a, b), certificate=True).certificate.evaluate({a: 2, b: 1}) == {"m": 3, "n": 4}


def test_a_definition_does_not_reach_a_namesake():
    with pytest.warns(qbf.InputWarning, match="'n' names two variables"):
        assert qbf.solve(qbf.exists([n], (n == 3) & (n + m == 4)) & (n == 7))[n] == 7
    with pytest.warns(qbf.InputWarning, match="'m' names two variables"):
        assert qbf.solve(qbf.exists([n, m], (n == m) & qbf.exists([m], m == n + 1))).value is True
    assert qbf.solve(qbf.exists([n, m], (n == m + 1) & (m == n - 1) & (n == n) & (n > 5))).assignment == {
        "n": 6,
        "m": 5,
    }


def test_linear_terms_and_equal_subterms_cancel():
    a, b, c, d = (qbf.bitvec(name, 64) for name in "abcd")
    for identity in [
        (a + b) * 3 - b == b * 2 + a * 3,
        (a + 1) * b == b * a + b,
        qbf.implies(d == a * b + c, d - c == b * a),
    ]:
        assert qbf.solve(qbf.forall([a, b, c, d], identity), threads=1).stats.conflicts == 0


def test_results_speak_in_words(tmp_path):
    game = qbf.exists([colour], qbf.forall([w], qbf.exists([n], (colour == "blue") & (n == w.to_integer() % 7 - 3))))
    result = pickle.loads(pickle.dumps(qbf.solve(pickle.loads(pickle.dumps(game)), certificate=True)))
    assert result.assignment == {"colour": "blue"}
    assert result[colour] == result["colour"] == result.assignment[colour] == "blue"
    assert "blue" in result._repr_html_()
    assert result.certificate.evaluate({}) == {"colour": "blue"}
    assert result.certificate.shrink(game, timeout=0.2).evaluate({w: -128}) == {"colour": "blue", "n": 2}
    with pytest.raises(qbf.FormulaError, match="w is a signed bit-vector of 8 bits, so it cannot be 200"):
        result.certificate.evaluate({w: 200})
    result.certificate.write(tmp_path / "strategy.aag")
    qbf.Circuit(game).write(tmp_path / "game.qcir")
    assert " n[3]\n" in (tmp_path / "strategy.aag").read_text()
    assert qbf.check(tmp_path / "game.qcir", tmp_path / "strategy.aag")
    lazy = qbf.Certificate(True, [f"m[{at}]" for at in range(3)], [], {f"n[{at}]": 0 for at in range(4)})
    assert qbf.check(qbf.forall([m], qbf.exists([n], (n == -3) == (m != 4))), lazy).counterexample == {"m": 4}


def test_words_print_as_they_are_written():
    for text in [
        "(3 * x + 2 * y + n <= 7) & ~(colour == 'red')",
        "-(n - (m - 1)) * abs(n) // m",
        "((v << 2) | ~v) + concat(v[0:7], x).extend(8)",
        "forall([n, x], ite(x, n, 3) % m != w.to_integer())",
    ]:
        assert (
            repr(eval(text, {**vars(qbf), **{name: getattr(qbf, name) for name in qbf.__all__}, **globals()})) == text
        )


def test_words_work_in_lists_dictionaries_and_arrays():
    again = qbf.integer("n", -3, 10)
    assert (n in [again], n in {m, n + 0}, {n: 1, "n": 2}[again], n == "n") == (True, False, 1, False)
    assert qbf.solve((np.array([2, 3]) @ np.array([n, m]) == np.int64(35)) & (np.int64(3) * v == 3)).assignment == {
        "n": 10,
        "m": 5,
        "v": 1,
    }


def test_length_costs_no_stack():
    total = sum(qbf.variables(f"b{at}" for at in range(20_000)))
    assert len(repr(total)) < 2100
    assert sum(qbf.solve(pickle.loads(pickle.dumps(total == 19_999))).assignment.values()) == 19_999
    steps = [qbf.integer(f"s{at}", 0, 5000) for at in range(3000)]
    chain = qbf.all_of(steps[0] == 1, (after == before + 1 for before, after in itertools.pairwise(steps)))
    assert qbf.solve(chain)[steps[-1]] == 3000


@pytest.mark.parametrize(
    ("mistake", "help"),
    [
        (lambda: v + qbf.bitvec("u", 16), "v has 8 bits and u has 16: make the widths equal"),
        (lambda: v == qbf.bitvec("u", 16), "make the widths equal"),
        (lambda: v + n, "use to_integer"),
        (lambda: n < v, "use to_integer"),
        (lambda: v < w, "use as_signed or as_unsigned"),
        (lambda: v == 256, "256 does not fit the 8 bits of v"),
        (lambda: v << -1, "cannot be negative"),
        (lambda: v[8], "has the bits 0 to 7"),
        (lambda: v[7:0], "lowest first"),
        (lambda: v[n], "shift by a word"),
        (lambda: v.extend(4), "takes the new width"),
        (lambda: qbf.concat(v, 3), "has no width"),
        (lambda: m // n, "the divisor n is an integer from -3 to 10, so it may be 0"),
        (lambda: n % 0, "may be 0"),
        (lambda: n / 2, "write //"),
        (lambda: n == 2.5, "only integers"),
        (lambda: 0.5 * x, "only integers"),
        (lambda: n**m, "exponent"),
        (lambda: 0 <= n <= 5, "chain of comparisons"),
        (lambda: qbf.solve(n == m == 3), "chain of comparisons"),
        (lambda: bool(n), "no value before it is solved"),
        (lambda: qbf.solve(n + 1), "compare it with a value"),
        (lambda: x & n, "compare it with a value"),
        (lambda: colour == "pink", "colour is a choice of 'red', 'green', 'blue', so it cannot be 'pink'"),
        (lambda: colour + 1, "not a number"),
        (lambda: qbf.choice("c", []), "one value or more"),
        (lambda: qbf.choice("c", [1, 1]), "each once"),
        (lambda: qbf.choice("c", "rgb"), "a list of values"),
        (lambda: qbf.choice("c", range(10**12)), "use qbf.integer"),
        (lambda: qbf.integer("k", 3, 2), "has no value"),
        (lambda: qbf.integer("k", 0, 2.5), "are integers"),
        (lambda: qbf.integer(0, 5, 6), "name comes first"),
        (lambda: qbf.bitvec("u", 0), "from 1 up"),
        (lambda: qbf.bitvec("u", 10**12), "up to 65,536 bits"),
        (lambda: qbf.integer("k", 0, 1 << 10**6), "up to 65,536 bits"),
        (lambda: n << 10**12, "up to 65,536 bits"),
        (lambda: n**10**9, "past the limit"),
        (lambda: qbf.bitvec("u", 5000) * qbf.bitvec("u", 5000), "past the limit"),
        (lambda: qbf.exists([n + 1], x), "expected a variable"),
        (lambda: qbf.solve(n == qbf.integer("n", 0, 3)), "'n' names two different words"),
        (lambda: qbf.solve(n == qbf.variables("n")[0]), "both a word and a Boolean"),
        (lambda: qbf.solve(n == qbf.variables("n[1]")[0]), "both a bit of the word n and a Boolean"),
    ],
)
def test_a_mistake_gets_a_helpful_error(mistake, help):
    with pytest.raises(qbf.Error, match=help):
        mistake()


def test_lowering_stops_at_the_time_limit():
    words = [qbf.bitvec(f"u{at}", 1024) for at in range(60)]
    assert qbf.solve(qbf.distinct(a * b for a, b in itertools.pairwise(words)), timeout=0.05).reason == "timeout"


def test_distinct_numbers_with_few_values_to_spare():
    for seed in range(60):
        rng = random.Random(seed)
        ranges = [(low := rng.randint(-1, 2), low + rng.randint(0, 3)) for _ in range(rng.randint(2, 4))]
        words = [qbf.integer(f"n{at}", *bounds) for at, bounds in enumerate(ranges)]
        taken = rng.sample(range(4), seed % 2)
        rows = list(itertools.product(*(range(low, high + 1) for low, high in ranges)))
        count = sum(len({*row, *taken}) == len(row) + len(taken) for row in rows)
        assert qbf.count(qbf.distinct(words, taken)) == count, seed
        assert qbf.count(~qbf.distinct(words, taken)) == len(rows) - count, seed
