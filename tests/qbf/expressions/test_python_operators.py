"""Python must not change the question: a spelling means what it says, or is refused with what to write."""

import numpy as np
import pytest

import qbf
from reference import random_3sat

a, b = qbf.integer("a", 1, 5), qbf.integer("b", 1, 5)
p, q, r = qbf.variables("p q r")
u, s = qbf.bitvec("u", 8), qbf.bitvec("s", 8, signed=True)
colour = qbf.choice("colour", ["red", "green", None])
SCOPE = {**{name: getattr(qbf, name) for name in qbf.__all__}, **globals()}


def pairs(expression):
    return qbf.count(qbf.exists([a, b], expression))


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("a == 1 or b == 4", "Write & | ~"),
        ("a == 1 and b == 4", "Write & | ~"),
        ("not a == 4", "Write & | ~"),
        ("not p == q", "Write & | ~"),
        ("a != b != 2", "for a chain"),
        ("a == 1 or 2", "isin"),
        ("a in [2, 4, 5]", "isin"),
        ("a not in (2, 4)", "isin"),
        ("a in range(2, 4)", "isin"),
        ("3 in [a, b]", "isin"),
        ("p in [q, r]", "isin"),
        ("colour in ['red']", "isin"),
        ("[a, b] == [2, 3]", "on lists"),
        ("(a, b) != (b, a)", "on lists"),
        ("any(x == 2 for x in (a, b))", "qbf.any_of"),
        ("all(x != 2 for x in (a, b))", "qbf.all_of"),
        ("1 if a == b else 0", "qbf.ite"),
        ("[x for x in (a, b) if x != a]", "a.same(b)"),
        ("[a, b].count(2)", "no truth value"),
        ("max(a, b)", "no truth value"),
        ("any_of(np.array([a, b]) == 5)", "on lists or arrays"),
        ("np.array([1, 2]) == a", "no truth value"),
        ("a == np.array([1, 2])", ".isin(values)"),
        ("a == [1, 2]", ".isin(values)"),
        ("distinct({0: a, 1: b, 2: 3})", ".values()"),
        ("all_of({True: p, False: q})", ".values()"),
        ("at_most(1, {p: q})", ".values()"),
        ("Solver().forall({1: p, 2: q})", ".values()"),
        ("distinct([(a, b), (1, 2)])", "one flat list"),
        ("distinct([a, (1, 2)])", "cannot be (1, 2)"),
        ("p == 1.0", "true or false, so it cannot be 1.0"),
        ("p == 2", "true or false, so it cannot be 2"),
        ("p != 'True'", "cannot be 'True'"),
        ("p == ~np.int64(0)", "~ on a Python bool"),
        ("-2 & p", "~ on a Python bool"),
        ("a == None", "'is None'"),
        ("p != None", "'is None'"),
        ("a == '1'", "cannot be '1'"),
        ("u == '1'", "cannot be '1'"),
        ("colour == 'blue'", "cannot be 'blue'"),
        ("s < 200", "to_integer for its exact value, or write -56"),
        ("s == 255", "write -1"),
        ("u > -1", "write 255"),
        ("u != -1", "write 255"),
        ("u // -1", "does not fit"),
        ("200 >> s", "does not fit"),
        ("bitvec('bit', 1, signed=True) == p", "does not fit"),
        ("a == 1 & b == 2", "brackets"),
        ("a == 1 | b == 2", "brackets"),
        ("a < b & b < 3", "brackets"),
        ("p & a == 2", "brackets"),
        ("~a == 2", "brackets"),
        ("p == 1 & q == 0", "brackets"),
        ("u == 1 & s == 2", "brackets"),
        ("colour == 'red' & p", "expected an expression"),
        ("a.isin(3)", "takes a list"),
        ("variables('g[0, 1]')", "without blanks"),
    ],
)
def test_a_spelling_that_would_mean_something_else_is_refused(text, advice):
    with pytest.raises(qbf.FormulaError) as refusal:
        eval(text, SCOPE)
    assert advice in str(refusal.value)


