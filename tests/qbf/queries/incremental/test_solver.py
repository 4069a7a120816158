import copy
import pickle
import threading

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, precondition, rule
from pysat.formula import CNF

import qbf
from reference import blocks_of, evaluate, mixed_formula, random_3sat, seeds, valuations

VARIABLES = range(1, 9)
LITERALS = st.sampled_from([sign * variable for variable in VARIABLES for sign in (1, -1)])


def assert_answers(formula, result, assumed):
    kind, block = (blocks_of(formula) or [("e", [])])[0]
    value = evaluate(formula, assumed)
    assert result.value is value
    if value == (kind == "e"):
        assert sorted(result.assignment) == sorted(block)
        assert assumed.items() <= result.assignment.items()
        assert evaluate(formula, result.assignment) is value
        assert result.core is None
    else:
        core = {abs(literal): literal > 0 for literal in result.core}
        assert result.assignment is None
        assert core.items() <= assumed.items()
        assert evaluate(formula, core) is value


class SolverAgainstBruteForce(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.solver, self.formula, self.stack = qbf.Solver(), qbf.Formula(), []

    @rule(kind=st.sampled_from(["forall", "exists"]), variable=st.sampled_from(VARIABLES), block=st.integers(0, 5))
    def quantify(self, kind, variable, block):
        prefix = self.formula.prefix
        if all(variable not in variables for _, variables in prefix):
            fits = block < len(prefix) and prefix[block][0] == {"forall": "a", "exists": "e"}[kind]
            for target in (self.solver, self.formula):
                getattr(target, kind)(variable, block=block if fits else None)

    @rule(clause=st.lists(LITERALS, min_size=1, max_size=4))
    def add_clause(self, clause):
        self.solver.add_clause(clause)
        self.formula.add_clause(clause)

    @rule()
    def push(self):
        self.solver.push()
        self.stack.append(self.formula.copy())

    @precondition(lambda self: self.stack)
    @rule()
    def pop(self):
        self.solver.pop()
        self.formula = self.stack.pop()

    @rule(literals=st.lists(LITERALS, max_size=5), engine=st.sampled_from(["auto", "auto", "auto", "qcdcl"]))
    def solve(self, literals, engine):
        outermost = (blocks_of(self.formula) or [("e", [])])[0][1]
        assumed = {abs(literal): literal > 0 for literal in literals if abs(literal) in outermost}
        result = self.solver.solve([v if value else -v for v, value in assumed.items()], engine=engine)
        assert self.solver.formula == self.formula
        assert_answers(self.formula, result, assumed)


TestSolver = SolverAgainstBruteForce.TestCase


@pytest.mark.parametrize("leader", ["abstraction", "expansion"])
@pytest.mark.parametrize(("patience", "clutter"), [(50_000_000, 200), (200, 200), (50_000_000, -25)])
def test_a_series_of_calls_on_deep_prefixes(monkeypatch, patience, clutter, leader):
    monkeypatch.setattr("qbf._queries.incremental.session.ABSTRACTION", leader)
    monkeypatch.setattr("qbf._queries.incremental.session.SPARE_CLUTTER", clutter)
    monkeypatch.setattr("qbf._solving.incremental_engines.PATIENCE", patience)
    for seed in seeds(120):
        whole = mixed_formula(seed)
        solver = qbf.Solver(qbf.Formula(blocks_of(whole)))
        outermost = blocks_of(whole)[0][1]
        for at, clause in enumerate(whole.clauses):
            solver.push()
            solver.add_clause(clause)
            assumed = {variable: bool(hash((at, variable)) & 8) for variable in outermost[: at % 4]}
            result = solver.solve([v if value else -v for v, value in assumed.items()])
            assert_answers(solver.formula, result, assumed)
            if not result.value and at % 3:
                solver.pop()


def test_the_core_leaves_out_what_does_not_matter():
    assert sorted(qbf.Solver(CNF(from_clauses=[[-1, -3], [2, 4]])).solve([1, 2, 3]).core) == [1, 3]


def test_a_second_call_reuses_what_the_first_has_learnt():
    solver = qbf.Solver(qbf.generate.blocks_world(3, 4))
    assert solver.solve().stats.refinements > solver.solve().stats.refinements


def test_it_can_be_interrupted_and_used_again():
    solver = qbf.Solver()
    solver.push()
    solver.add_clauses(random_3sat(900, 0, ratio=4.4).clauses)
    done = threading.Event()

    def keep_interrupting():
        while not done.wait(0.05):
            solver.interrupt()

    thread = threading.Thread(target=keep_interrupting)
    thread.start()
    reason = solver.solve().reason
    done.set()
    thread.join()
    assert (reason, solver.solve(timeout=0.05).reason) == ("interrupted", "timeout")
    solver.pop()
    assert solver.solve().value is True


@pytest.mark.parametrize(
    ("misuse", "cause"),
    [
        (lambda s: s.pop(), "no matching push"),
        (lambda s: s.solve([2]), "outermost"),
        (lambda s: s.solve([1, -1]), "both"),
        (lambda s: s.solve({1: True, -1: True}), "both"),
        (lambda s: s.solve({1: True, 2: None}), "cannot also have the value None"),
        (lambda s: s.add_clause({1: False}), "not a mapping"),
    ],
)
def test_misuse_is_named(misuse, cause):
    with pytest.raises(qbf.Error, match=cause):
        misuse(qbf.Solver(qbf.Formula([("a", [1]), ("e", [2])], [[1, 2]])))


@pytest.mark.parametrize(
    ("assumptions", "value"),
    [({1: False}, True), ({1: 0}, True), ({1: True}, False), ({-1: True}, True), ({1: []}, False), ({1: 7}, False)],
)
@pytest.mark.parametrize("engine", ["auto", "cdcl"])
def test_a_mapping_keeps_its_truth_values(assumptions, value, engine):
    assert qbf.Solver(qbf.Formula(clauses=[[-1]])).solve(assumptions=assumptions, engine=engine).value is value


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda solver: pickle.loads(pickle.dumps(solver))])
def test_a_copy_is_apart_from_its_original(duplicate):
    with qbf.Solver([[1, 2]], seed=5) as solver:
        solver.push()
        solver.add_clause([-1])
        assert solver.solve()[2] is True
        other = duplicate(solver)
        other.add_clause([-2])
        other.forall(3)
        assert (other.solve().value, solver.solve().value, solver.formula.prefix) == (False, True, [])
        other.pop()
        assert (other.solve([1]).value, solver.solve([1]).value, other.options.seed) == (True, False, 5)
    solver.pop()
    assert solver.formula == other.formula


