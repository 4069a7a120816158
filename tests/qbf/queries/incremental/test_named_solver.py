"""`Solver` with names, words and expressions."""

import copy
import pickle

import pytest
from pysat.formula import CNFPlus

import qbf
from reference import seeds
from words import Dice, moves_of

x, y, z = qbf.variables("x y z")
n, m = qbf.integer("n", -3, 10), qbf.integer("m", 0, 4)
colour = qbf.choice("colour", ["red", "green", "blue"])


class Model:
    """A prefix of words and a stack of requirements, by the definition."""

    def __init__(self, dice):
        self.blocks = [[dice.variable() for _ in range(dice.rng.randint(1, 2))]]
        self.is_universal, self.frames = dice.rng.random() < 0.4, [[]]

    def value(self, move, level=1):
        if level == len(self.blocks):
            return all(holds(move) for frame in self.frames for holds in frame)
        fold = all if level % 2 != self.is_universal else any
        return fold(self.value(move | more, level + 1) for more in moves_of(self.blocks[level]))

    def winning_moves(self, conditions):
        moves = (move for move in moves_of(self.blocks[0]) if all(holds(move) for holds in conditions))
        return [move for move in moves if self.value(move) != self.is_universal]


@pytest.mark.parametrize("way", ["expansion", "abstraction", "in turns", "afresh"])
def test_a_series_of_calls_against_the_definition(monkeypatch, way):
    monkeypatch.setattr(
        "qbf._queries.incremental.session.EXPANSION", "abstraction" if way == "abstraction" else "expansion"
    )
    for name, value in [("LEAD_TICKS", 0), ("LOAD_TICKS_PER_NODE", 0), ("LEAST_TURN", 200)] * (way == "in turns"):
        monkeypatch.setattr(f"qbf._solving.incremental_engines.{name}", value)
    for seed in seeds(60):
        dice, solver = Dice(seed), qbf.Solver(engine="expansion" if way == "afresh" else "auto")
        rng, model = dice.rng, Model(dice)
        (solver.forall if model.is_universal else solver.exists)(model.blocks[0])
        for _ in range(8):
            if len(model.blocks) < 3 and len(model.frames) == 1 and rng.random() < 0.6:
                model.blocks.append([dice.variable()])
                (solver.forall if len(model.blocks) % 2 == model.is_universal else solver.exists)(*model.blocks[-1])
            if rng.random() < 0.7:
                solver.push()
                model.frames.append([])
            expression, holds = dice.truth(
                [each for block in model.blocks for each in block], 1, quantifiers=rng.randint(0, 2)
            )
            solver.add(qbf.all_of(expression))
            model.frames[-1].append(holds)
            assumed = [dice.truth(model.blocks[0], 1) for _ in range(rng.randint(0, 3))]
            result, wins = solver.solve([each for each, _ in assumed]), model.winning_moves([f for _, f in assumed])
            assert result.value is (bool(wins) != model.is_universal), seed
            if wins:
                assert result.assignment in wins, seed
            else:
                assert not model.winning_moves([f for each, f in assumed if any(each is e for e in result.core)]), seed
            found = list(solver.solutions([each for each, _ in assumed]))
            assert len(found) == len(wins) and all(move in wins for move in found), seed
            if len(model.frames) > 1 and not (model.winning_moves([]) and rng.random() < 0.6):
                solver.pop()
                model.frames.pop()


def test_assumptions_and_cores_are_the_users_own():
    solver = qbf.Solver()
    solver.add(qbf.implies(x, n > 4), [y | z, qbf.forall([m], n + m != 0)])
    three = n == 3
    assert solver.solve(assumptions=[x, ~y, three]).core == [x, three]
    assert solver.solve({"y": False, n: 3}).assignment == {"x": False, "n": 3, "y": False, "z": True}
    assert list(map(repr, solver.solve({"n": 0, y: True}).core)) == ["n == 0"]
    assert solver.solve(["x", n < 6])[n] == 5
    assert len(solver.solve([y, ~y]).core) == 2
    assert solver.solve(colour == "blue")[colour] == "blue"
    assert "colour" not in solver.solve().assignment
    assert sorted(move[n] for move in solver.solutions(assumptions=[n < 3], project=[n])) == [1, 2]
    assert qbf.count(solver.formula) == 3 * (10 + 6)


