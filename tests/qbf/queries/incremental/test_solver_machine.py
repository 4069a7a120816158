"""Random sequences of all of a `Solver`'s calls, against the definition.

A term is kept beside its table: an array with an axis for each variable. Terms are made from earlier ones, so the
calls of a sequence share subexpressions, and often contradict each other. QBF_TEST_SCALE=250 gives 100,000 sequences.
"""

import copy
import functools
import itertools
import operator
import pickle
import random
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule
from pysat.formula import CNFPlus
from pysat.solvers import Minisat22

import qbf
from reference import SCALE
from words import RELATIONS, values_of

pytestmark = pytest.mark.filterwarnings("ignore:.*names two variables:qbf.InputWarning")

NUMBERS = (11, 12, 13)  # above those that a circuit gives its names, and among those that it gives its gates
WORDS = (qbf.integer("n", 0, 3), qbf.integer("d", -1, 3), qbf.choice("c", [4, 0, 1]))
VARIABLES = {variable.name: variable for variable in (*qbf.variables([*NUMBERS, "p", "q"]), *WORDS)}
NAMES = list(VARIABLES)
VALUES = {name: list(values_of(variable)) for name, variable in VARIABLES.items()}
SHAPE = tuple(map(len, VALUES.values()))
COLUMNS = dict(zip(NAMES, np.meshgrid(*map(np.array, VALUES.values()), indexing="ij", sparse=True), strict=True))
DICE = st.integers(0, 2**32).map(random.Random)


class Term(NamedTuple):
    term: object
    table: np.ndarray
    free: frozenset
    is_plain: bool = True  # without quantifiers


def variable(name):
    return Term(VARIABLES[name], COLUMNS[name], frozenset([name]))


def combined(make, evaluate, *parts):
    free = frozenset().union(*(part.free for part in parts))
    terms, tables = [part.term for part in parts], [part.table for part in parts]
    return Term(make(*terms), evaluate(*tables), free, all(part.is_plain for part in parts))


def negation(part):
    return combined(operator.invert, np.logical_not, part)


def literal(number):
    return variable(number) if number > 0 else negation(variable(-number))


def conjunction(parts):
    return combined(qbf.all_of, lambda *tables: functools.reduce(np.logical_and, tables, np.ones(SHAPE, bool)), *parts)


def clause(literals):
    return negation(conjunction([literal(-number) for number in literals]))


def folded(kind, name, table):
    return (np.all if kind == "forall" else np.any)(np.broadcast_to(table, SHAPE), NAMES.index(name), keepdims=True)


def quantified(kind, name, body):
    return Term(
        getattr(qbf, kind)([VARIABLES[name]], body.term), folded(kind, name, body.table), body.free - {name}, False
    )


