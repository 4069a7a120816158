import io
import itertools
import pickle
import random

import numpy
import pytest

import qbf
from strategies import COPY, DODGE, random_strategy, strategy


def test_no_certificate_unless_asked_for():
    assert qbf.solve(COPY).certificate is None
    with pytest.raises(qbf.Error, match="certificate=True"):
        qbf.check(COPY, None)


def test_evaluate_answers_what_the_moves_so_far_settle():
    assert strategy(COPY).evaluate({1: True}) == {2: True}
    assert strategy(COPY).evaluate({1: False, 3: True}) == {2: False, 4: True}
    assert strategy(DODGE).evaluate({1: True}) == {2: False}
    with pytest.raises(qbf.Error, match="not a variable"):
        strategy(COPY).evaluate({9: True})


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ((True, [2], [0, 0], {1: -6}), "no input and no gate"),
        ((True, [2], [], {1: 4}), "no input and no gate"),
        ((True, [2], [], {1: 2.0}), "no input and no gate"),
        ((True, [2], [4, 2], {1: 4}), "no earlier gate"),
        ((True, [2], [-2, -2], {1: 4}), "no earlier gate"),
        ((True, [2], [2], {1: 0}), "one operand"),
        ((True, [2, 2], [], {1: 4}), "twice"),
        ((True, [2, 1], [], {1: 4}), "twice"),
        (("no", [2], [], {1: 0}), "not True or False"),
    ],
)
def test_a_certificate_that_is_no_circuit_is_refused_everywhere(parts, cause):
    formula, certificate = qbf.Formula([("e", [1]), ("a", [2])], [[1, -2], [-1, 2]]), qbf.Certificate(*parts)
    assert cause in qbf.check(formula, certificate).reason
    for use in (
        lambda: certificate.evaluate({}),
        lambda: certificate.function(1),
        lambda: certificate.write(io.BytesIO()),
    ):
        with pytest.raises(qbf.FormulaError, match=cause):
            use()
    assert certificate._repr_svg_() is certificate._repr_html_() is None


def value_of(expression, moves):
    fixed = qbf.all_of(dict(zip(qbf.variables(list(moves)), moves.values(), strict=True)))
    return qbf.solve(fixed & expression, threads=1).value


@pytest.mark.parametrize("seed", range(25))
def test_a_function_answers_as_the_certificate_does(seed):
    inputs = [1, "a", 7]
    certificate = random_strategy(random.Random(seed), inputs, ["y", 2, "z"], seed)
    for values in itertools.product([False, True], repeat=3):
        moves = dict(zip(inputs, values, strict=True))
        assert {y: value_of(certificate.function(y), moves) for y in certificate.outputs} == certificate.evaluate(moves)


@pytest.mark.parametrize(
    ("gates", "edge", "text"),
    [
        ([], 0, "False"),
        ([], 1, "True"),
        ([], 3, "~a"),
        ([2, 5], 8, "a & ~b"),
        ([3, 5], 9, "a | b"),
        ([2, 5, 3, 4, 9, 11], 13, "a ^ b"),
        ([2, 5, 3, 4, 9, 11], 12, "~(a ^ b)"),
        ([3, 4, 2, 6, 9, 11], 13, "ite(a, c, b)"),
        ([2, 1, 8, 8, 4, 5], 10, "a"),
    ],
)
def test_a_function_reads_as_a_person_would_write_it(gates, edge, text):
    assert repr(qbf.Certificate(True, "abc", gates, {"y": edge}).function("y")) == text


def test_a_function_is_found_by_variable_name_or_number():
    x, y = qbf.variables("x y")
    named = strategy(qbf.forall([x], qbf.exists([y], x == y)))
    assert bool(named.function(y) == named.function("y")) and bool(named.function(y) == x)
    three, four = qbf.variables([3, numpy.int64(4)])
    for key in (4, numpy.int64(4), four):
        assert bool(strategy(COPY).function(key) == three)


@pytest.mark.parametrize(
    ("variable", "cause"),
    [
        (1, "of the opponent"),
        (9, "has functions for 2, 4"),
        (-2, "not a variable of this"),
        ("2", "'2' is not a variable of this"),
        (2.0, "expected a variable"),
        (True, "expected a variable"),
        ([2], "expected a variable"),
        (~qbf.variables([2])[0], "expected a variable"),
    ],
    ids=repr,
)
def test_only_the_winners_variables_have_functions(variable, cause):
    with pytest.raises(qbf.FormulaError, match=cause):
        strategy(COPY).function(variable)


@pytest.mark.parametrize("number", [0, -1, 2**31, True, 1.0, "1"])
def test_a_numbered_variable_is_a_positive_integer(number):
    with pytest.raises(qbf.FormulaError, match="a variable's n"):
        qbf.variables([number])


def test_a_deep_function_needs_no_recursion():
    count = 20_000
    gates = [edge for at in range(count) for edge in (2 * (count + at) + 3, 2 * at + 2)]
    certificate = qbf.Certificate(True, range(1, count + 2), gates, {"y": 4 * count + 2})
    moves = dict.fromkeys(certificate.inputs, True)
    assert value_of(certificate.function("y"), moves) == certificate.evaluate(moves)["y"]


def test_functions_are_shared_but_neither_pickled_nor_stale():
    certificate = qbf.Certificate(True, "ab", [2, 4], {"y": 6, "z": 6})
    before = pickle.dumps(certificate)
    assert certificate.function("y") is certificate.function("z")
    assert pickle.dumps(certificate) == before
    certificate.inputs = ("c", "d")
    assert repr(certificate.function("y")) == "c & d"


@pytest.mark.parametrize("engine", ["auto", "expansion", "qcdcl", "bdd"])
@pytest.mark.parametrize("is_negated", [False, True], ids=["skolem", "herbrand"])
def test_what_is_written_is_what_is_evaluated(tmp_path, engine, is_negated):
    t, v = qbf.integer("t", 0, 15), qbf.integer("v", 10, 19)
    formula = qbf.forall([t], qbf.implies(t < 10, qbf.exists([v], v == t + 10)))
    formula = ~formula if is_negated else formula
    found = qbf.solve(formula, engine=engine, certificate=True).certificate
    for certificate in (found, found.shrink(formula, None)):
        certificate.write(tmp_path / "s.aag")
        written = qbf.read_certificate(tmp_path / "s.aag")
        assert qbf.check(formula, written) and certificate.size <= found.size
        for move in range(16):
            bits = written.evaluate({f"t[{at}]": move >> at & 1 for at in range(4)})
            assert 10 + sum(bits[f"v[{at}]"] << at for at in range(4)) == certificate.evaluate({t: move})[v]


def test_a_move_of_the_winners_own_must_be_the_strategys():
    t, v, (x, y) = qbf.integer("t", 0, 3), qbf.integer("v", 0, 4), qbf.variables("x y")
    certificate = qbf.solve(
        qbf.forall([t, x], qbf.exists([v, y], (v == t + 1) & (y == x))), certificate=True
    ).certificate
    assert certificate.evaluate({t: 2, v: 3, x: True, y: True}) == {"v": 3, "y": True}
    for moves, cause in [
        ({t: 2, v: 1}, "'v' is the winner's own, and the strategy gives it 3 here, not 1"),
        ({x: True, y: False}, "'y' is the winner's own"),
        ({x: "false"}, "true or false, so it cannot be 'false'"),
        ({x: None}, "cannot be None"),
    ]:
        with pytest.raises(qbf.FormulaError, match=cause):
            certificate.evaluate(moves)
