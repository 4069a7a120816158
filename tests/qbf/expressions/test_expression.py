import io
import itertools
import pickle
import random
from functools import reduce

import numpy as np
import pytest

import qbf
from reference import seeds, valuations

x, y, z = qbf.variables("x y, z")
NAMES = "abcde"
BITS = list(itertools.product((0, 1), repeat=5))


def random_gates(rng):
    """Rows of (kind, signed operands, bound names), whose operands are names or earlier rows. Names get rebound."""
    rows = []
    for _ in range(rng.randint(1, 9)):
        kind = rng.choice(["and", "or", "and", "or", "xor", "ite", "exists", "forall", "exists", "forall"])
        count = {"xor": 2, "ite": 3, "and": rng.randint(0, 3), "or": rng.randint(0, 3)}.get(kind, 1)
        pool = [*NAMES, *range(len(rows)), *[len(rows) - 1] * 6 * bool(rows)]
        rows.append((kind, [(rng.random() < 0.4, rng.choice(pool)) for _ in range(count)], rng.sample(NAMES, 2)))
    return rows


def by_definition(rows, item, values):
    if isinstance(item, str):
        return values[item]
    kind, operands, bound = rows[item]
    if kind in ("exists", "forall"):
        negated, body = operands[0]
        cases = (by_definition(rows, body, {**values, **inner}) != negated for inner in valuations(bound))
        return any(cases) if kind == "exists" else all(cases)
    v = [by_definition(rows, operand, values) != negated for negated, operand in operands]
    return {"and": all, "or": any, "xor": lambda v: v[0] != v[1], "ite": lambda v: v[1] if v[0] else v[2]}[kind](v)


def as_qcir(rows, top):
    lines = [f"{top}({', '.join(NAMES)})", f"output(g{len(rows) - 1})"]
    for at, (kind, operands, bound) in reversed(list(enumerate(rows))):
        spelt = ", ".join("-" * negated + (item if isinstance(item, str) else f"g{item}") for negated, item in operands)
        lines.append(f"g{at} = {kind}({', '.join(bound) + '; ' if kind in ('exists', 'forall') else ''}{spelt})")
    return "\n".join(lines)


def as_expression(rows, top):
    nodes = dict(zip(NAMES, qbf.variables(list(NAMES)), strict=True))
    for at, (kind, operands, bound) in enumerate(rows):
        v = [~nodes[item] if negated else nodes[item] for negated, item in operands]
        if kind in ("exists", "forall"):
            nodes[at] = getattr(qbf, kind)([nodes[name] for name in bound], v[0])
        else:
            nodes[at] = {"and": qbf.all_of, "or": qbf.any_of, "xor": lambda a, b: a ^ b, "ite": qbf.ite}[kind](*v)
    return getattr(qbf, top)([nodes[name] for name in NAMES], nodes[len(rows) - 1])


@pytest.mark.filterwarnings("ignore:.* names two variables")
@pytest.mark.parametrize(
    "make", [as_expression, lambda rows, top: qbf.parse(as_qcir(rows, top))], ids=["python", "qcir"]
)
def test_random_circuits_agree_with_the_definition(make):
    for seed in seeds(500):
        rows, top = random_gates(random.Random(seed)), ("exists", "forall")[seed % 2]
        table = {tuple(values.values()): by_definition(rows, len(rows) - 1, values) for values in valuations(NAMES)}
        value = (any if top == "exists" else all)(table.values())
        formula = make(rows, top)
        result = qbf.solve(formula, certificate=seed % 3 == 0)
        assert result.value is value
        if value == (top == "exists"):
            assert table[tuple(result.assignment[name] for name in NAMES)] is value
        else:
            assert result.assignment is None
        assert seed % 3 or qbf.check(formula, result.certificate)
        for format in ("qcir", "qdimacs"):
            out = io.BytesIO()
            (formula if isinstance(formula, qbf.Circuit) else qbf.Circuit(formula)).write(out, format)
            assert qbf.solve(qbf.parse(out.getvalue(), strict=True)).value is value


def test_results_are_keyed_by_name():
    assert qbf.solve(qbf.exists([x], qbf.forall([y], x | y))).assignment == {"x": True}
    assert qbf.solve(~x & qbf.exists([y], y)).assignment == {"x": False}
    assert qbf.solve(qbf.forall(x, qbf.implies(x, False))).assignment == {"x": True}


def test_a_strategy_is_played_and_stored_by_name(tmp_path):
    game = qbf.forall([x], qbf.exists([y], x ^ y))
    qbf.solve(game, certificate=True).certificate.write(tmp_path / "s.aig")
    assert qbf.read_certificate(tmp_path / "s.aig").evaluate({"x": True}) == {"y": False}
    assert qbf.check(game, tmp_path / "s.aig")
    assert list(qbf.check(qbf.forall([x], qbf.exists([y], qbf.iff(x, y))), tmp_path / "s.aig").counterexample) == ["x"]


def test_copies_get_numbered_names():
    assert set(qbf.Circuit(y ^ qbf.exists([x], x & y)).numbers) == {"y", "x", "x__2"}


@pytest.mark.parametrize(("reads", "value"), [([x], True), ([y], False)])
def test_depends_on(reads, value):
    assert qbf.solve(qbf.forall([x, y], qbf.exists([z], qbf.iff(x, z), depends_on=reads))).value is value


