import random
from collections import Counter
from functools import partial

import pytest

import qbf
from circuits import Gates, assert_solves, full_adder, other_full_adder, random_circuit, repair
from dependent import mixed_dqbf
from qbf._formula.formula import form_of, graph_of
from qbf._formula.prefix import flatten_form
from qbf._solving.engine_tasks import run_engine
from qbf._solving.job import Job
from qbf._solving.solve import result_of
from qbf._solving.stage import Stage
from qbfcore.simplify.simplifier import TECHNIQUES
from qbfcore.util.budget import Budget
from reference import assert_correct, assert_wins, mixed_formula, seeds

COUNTERS = {
    "cases": None,
    "pure": "inputs",
    "equations": "inputs",
    "unconstrained": None,
    "balancing": None,
    "scoping": None,
}
CHOICES = [*([name] for name in TECHNIQUES), TECHNIQUES]


def solve_simplified(formula, techniques, certificate):
    job, budget = Job(qbf.Options(certificate=certificate), formula.is_dqbf), Budget()
    graph = graph_of(formula, budget)
    given = Stage(job, flatten_form(form_of(formula), budget)) if graph is None else Stage(job, graph.formula, graph)
    simple = given.simplified_graph(budget, without=set(TECHNIQUES) - set(techniques))
    answer = run_engine("dqbf" if simple.flat.dependent else "abstraction", simple, budget)
    return result_of(answer, formula, given.flat.universal_first, qbf.Stats(0, job.counters()), job.options)


@pytest.mark.parametrize("techniques", CHOICES, ids="+".join)
def test_each_technique_keeps_value_move_and_strategy(techniques):
    values, counts = [], Counter()
    for seed in seeds(250):
        expression, value_of = random_circuit(seed)
        result = solve_simplified(qbf.Circuit(expression), techniques, seed % 3 > 0)
        assert_solves(expression, value_of, result)
        assert (result.certificate is not None) == (seed % 3 > 0)
        values.append(result.value)
        counts.update(name for name, count in result.stats.as_dict().items() if count)
    assert 0.25 < sum(values) / len(values) < 0.75
    counter = COUNTERS.get(techniques[0], techniques[0])
    assert counter is None or counts[f"circuit_{counter}"] > len(values) // 50


@pytest.mark.parametrize("techniques", CHOICES, ids="+".join)
@pytest.mark.parametrize("make", [mixed_formula, mixed_dqbf])
def test_each_technique_works_on_recovered_circuits_and_under_dependency_sets(make, techniques):
    for seed in seeds(150):
        formula = make(seed)
        result = solve_simplified(formula, techniques, seed % 2 == 0)
        assert_correct(formula, result)
        if seed % 2 == 0 and (result.value or not formula.is_dqbf):
            assert_wins(formula, result)


@pytest.mark.parametrize("engine", ["auto", "abstraction", "expansion", "qcdcl", "bdd", "dqbf", "lookahead"])
def test_engines_take_circuits_as_they_are(engine):
    for seed in seeds(150):
        expression, value_of = random_circuit(seed, most_variables=10, most_gates=20)
        options = {"certificate": seed % 2 == 0, "preprocess": [None, True, False][seed % 3]}
        assert_solves(expression, value_of, qbf.solve(expression, engine=engine, **options))


@pytest.mark.parametrize("threads", [1, 3])
def test_the_portfolio_splits_and_puts_together(monkeypatch, threads):
    monkeypatch.setattr("qbf._solving.circuit_plan.SMALL_NODES", 0)
    monkeypatch.setattr("qbf._solving.circuit_plan.LEAD_TICKS_PER_NODE", 0)
    monkeypatch.setattr("qbf._solving.decomposition.LEAST_NODES", 1)
    monkeypatch.setattr("qbf._solving.portfolio.LEAST_SLICE", 300)
    split = 0
    for seed in seeds(300):
        expression, value_of = random_circuit(seed if seed % 3 == 0 else 4 * seed, most_variables=15)
        result = qbf.solve(expression, threads=threads, certificate=seed % 2 == 0)
        assert_solves(expression, value_of, result)
        assert (result.certificate is not None) == (seed % 2 == 0)
        split += result.stats.parts > 1
    assert split > 10


def test_past_brute_force_the_engines_agree_and_their_strategies_win():
    for seed in seeds(40):
        circuit = qbf.Circuit(random_circuit(seed, most_variables=40, most_gates=120)[0])
        result = solve_simplified(circuit, TECHNIQUES, True)
        assert qbf.check(circuit, result.certificate).value is result.value
        assert qbf.solve(circuit).value is qbf.solve(circuit.copy(), preprocess=False).value is result.value


def test_an_equation_gives_the_witness_and_no_search():
    xs, ys = (qbf.variables(f"{name}{at}" for at in range(40)) for name in "xy")
    game = qbf.forall(xs, qbf.exists(ys, qbf.all_of(y ^ x == z for x, y, z in zip(xs[1:], ys, xs, strict=False))))
    result = qbf.solve(game, certificate=True)
    assert (result.stats.circuit_inputs, result.stats.refinements, result.certificate.size) == (39, 0, 3 * 39)


def loose_gates(rng, gates):
    """A few gates that are read again and again, over inputs that mostly are not."""
    unread, read = rng.sample(gates.inputs, len(gates.inputs)), []

    def operand():
        is_new = unread and (not read or rng.random() < 0.8)
        node = unread.pop(rng.randrange(len(unread))) if is_new else rng.choice(read)
        read.append(node)
        return gates.negated(node) if rng.random() < 0.4 else node

    while len(unread) > 1:
        kind = rng.choice(["and", "xor", "xor", "ite"])
        first, second = operand(), operand()
        unread.append(gates.gate(kind, first, second, operand() if kind == "ite" else second))
    return gates.gate("xor", operand(), read[0], read[0])


