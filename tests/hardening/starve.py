"""Run under `failing_new.cpp`: fail the core's allocations one by one, and print how many were failed."""

import ctypes
import faulthandler
import functools
import io
import itertools
import sys
from functools import partial

import pytest

import qbf
from circuits import repair
from dependent import boxed_circuit, dense_dqbf, safety_game
from qbf._options.engine_table import ENGINE_NAMES
from qbf._solving import decomposition, dqbf_plan, evidence, qbf_plan
from qbfcore.aig.aig import Aig
from qbfcore.queries.frontier_counting import frontier_count
from qbfcore.queries.mip.branch_and_bound import BranchAndBound
from qbfcore.util.budget import Budget
from reference import SCALE, random_3sat, random_dqbf, random_gates
from systems import only

faulthandler.enable()
fail_after = ctypes.CDLL(sys.argv[1]).fail_after
fail_after.argtypes, fail_after.restype = [ctypes.c_long], ctypes.c_long
qbf_plan.SMALL_LITERALS, dqbf_plan.GROUND_NODES, decomposition.LEAST_LITERALS = 0, 3000, 100
evidence.HINTED_GATES = evidence.HINTED_PART = 0
PLENTY = 1 << 60
SPECIAL = {
    "horn": random_dqbf(5, "flipped"),
    "krom": random_dqbf(5, widths=(2,)),
    "cdcl": random_3sat(60, 1),
    "determinize": qbf.generate.model_a([6, 14], 45, k=4),
    "dqbf": dense_dqbf(3),
}
DEEP = qbf.generate.model_a([5, 3, 5, 3, 14], 70, k=4)
NESTED = "free(f)\nforall(a)\noutput(g)\nh = ite(a, b, f)\nq = exists(b; h)\nk = or(q, -a)\ng = xor(k, q)\n"
DQCIR = "forall(u, v)\ndepend(y, u)\ndepend(z, v)\noutput(g)\nh = xor(y, u)\nk = xor(z, v)\ng = and(h, k)\n"
QAIGER = b"aag 5 2 0 1 3\n2\n4\n10\n10 7 9\n6 2 5\n8 3 4\ni0 1 x\ni1 2 y\n"
BINARY_QAIGER = b"aig 5 2 0 1 3\n10\n\x01\x03\x04\x01\x01\x02i0 1 x\ni1 2 y\n"
REPAIR = repair(3, 2)
TWICE = qbf.Formula(
    [(kind, [*block, *(x + 100 for x in block)]) for kind, block in DEEP.prefix],
    [*DEEP.clauses, *([x + 100 if x > 0 else x - 100 for x in clause] for clause in DEEP.clauses)],
)
STRATEGY = qbf.Certificate(True, ["a_name_too_long_to_be_held_in_place", "b"], [2, 4, 3, 5, 7, 9], {"y": 10})
TWO_FUNCTIONS = "p cnf 6 4\na 1 2 3 4 0\nd 5 1 2 0\nd 6 3 4 0\n5 6 1 3 0\n-5 -6 2 4 0\n5 6 -1 -4 0\n-5 -6 -2 3 0\n"
REPLIES = qbf.generate.model_a([6, 12], 30, k=4, seed=1)


def solving(formula, **options):
    return lambda: qbf.solve(formula, threads=1, certificate=True, **options).value


def checked(formula):
    """A strategy that comes out of a failed allocation must win all the same."""

    def case():
        result = qbf.solve(formula, engine="abstraction", certificate=True)
        return result.certificate and qbf.check(formula, result.certificate, solver="own").valid

    return case


def checked_with_hints():
    result = qbf.solve(REPLIES, engine="expansion", certificate=True)
    return result.certificate and qbf.check(REPLIES, result.certificate, solver="own").valid


def rewritten(source, format):
    (qbf.parse(source) if isinstance(source, (str, bytes)) else qbf.Circuit(source)).write(out := io.BytesIO(), format)
    return out.getvalue()


def through_a_block():
    block = qbf.read_circuit(io.BytesIO(QAIGER))
    return qbf.solve(block(dict(zip(block.inputs, qbf.variables("x y"), strict=True)))["o0"], threads=1).value


def incrementally():
    solver = qbf.Solver(DEEP)
    solver.solve([1])
    return solver.solve([-1]).value


def in_numbers():
    n, m, v = qbf.integer("n", -3, 9), qbf.integer("m", 1, 5), qbf.bitvec("v", 5)
    picks = qbf.variables("a b c d e")
    rules = (
        (sum(picks) >= 3)
        & qbf.at_most(9, dict(zip(picks, range(1, 6), strict=True)))
        & ((v * v >> m).to_integer() != n % m)
    )
    return qbf.forall([m], qbf.exists([v], (v + 3 == 7) & rules & (n * m < 30))), sum(picks) + 3 * n * picks[0]