def test_cardinality_constraints_count():
    items = qbf.variables("a b c d")
    for count, (make, holds) in itertools.product(
        range(-1, 6), [(qbf.at_most, int.__le__), (qbf.at_least, int.__ge__), (qbf.exactly, int.__eq__)]
    ):
        found = [tuple(move.values()) for move in qbf.solutions(qbf.exists(items, make(count, iter(items))))]
        assert sorted(found) == [row for row in itertools.product((False, True), repeat=4) if holds(sum(row), count)]


@pytest.mark.parametrize(
    ("mistake", "help"),
    [
        (lambda: x and y, "write & | ~"),
        (lambda: qbf.exists([x], x == y == z), "chain of comparisons"),
        (lambda: (x == y and z) & x, "chain of comparisons"),
        (lambda: qbf.solve(x != y or z), "chain of comparisons"),
        (lambda: qbf.at_most(1, {x: 0.5}), "a weight is an integer"),
        (lambda: qbf.at_most(1, {x: "2"}), "a weight is an integer"),
        (lambda: qbf.at_most(True, [x]), "count comes first"),
        (lambda: x & 3, "expected an expression"),
        (lambda: qbf.exists([~x], y), "expected a variable"),
        (lambda: qbf.solve(qbf.forall([x], ~qbf.exists([y], y, depends_on=[x]))), "under a negation"),
        (lambda: qbf.solve(qbf.exists([y], y, depends_on=[x])), "no universal quantifier around it"),
        (lambda: qbf.at_most([x, y], 1), "count comes first"),
        (lambda: qbf.variables(["two words"]), "without blanks"),
        (lambda: qbf.Circuit(x).add_clause([1]), "read-only"),
    ],
)
def test_a_mistake_gets_a_helpful_error(mistake, help):
    with pytest.raises(qbf.Error, match=help):
        mistake()


def test_expressions_print_as_they_are_written():
    assert (
        repr(qbf.forall([y], ~(x & y & z) | qbf.ite(x, y ^ z, True)))
        == "forall([y], ~(x & y & z) | ite(x, y ^ z, True))"
    )


def test_depth_costs_no_stack():
    deep = reduce(lambda below, variable: variable | (x & ~below), qbf.variables(f"v{n}" for n in range(5000)), y)
    assert len(repr(deep)) < 2100
    assert qbf.solve(pickle.loads(pickle.dumps(qbf.Circuit(deep)))).value is True
    nested = reduce(lambda body, variable: qbf.exists(variable, variable & body), qbf.variables(["x"] * 3000), y)
    with pytest.warns(qbf.InputWarning):
        assert qbf.solve(nested).assignment == {"y": True, "x": True}


def models(expression, over=(x, y)):
    return {"".join("01"[move[v]] for v in over) for move in qbf.solutions(qbf.exists(over, expression))}


def test_comparisons_are_expressions():
    assert qbf.solve(qbf.forall([x], qbf.exists([y], x == y))).value is True
    assert (models(x == y), models(x != y), models(~(x == y))) == ({"00", "11"}, {"01", "10"}, {"01", "10"})
    for true in (True, 1, np.True_, np.int64(1)):
        assert models(x == true) == models(~(x != true)) == {"10", "11"}
    assert models(False == x) == models(x == 0) == {"00", "01"}  # noqa: E712, SIM300
    assert models(pickle.loads(pickle.dumps(x == y))) == {"00", "11"}


def test_a_variable_works_wherever_its_name_does():
    game = qbf.exists([x], qbf.forall([y], qbf.exists([z], x & (y == z))))
    for result in (solved := qbf.solve(game, certificate=True), pickle.loads(pickle.dumps(solved))):
        assert result[x] is result["x"] is result.assignment[x] is result.assignment.get(x) is True
        assert (x in result, x in result.assignment, y in result) == (True, True, False)
        assert result.certificate.evaluate({y: False})[z] is False
    assert qbf.Circuit(game).numbers[y] == qbf.Circuit(game, free=[]).numbers["y"]
    assert list(qbf.solutions(game, project=[x])) == [{"x": True}]
    assert y in qbf.check(game, qbf.Certificate(True, [y], [], {x: 1, z: 0})).counterexample


def test_large_weights_give_a_small_circuit():
    rng, items = random.Random(0), qbf.variables(f"v{n}" for n in range(60))
    assert len(qbf.Circuit(qbf.at_most(2**44, {item: rng.getrandbits(40) for item in items})).clauses) < 20_000


def test_a_mapping_keeps_its_truth_values_and_one_to_labels_lists_its_keys():
    assert (models(qbf.all_of({x: False, y: True})), models(~qbf.any_of({x: False, y: True}))) == ({"01"}, {"10"})
    assert models(qbf.exactly(2, {x: "left", y: "right"})) == models(qbf.all_of({x: "left", y: "right"})) == {"11"}


@pytest.mark.parametrize(
    ("expression", "value"), [(~x & qbf.exists([x], x), True), (qbf.exists([x], qbf.forall([x], x)), False)]
)
def test_two_variables_of_one_name_warn(expression, value):
    with pytest.warns(qbf.InputWarning, match="'x' names two variables"):
        assert qbf.solve(expression).value is value


def test_quantifiers_side_by_side_may_use_one_name():
    assert qbf.solve(qbf.exists([x], x) ^ qbf.forall([x], x)).value is True