@pytest.mark.parametrize(
    ("expression", "count"),
    [
        (a.isin([2, 4, 5]), 15),
        (a.isin(np.array([2, 9])), 5),
        (a.isin(range(0)), 0),
        (a.isin((b, 1)), 9),
        (~(a + b).isin(x for x in (2, 10)), 23),
        ((a > 3).isin([False]), 15),
        (qbf.distinct(np.array([a, b, 3])), 12),
        (qbf.distinct({0: a, 1: b, 2: 3}.values()), 12),
        (qbf.distinct({a: "left", b: "right"}), 20),
        (qbf.distinct([a, b], (1, 2)), 6),
        (np.int64(3) == a, 5),
    ],
    ids=repr,
)
def test_the_spelling_that_is_advised_has_the_right_count(expression, count):
    assert pairs(expression) == count


def test_a_boolean_and_a_bit_vector_go_in_either_order():
    for left, right in [(p & u, u & p), (p | u, u | p), (p ^ u, u ^ p), (p + u, u + p)]:
        assert qbf.solve(qbf.forall([p, u], left == right)).value is True


def test_a_constant_that_fits_is_compared_by_its_value():
    assert [qbf.count(each) for each in (s < 127, s >= -128, u >= 0, u == 255, s.to_integer() < 200)] == [
        255,
        256,
        256,
        1,
        256,
    ]
    assert qbf.solve(p & (u == qbf.ite(p, -1, u & 0)))[u] == 255


def test_only_a_comparison_with_itself_has_a_truth_value():
    again, total = qbf.integer("a", 1, 5), a + b
    assert [bool(each) for each in (a == again, a != again, total == total, p == qbf.variables("p")[0])] == [
        True,
        False,
        True,
        True,
    ]
    assert [a.same(each) for each in (again, b, qbf.integer("a", 1, 6), 1, "a", None)] == [True, *[False] * 5]
    assert (total.same(total), total.same(a + b), p.same(q), (p & q).same(p & q)) == (True, False, False, False)


def test_dictionaries_and_sets_hold_variables_beside_names_and_numbers():
    (one,), (again,) = qbf.variables([1]), qbf.variables("p")
    table = {p: 1, "p": 2, one: 3, 1: 4, a: 5, "a": 6, colour: 7, u: 8}
    assert [table[key] for key in (again, "p", qbf.variables([1])[0], 1, qbf.integer("a", 1, 5), "a")] == [
        1,
        2,
        3,
        4,
        5,
        6,
    ]
    assert (len({p, again, q}), q in table, p == "p", a != "a") == (2, False, False, True)
    assert qbf.solve(~one).assignment[one] is next(qbf.solutions(~one))[one] is False


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("g[0,1] g[0,2]", ["g[0,1]", "g[0,2]"]),
        ("on(a,b),on(b,c), x,y", ["on(a,b)", "on(b,c)", "x", "y"]),
        ("g[h[0,1],2],z", ["g[h[0,1],2]", "z"]),
    ],
)
def test_a_comma_within_brackets_is_part_of_a_name(text, names):
    assert [variable.name for variable in qbf.variables(text)] == names


def test_settings_for_the_look_ahead_engine_choose_it(run, tmp_path):
    formula, plain = random_3sat(40, 1), qbf.Pruning.none()
    named = qbf.solve(formula, engine="lookahead", pruning=plain)
    for result in (
        qbf.solve(formula, pruning=plain),
        qbf.solve(formula, qbf.Options(pruning=plain)),
        qbf.Solver(formula, pruning=plain).solve(),
    ):
        assert (result.engine, result.stats.nodes) == ("lookahead", named.stats.nodes)
    assert qbf.solve(formula, qbf.Options(engine="qcdcl"), pruning=plain).engine == "qcdcl"
    assert (
        qbf.Options(engine="auto", pruning=plain).replace(seed=1).engine
        == qbf.Options(pruning=qbf.Pruning()).engine
        == "auto"
    )
    formula.write(tmp_path / "f")
    for flags in (["--pruning", "none"], ["--no-sampling"], ["--sampling"]):
        assert "c engine lookahead\n" in run(tmp_path / "f", "--stats", *flags)[1]
    assert "c engine cdcl\n" in run(tmp_path / "f", "--stats", "--pruning", "none", "--engine", "cdcl")[1]