def test_a_leading_existential_joins_the_first_move():
    solver = qbf.Solver()
    solver.add(qbf.exists([n], qbf.forall([m], n > m + 4)))
    solver.add(n != 9)
    assert solver.solve().assignment == {"n": 10}
    solver.add(qbf.exists([n], n == 0))
    assert solver.solve().assignment == {"n": 10}


def test_a_solver_made_from_an_expression_keeps_its_numbers_until_it_is_given_names():
    game = qbf.exists([x, m], qbf.forall([y], qbf.exists([z], (z == y) & (x | z) & (m * m > 4))))
    solver, numbers = qbf.Solver(game), qbf.Circuit(game).numbers
    result = solver.solve([numbers["m[2]"]])
    assert (result.assignment[numbers["x"]], result[x], result[m]) == (True, True, 4)
    assert all(isinstance(key, int) for key in result.assignment)
    assert repr(solver.solve([~x]).core) == "[~x]"
    assert solver.solve([-numbers["x"]]).core == [-numbers["x"]]
    solver.add(qbf.implies(z, m != 4))
    for engine in ("auto", "qcdcl"):
        assert solver.solve(engine=engine).assignment == {"x": True, "m": 3}
    assert list(solver.solutions()) == [{"x": True, "m": 3}]


def test_numbers_and_names_go_together():
    (one,), solver = qbf.variables([1]), qbf.Solver([[1, 2]])
    solver.forall("y").exists(3, z)
    solver.add_clause([-2, 3])
    solver.add(one == x, z == y, qbf.variables([3])[0] == z)
    for engine in ("auto", "abstraction"):
        assert solver.solve(engine=engine).assignment == {1: True, 2: False, "x": True}
        assert solver.solve([2, x], engine=engine).core == [2]


def test_dependency_sets_and_certificates():
    solver = qbf.Solver().forall(x, m).exists(n, depends_on=[m]).exists(y, depends_on=x)
    solver.add(n == 2 * m, y == x)
    result = solver.solve(certificate=True)
    assert result.certificate.evaluate({x: True, m: 3}) == {"n": 6, "y": True}
    assert qbf.check(solver.formula, result.certificate)
    solver.add(y == (m > 2))
    assert solver.solve().value is False


def test_a_plan_that_grows_is_tested_against_the_starts_that_refuted_shorter_ones():
    start, solver, refinements = qbf.integer("start", 0, 11), qbf.Solver(), []
    place = start
    for step in range(11):
        move = qbf.integer(f"move{step}", -1, 1)
        place = qbf.ite((place + move < 0) | (place + move > 11), place, place + move)
        solver.push()
        solver.add(qbf.forall([start], place == 0))
        result = solver.solve()
        refinements.append(result.stats.refinements)
        solver.pop()
        assert result.value is (step == 10)
    assert set(result.assignment.values()) == {-1}
    assert sum(refinements) < 2 * len(refinements)


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda solver: pickle.loads(pickle.dumps(solver))])
def test_a_copy_keeps_names_and_pushes(duplicate):
    solver = qbf.Solver()
    solver.add(n > 8)
    solver.push()
    solver.add(n < 10, colour == "red")
    other = duplicate(solver)
    assert other.solve().assignment == {"n": 9, "colour": "red"}
    other.pop()
    other.add(n != 9, qbf.integer("colour", 7, 7) > 0)
    assert (other.solve().assignment, solver.solve()[n]) == ({"n": 10, "colour": 7}, 9)


@pytest.mark.parametrize(
    ("misuse", "cause"),
    [
        (lambda s: s.solve([y]), "reads y, which is not a variable of the outermost block"),
        (lambda s: s.solve([m + n > 2]), "reads m, which is not"),
        (lambda s: s.solve(["typo"]), "not on a variable"),
        (lambda s: s.solve([qbf.exists([z], z)]), "has a quantifier"),
        (lambda s: s.solve({x: 3}), "needs True or False"),
        (lambda s: s.solve([n]), "compare it with a value"),
        (lambda s: s.forall(z, m), "m is quantified twice"),
        (lambda s: s.forall(n + 1), "expected a variable"),
        (lambda s: s.exists(z, depends_on=[x]), "dependency x is not a universal"),
        (lambda s: s.add(z, qbf.integer("n", 0, 1) == 0), "two different words"),
        (lambda s: s.add(z, qbf.variables("n")[0]), "both a word and a Boolean"),
        (lambda s: s.add(qbf.integer("x", 0, 1) == 0), "both a word and a Boolean"),
        (lambda s: s.add([1, 2]), "expected an expression"),
        (lambda s: s.exists(2**31 - 1), "too large"),
    ],
)
def test_misuse_is_named_and_changes_nothing(misuse, cause):
    solver = qbf.Solver().exists(x, n).forall(y, m)
    solver.add(x, n == 4)
    with pytest.raises(qbf.Error, match=cause):
        misuse(solver)
    assert solver.solve().assignment == {"x": True, "n": 4}