def asking(question):
    def case():
        try:
            return question(*in_numbers())
        except qbf.UnknownResultError:
            return None

    return case


def growing(formula, cost):
    solver = qbf.Solver()
    solver.add(formula)
    solver.solve()
    solver.add(cost > 4)
    return solver.solve([cost < 9]).value


def covering():
    brancher = BranchAndBound(Budget())
    for cost in (3, 4, 5, 4):
        brancher.add_column(1, cost)
    for row in ([0, 1], [1, 2], [0, 2], [2, 3]):
        brancher.add_row([(column, 1) for column in row], 1, 2)
    return brancher.propose(13, 10**9)


def by_frontier():
    aig = Aig()
    edges = [aig.add_input() for _ in range(6)]
    links = (aig.conjoin(left, right) ^ 1 for left, right in itertools.pairwise(edges))
    return frontier_count(aig, functools.reduce(aig.conjoin, links), Budget())


def playing(method, sees=None):
    place, gust, push = qbf.integer("place", 0, 6), qbf.integer("gust", 0, 1), qbf.integer("push", 0, 2)
    system = qbf.System(place <= 1, [("e", [push]), ("a", [gust])], {place: qbf.min_of(place + push + gust, 6)})
    game = system.reaches(place >= 5, sees=[place > 2] if sees else None)

    def case():
        with pytest.MonkeyPatch.context() as monkeypatch:
            only(monkeypatch, method)
            result = qbf.solve(game, threads=1, certificate=True)
        return result.certificate and qbf.check(game, result.certificate, solver="own").valid

    return case


CASES = [
    *map(playing, ("_whole", "_fused", "_learnt")),
    playing("_unrolled", sees=True),
    asking(lambda formula, _: qbf.count(formula, threads=1)),
    asking(lambda formula, _: qbf.count(qbf.eliminate(formula, threads=1), threads=1)),
    asking(lambda *problem: best.objective if (best := qbf.minimize(*problem, threads=1)).optimal else None),
    asking(growing),
    covering,
    by_frontier,
    *(solving(SPECIAL.get(engine, DEEP), engine=engine) for engine in ENGINE_NAMES),
    *(solving(formula) for formula in (random_gates(4), dense_dqbf(1), safety_game(1), boxed_circuit(2))),
    solving(dense_dqbf(3), engine="bdd", preprocess=True),
    lambda: qbf.solve(qbf.parse("#QCIR-G14\nforall(a)\nexists(b)\noutput(g)\ng = xor(a, b)\n")).value,
    lambda: qbf.solve(qbf.parse("p cnf 4 2\na 1 2 0\nd 3 1 0\nd 4 2 0\n1 3 4 0\n-3 -4 2 0\n")).value,
    lambda: len(qbf.expand(SPECIAL["dqbf"]).clauses),
    lambda: len(qbf.preprocess(SPECIAL["dqbf"]).formula.clauses),
    lambda: len(qbf.preprocess(DEEP).formula.clauses),
    incrementally,
    *(partial(rewritten, text, "dqdimacs") for text in (NESTED, DQCIR, QAIGER, BINARY_QAIGER)),
    *(partial(rewritten, source, "qaiger") for source in (NESTED, REPAIR, "p cnf 2 2\na 1 0\n1 2 0\n-1 -2 0\n")),
    *(solving(qbf.parse(text)) for text in (NESTED, DQCIR, QAIGER, rewritten(REPAIR, "qcir"))),
    through_a_block,
    solving(TWICE),
    solving(qbf.parse(TWO_FUNCTIONS)),
    solving(qbf.generate.model_a([4, 2, 4, 2, 7], 70, k=4, seed=1), engine="qcdcl", preprocess=True),
    *(partial(STRATEGY.write, io.BytesIO(), format=format) for format in ("aig", "verilog", "blif", "dot")),
    checked(DEEP),
    checked(REPAIR),
    lambda: qbf.check(boxed_circuit(2), qbf.Proof([], [""]), solver="own").valid,
    checked_with_hints,
]

failed = 0
for case in CASES:
    fail_after(PLENTY)
    expected = case()
    allocations = PLENTY - fail_after(-1)
    for at in range(0, allocations, allocations // (120 * SCALE) + 1):
        fail_after(at)
        try:
            outcome = case()
        except MemoryError:
            outcome = None
        failed += fail_after(-1) < 0
        assert outcome in (None, expected)
print(failed)