class Game:
    """What a solver should hold. `known` has the variables that it has met, and `reads` the dependency sets."""

    def __init__(self):
        self.blocks, self.reads, self.known, self.table = [], {}, set(), np.ones(SHAPE, bool)

    @property
    def bound(self):
        return [name for _, block in self.blocks for name in block]

    def quantify(self, kind, name, block=None):
        if block is None and (not self.blocks or self.blocks[-1][0] != kind):
            self.blocks.append((kind, []))
        self.blocks[-1 if block is None else block][1].append(name)
        self.known.add(name)

    def require(self, part):
        self.table, self.known = self.table & part.table, self.known | part.free

    def dependency_sets(self):
        sets, outer = dict.fromkeys(self.known.difference(self.bound), ()), ()
        for kind, block in self.blocks:
            outer += tuple(block) if kind == "forall" else ()
            sets.update({name: self.reads.get(name, outer) for name in block if kind == "exists"})
        return sets

    def first_block(self):
        """Whether it is universal, and its variables."""
        blind = {name for name, reads in self.dependency_sets().items() if not reads}
        return (False, blind) if blind or self.reads or not self.blocks else (True, set(self.blocks[0][1]))

    def wins(self, condition=True):
        """A table of the first moves that meet the condition, and win."""
        is_universal, first = self.first_block()
        table = self._by_skolem_functions(first) if self.reads else self.table
        for kind, block in reversed([] if self.reads else self.blocks):
            table = functools.reduce(
                lambda table, name, kind=kind: folded(kind, name, table), set(block) - first, table
            )
        return np.broadcast_to((table != is_universal) & condition, SHAPE)

    def _by_skolem_functions(self, first):
        sets, cells, table = self.dependency_sets(), {}, np.zeros(SHAPE, bool)

        def cell(name, row):
            key = name, row[NAMES.index(name)], *(row[NAMES.index(read)] for read in sets[name])
            return cells.setdefault(key, len(cells) + 1)

        with Minisat22() as solver:
            for row in itertools.product(
                *(range(size if name in self.known else 1) for name, size in zip(NAMES, SHAPE, strict=True))
            ):
                for at, name in enumerate(NAMES):
                    if name in sets and not row[at]:
                        solver.add_clause([cell(name, (*row[:at], x, *row[at + 1 :])) for x in range(SHAPE[at])])
                if not self.table[row]:
                    solver.add_clause([-cell(name, row) for name in sets])
            for move in itertools.product(
                *(range(len(VALUES[name])) if name in first else [slice(None)] for name in NAMES)
            ):
                table[move] = solver.solve([cell(name, move) for name in first])
        return table


def place_of(move):
    return tuple(VALUES[name].index(move[name]) if name in move else slice(None) for name in NAMES)