def test_pop_restores_the_count_of_variables():
    solver = qbf.Solver(qbf.parse("p cnf 5 1\n1 0\n"))
    solver.push()
    solver.add_clause([9])
    solver.pop()
    assert solver.formula.num_variables == 5


@pytest.mark.parametrize("has_new_variables", [False, True])
def test_rounds_of_push_and_pop_stay_flat(has_new_variables):
    solver, work = qbf.Solver(qbf.Formula([("e", [1]), ("a", [2]), ("e", [3])], [[1, 2, 3]])), []
    for at in range(6000):
        solver.push()
        solver.add_clauses([[1 if at % 2 else -1, 2, -3], [4 + at * has_new_variables, 1]])
        assert solver.solve().value is True
        work.append(len(solver._session._inputs) + solver._session._clutter)
        solver.pop()
    assert max(work[3000:]) <= max(work[:500]) < 300


def test_a_core_is_small_whichever_engine_answers(monkeypatch):
    monkeypatch.setattr("qbf._solving.incremental_engines.IncrementalEngines.work", lambda *_: None)
    existential = qbf.Formula([("e", range(1, 41)), ("a", [41]), ("e", [42])], [[-7, 41, 42], [-30, 41, -42]])
    universal = qbf.Formula([("a", range(1, 41)), ("e", [41])], [[7, 41], [30, -41]])
    dependent = existential.copy().forall(43).exists(44, depends_on=[43])
    for formula, least in [(existential, {7, 30}), (universal, {7}), (universal, {30}), (dependent, {7, 30})]:
        for options in ({}, {"engine": "dqbf"}, {"certificate": True}):
            assumed = [v for v in range(1, 41) if v in least or v not in (7, 30)]
            assert set(qbf.Solver(formula).solve(assumed, **options).core) == least


def test_what_is_learnt_outlasts_new_blocks_and_a_fresh_answer(monkeypatch):
    solver = qbf.Solver(qbf.generate.blocks_world(3, 4))
    first, top = solver.solve().stats.refinements, solver.formula.num_variables
    solver.forall(top + 1).exists(top + 2).add_clauses([[top + 1, top + 2], [-top - 1, -top - 2]])
    session = solver._session
    with monkeypatch.context() as patch:
        patch.setattr("qbf._solving.incremental_engines.IncrementalEngines.work", lambda *_: None)
        assert solver.solve().value is True
    assert solver.solve().value is True
    assert solver._session is session and first > 0


def test_solutions_under_assumptions():
    for seed in seeds(60):
        formula = mixed_formula(seed)
        kind, block = blocks_of(formula)[0]
        moves = [move for move in valuations(block) if not move[block[0]] and evaluate(formula, move) == (kind == "e")]
        found = list(qbf.Solver(formula).solutions(assumptions=[-block[0]]))
        assert len(found) == len(moves) and all(move in moves for move in found)