@pytest.mark.parametrize("techniques", [["unconstrained"], TECHNIQUES], ids="+".join)
def test_gates_that_a_player_sets_at_will_become_inputs(techniques):
    changed = 0
    for seed in seeds(600):
        rng, gates = random.Random(seed), Gates(12)
        expression, table = loose_gates(rng, gates)
        size, first = rng.choice([2, 3, 4, 6]), rng.choice(["ea", "ae"])
        prefix = [(first[at // size % 2], gates.variables[at : at + size]) for at in range(0, 12, size)]
        for kind, block in reversed(prefix):
            expression = (qbf.exists if kind == "e" else qbf.forall)(block, expression)
        result = solve_simplified(qbf.Circuit(expression), techniques, seed % 3 > 0)
        assert_solves(expression, partial(gates.value, prefix, table), result)
        changed += result.stats.circuit_inputs > 0
    assert changed > 300


def test_a_gate_is_set_at_will_only_by_a_player_who_sees_it():
    changed, values = 0, set()
    for seed in seeds(300):
        rng, gates = random.Random(seed), Gates(8)
        expression, (universals, existentials) = loose_gates(rng, gates)[0], (gates.variables[:3], gates.variables[3:])
        sets = [rng.sample(universals, 2), rng.sample(universals, rng.randint(1, 3))]
        for variable in existentials:
            expression = qbf.exists([variable], expression, depends_on=rng.choice(sets))
        circuit = qbf.Circuit(qbf.forall(universals, expression))
        result = solve_simplified(circuit, ["unconstrained"], True)
        assert result.value is qbf.solve(circuit.copy(), preprocess=False).value
        assert not result.value or qbf.check(circuit, result.certificate)
        changed += result.stats.circuit_inputs > 0
        values.add(result.value)
    assert changed > 100 and values == {True, False}


def test_a_variable_that_no_gate_defines_gets_its_function_by_interpolation():
    a, b, c, y, z = qbf.variables("a b c y z")
    total, carry = full_adder(a, b, c)
    game = qbf.Circuit(qbf.forall([a, b, c], qbf.exists([y, z], qbf.exactly(3, {~a: 1, ~b: 1, ~c: 1, y: 1, z: 2}))))
    result = solve_simplified(game, ["definitions"], True)
    assert result.stats.circuit_definitions == 2
    assert qbf.check(qbf.forall([a, b, c], qbf.exists([y, z], (y == total) & (z == carry))), result.certificate)


@pytest.mark.parametrize("engine", ["expansion", "abstraction"])
@pytest.mark.parametrize("adder", [full_adder, other_full_adder])
def test_a_hard_response_is_settled_by_putting_the_move_in(engine, adder):
    result = qbf.solve(repair(12, 2, adder), engine=engine)
    assert sorted(name[-1] for name, value in result.assignment.items() if value) == ["3", "3"]
    assert result.stats.swept_responses > 0


def scattered_game(seed):
    """A tree of and and or whose leaves read few variables each, under a prefix that alternates at random."""
    rng, gates = random.Random(seed), Gates(12)

    def tree(inputs):
        if len(inputs) <= 2:
            other = rng.choice(gates.inputs if rng.random() < 0.2 else inputs)
            return gates.gate(rng.choice(["xor", "xor", "ite"]), inputs[0], inputs[-1], other)
        cut = rng.randint(1, len(inputs) - 1)
        left, right = tree(inputs[: cut + (cut == 1)]), tree(inputs[cut - (cut == len(inputs) - 1) :])
        joined = gates.gate(rng.choice(["and", "or"]), left, right, right)
        return gates.negated(joined) if rng.random() < 0.3 else joined

    expression, table = tree(rng.sample(gates.inputs, 12))
    first = rng.choice(["ea", "ae"])
    prefix = [(first[at % 2], gates.variables[2 * at : 2 * at + 2]) for at in range(6)]
    for kind, block in reversed(prefix):
        expression = (qbf.exists if kind == "e" else qbf.forall)(block, expression)
    return expression, lambda fixed=None: gates.value(prefix, table, fixed)


def test_quantifiers_that_commute_are_put_into_fewer_blocks():
    fewer = 0
    for seed in seeds(600):
        expression, value_of = scattered_game(seed)
        result = solve_simplified(qbf.Circuit(expression), ["scoping"], False)
        assert_solves(expression, value_of, result)
        fewer += result.stats.circuit_scoping > 0
    assert fewer > 100


def test_quantifiers_that_do_not_commute_keep_their_order():
    a, b, c, d = qbf.variables("a b c d")
    pennies = (b & c) | (~b & ~c) | (a & d & ~b & c & ~(a | b))
    for order, value in (((qbf.forall, b, qbf.exists, c), True), ((qbf.exists, c, qbf.forall, b), False)):
        game = qbf.forall([a], qbf.exists([d], order[0]([order[1]], order[2]([order[3]], pennies))))
        assert solve_simplified(qbf.Circuit(game), ["scoping"], False).value is value


@pytest.mark.parametrize("engine", ["expansion", "abstraction"])
def test_the_engines_collect_dead_nodes(engine):
    collected = 0
    for seed in seeds(200):
        expression, value_of = random_circuit(seed)
        result = qbf.solve(expression, engine=engine)
        assert_solves(expression, value_of, result)
        collected += result.stats.collected_nodes > 0
    assert collected > 10