def test_a_goal_that_folds_to_zero_is_lost():
    first, d, last = (qbf.integer(name, 0, 3) for name in ("first", "d", "last"))
    solver = qbf.Solver().exists(first).forall(d).exists(last)
    solver.add(last >= d)
    assert solver.solve().value is True
    solver.add(last < d)
    assert solver.solve().value is False


@pytest.mark.parametrize("engine", ["auto", "qcdcl"])
def test_the_gates_and_the_inner_quantifiers_of_a_first_expression_stay_inside(engine):
    a, b = qbf.integer("a", 1, 5), qbf.integer("b", 1, 5)
    assert qbf.Solver(a + b == 6, engine=engine).forall(a).exists(b).solve().value is True
    assert qbf.Solver(a + b == 7, engine=engine).forall(a).exists(b).solve()[a] == 1
    assert qbf.Solver(qbf.implies(a > 1, qbf.exists([b], a + b == 7)), engine=engine).forall(a).solve().value is True


@pytest.mark.parametrize("engine", ["auto", "qcdcl"])
def test_a_new_variable_is_none_of_the_encodings(engine):
    i, j, k = qbf.variables([1, 2, 3])
    solver = qbf.Solver(i ^ j, engine=engine)
    assert sorted(solver.solve().assignment) == [1, 2]
    solver.add(~k)
    assert sorted(tuple(move.values()) for move in solver.solutions()) == [(False, True, False), (True, False, False)]
    counted = CNFPlus()
    counted.append([[1, 2, 3], 1], is_atmost=True)
    solver = qbf.Solver(counted, engine=engine)
    solver.add_clauses([[4], [5], [-6], [7], [2]])
    assert solver.solve().assignment == {1: False, 2: True, 3: False, 4: True, 5: True, 6: False, 7: True}


def test_a_number_that_stands_for_a_name_is_no_new_variable():
    solver = qbf.Solver(x & (m > 1))
    with pytest.raises(qbf.FormulaError, match="1 already stands for"):
        solver.add(~qbf.variables([1])[0])
    with pytest.raises(qbf.FormulaError, match="quantify the whole word"):
        solver.forall(qbf.Circuit(x & (m > 1)).numbers["m[0]"])
    with pytest.raises(qbf.LimitError, match="too large"):
        qbf.Solver().exists(2**31 - 1).add(x)


@pytest.mark.parametrize("engine", ["auto", "qcdcl"])
def test_a_clause_on_a_words_bits_need_hold_only_for_its_values(engine):
    game = qbf.Circuit(qbf.forall([m], m < 9))
    solver = qbf.Solver(game, engine=engine)
    solver.add_clause([-game.numbers["m[2]"], -game.numbers["m[0]"]])
    assert solver.solve().value is True


def test_a_free_word_that_the_circuit_does_not_mention_is_the_solvers():
    solver = qbf.Solver(qbf.Circuit(x, free=[m]))
    assert solver.solve([m == 1]).assignment == {"m": 1, "x": True}
    solver.add(m > 0)
    assert qbf.count(solver.formula) == 4


def test_inner_dependency_sets_keep_their_universals():
    a, b = qbf.integer("a", 0, 4), qbf.integer("b", 0, 1)
    boxes = qbf.exists([a], a == m, depends_on=[m]) & qbf.exists([b], b + n == y, depends_on=[y])
    solver = qbf.Solver(qbf.forall([m, y], boxes))
    assert solver.solve()[n] == 0
    solver.add(n != 0)
    assert solver.solve().value is False