class SolverAgainstTheDefinition(RuleBasedStateMachine):
    @initialize(
        rng=DICE, start=st.sampled_from(["nothing", "prefix", "prefix", "clauses", "expression", "circuit", "pysat"])
    )
    def begin(self, rng, start):
        self.game, self.stack, self.made, self.names = Game(), [], [], rng.sample(NAMES, rng.randint(2, 6))
        self.numbers = {}  # of the names, while results are by number
        self.solver = getattr(self, f"from_{start}")(rng)

    def from_nothing(self, rng):
        return qbf.Solver()

    def from_prefix(self, rng):
        solver = qbf.Solver()
        for name, kind in zip(self.names, itertools.cycle(rng.sample(["exists", "forall"], 2))):
            getattr(solver, kind)(VARIABLES[name])
            self.game.quantify(kind, name)
        return solver

    def from_clauses(self, rng):
        rows = [self.literals(rng) for _ in range(rng.randint(1, 3))]
        self.game.require(conjunction(list(map(clause, rows))))
        return qbf.Solver(rows)

    def from_pysat(self, rng):
        formula, row, counted = CNFPlus(), self.literals(rng), self.literals(rng)
        formula.extend([row, [counted, 1]])
        parts = list(map(literal, counted))
        self.game.require(clause(row))
        self.game.require(combined(lambda *_: None, lambda *tables: sum(tables) <= 1, *parts))
        return qbf.Solver(formula)

    def from_expression(self, rng, spare=()):
        bound = [name for name in rng.sample(self.names, rng.randint(0, len(self.names))) if name not in spare]
        kinds = [rng.choice(["exists", "forall"]) for _ in bound]
        whole = matrix = conjunction([self.truth(rng, self.names), self.truth(rng, self.names)])
        for kind, name in zip(reversed(kinds), reversed(bound), strict=True):
            whole = quantified(kind, name, whole)
        for kind, name in zip(kinds, bound, strict=True):
            self.game.quantify(kind, name)
        self.game.require(matrix._replace(free=matrix.free.union(spare)))
        circuit = qbf.Circuit(whole.term, free=[VARIABLES[name] for name in spare])
        self.numbers = {name: x for name, x in circuit.numbers.items() if str(name).split("[")[0] in self.game.known}
        self.numbers = {name: x for name, x in self.numbers.items() if "__" not in name}
        return qbf.Solver(circuit if spare else whole.term)

    def from_circuit(self, rng):
        return self.from_expression(rng, spare=[rng.choice(NAMES)])

    def literals(self, rng):
        return [rng.choice([1, -1]) * number for number in rng.sample(NUMBERS, rng.randint(1, 3))]

    def number(self, rng, names):
        parts = [variable(rng.choice(names)) for _ in range(rng.choice([1, 1, 1, 2]))]
        return combined(lambda *terms: sum(terms), lambda *tables: sum(tables), *parts)

    def truth(self, rng, names, depth=2, is_plain=False):
        known = [each for each in self.made if each.free <= set(names) and (each.is_plain or not is_plain)]
        if known and rng.random() < 0.4:
            return rng.choice([lambda each: each, negation])(rng.choice(known))
        self.made.append(self.new_truth(rng, names, depth, is_plain))
        return self.made[-1]

    def new_truth(self, rng, names, depth, is_plain):
        kind, name, relation = rng.randrange(8 if depth else 3), rng.choice(names), rng.choice(RELATIONS)
        if kind == 0:
            value = rng.choice(VALUES[name])
            return combined(lambda term: term == value, lambda table: table == value, variable(name))
        if kind < 3:
            return combined(relation, relation, self.number(rng, names), self.number(rng, names))
        if kind == 3 and not is_plain:
            name = rng.choice(self.names)
            return quantified(rng.choice(["exists", "forall"]), name, self.truth(rng, [*names, name], depth - 1))
        parts = [self.truth(rng, names, depth - 1, is_plain) for _ in range(2)]
        if kind == 4:
            count = rng.randint(0, 2)
            return combined(lambda *terms: qbf.at_most(count, terms), lambda a, b: 1 * a + b <= count, *parts)
        connective = rng.choice([operator.and_, operator.or_, operator.or_, operator.xor])
        return combined(connective, connective, *parts)

    def bearable(self, rng, depth):
        """Mostly one that some moves meet and others do not, and that leaves the formula true."""
        for _ in range(6):
            part, game = self.truth(rng, self.names, depth), copy.deepcopy(self.game)
            game.require(part)
            if game.reads or (not part.table.all() and game.wins().any() != game.first_block()[0]):
                break
        return part

    @rule(rng=DICE, kind=st.sampled_from(["exists", "forall"]))
    def quantify(self, rng, kind):
        game, name, block = self.game, rng.choice(self.names), rng.randrange(6)
        spelt = rng.choice([VARIABLES[name], [VARIABLES[name]], *[name] * isinstance(VARIABLES[name], qbf.Expression)])
        if name in game.bound:
            with pytest.raises(qbf.FormulaError, match="quantified twice"):
                getattr(self.solver, kind)(spelt)
            return
        universals = [x for each, members in game.blocks if each == "forall" for x in members]
        if kind == "exists" and universals and rng.random() < 0.2:
            game.reads[name], block = tuple(rng.sample(universals, rng.randint(0, len(universals)))), None
            self.solver.exists(spelt, depends_on=[VARIABLES[x] for x in game.reads[name]])
        else:
            block = block if block < len(game.blocks) and game.blocks[block][0] == kind else None
            getattr(self.solver, kind)(spelt, block=block)
        game.quantify(kind, name, block)

    @rule(rng=DICE, then_solves=st.booleans())
    def add(self, rng, then_solves):
        parts = [self.bearable(rng, depth=2) for _ in range(rng.choice([1, 1, 2]))]
        self.solver.add([qbf.all_of(part.term) for part in parts])
        self.game.require(conjunction(parts))
        if then_solves:
            self.check_solve([], {})

    @rule(rng=DICE)
    def add_and_then_deny(self, rng):
        part = self.bearable(rng, depth=rng.randint(0, 1))
        for each in (part, negation(part)):
            self.solver.add(qbf.all_of(each.term))
            self.game.require(each)
            self.check_solve([], {})

    @rule(rng=DICE)
    def add_with_a_leading_existential(self, rng):
        name, body = rng.choice(self.names), conjunction([self.truth(rng, self.names)])
        whole = quantified("exists", name, body)
        self.solver.add(whole.term)
        if name in self.game.known:
            self.game.require(whole)
        else:
            self.game.quantify("exists", name)
            self.game.require(body)

    @rule(rng=DICE)
    def add_clause(self, rng):
        self.solver.add_clause(row := self.literals(rng))
        self.game.require(clause(row))

    @rule()
    def push(self):
        self.solver.push()
        self.stack.append(copy.deepcopy(self.game))

    @precondition(lambda self: self.stack)
    @rule()
    def pop(self):
        self.solver.pop()
        self.game = self.stack.pop()

    @rule(way=st.sampled_from(["copy", "pickle", "with"]))
    def go_on_afresh(self, way):
        with self.solver as solver:
            self.solver = {"copy": copy.copy, "pickle": lambda s: pickle.loads(pickle.dumps(s))}.get(way, lambda s: s)(
                solver
            )

    def assumptions(self, rng):
        """Each as it is given, and as a term."""
        first, given = sorted(self.game.first_block()[1], key=str), []
        for name in rng.sample(first, min(len(first), rng.randint(0, 3))):
            if name in NUMBERS and rng.random() < 0.7:
                given.append((number := rng.choice([name, -name]), literal(number)))
            else:
                given.append(((part := self.truth(rng, first, 1, is_plain=True)).term, part))
        return given

    def in_names(self, move):
        """Until the solver is given a name, those of its first circuit stand under their numbers."""
        names = {number: name for name, number in self.numbers.items()}
        named, codes = {}, {}
        for key, value in move.items():
            word, _, place = str(names.get(key, "")).partition("[")
            if place:
                codes[word] = codes.get(word, 0) + (value << int(place[:-1]))
            else:
                named[names.get(key, key)] = value
        return named | {word: VALUES[word][code] for word, code in codes.items()}

    @rule(rng=DICE, options=st.sampled_from([{}, {}, {}, {}, {"engine": "expansion"}, {"certificate": True}]))
    def solve(self, rng, options):
        self.check_solve(self.assumptions(rng), options)

    def check_solve(self, assumed, options):
        result, (is_universal, first) = (
            self.solver.solve([each for each, _ in assumed], **options),
            self.game.first_block(),
        )
        wins = self.game.wins(conjunction([part for _, part in assumed]).table)
        assert result.value is (bool(wins.any()) != is_universal)
        if wins.any():
            move = self.in_names(result.assignment)
            assert (set(move), wins[place_of(move)].all(), result.core) == (first, True, None)
        else:
            blamed = [
                part
                for each, part in assumed
                if any(each is x or (type(each) is type(x) is int and each == x) for x in result.core)
            ]
            assert result.assignment is None and not self.game.wins(conjunction(blamed).table).any()
        if result.certificate is not None and not assumed:
            assert qbf.check(self.solver.formula, result.certificate, solver="own").value is result.value

    @rule(rng=DICE)
    def solutions(self, rng):
        assumed, first = self.assumptions(rng), sorted(self.game.first_block()[1], key=str)
        shown = first if rng.random() < 0.5 else rng.sample(first, len(first) // 2)
        found = self.solver.solutions([each for each, _ in assumed], None if shown is first else shown)
        wins = self.game.wins(conjunction([part for _, part in assumed]).table)
        moves = (dict(zip(shown, values, strict=True)) for values in itertools.product(*map(VALUES.get, shown)))
        found, expected = list(map(self.in_names, found)), [move for move in moves if wins[place_of(move)].any()]
        assert len(found) == len(expected) and all(move in found for move in expected)

    @rule()
    def count_the_formula(self):
        first = self.game.first_block()[1]
        wins = self.game.wins()[tuple(slice(None) if name in first else 0 for name in NAMES)]
        assert qbf.count(self.solver.formula) == wins.sum()


TestSolver = SolverAgainstTheDefinition.TestCase
TestSolver.settings = settings(max_examples=400 * SCALE, stateful_step_count=15)
