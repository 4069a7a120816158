"""Formulas of other libraries."""

import io
import random

import numpy as np
import pytest
import z3
from pysat.formula import CNF, ITE, PYSAT_FALSE, PYSAT_TRUE, WCNF, And, Atom, CNFPlus, Equals, Implies, Neg, Or, XOr

import qbf
from reference import assert_correct, blocks_of, evaluate, mixed_formula, seeds, valuations


def having(base=CNF, clauses=((1,),), **parts):
    formula = type("PCNF", (base,), {})()
    for clause in clauses:
        formula.append(list(clause))
    vars(formula).update(parts)
    return formula


def test_a_flat_prefix_is_kept():
    formula = having(prefix=[-1])
    assert (qbf.solve(formula).value, qbf.Solver(formula).solve().value) == (False, False)
    assert not qbf.check(formula, qbf.solve([[1]], certificate=True).certificate)
    for seed in seeds(100):
        ours = mixed_formula(seed)
        prefix = [x if kind == "e" else -x for kind, block in ours.prefix for x in block]
        assert_correct(ours, qbf.solve(having(clauses=ours.clauses, prefix=prefix)))


def test_at_most_constraints_are_kept_under_a_prefix():
    for seed in seeds(100):
        rng, ours = random.Random(seed), mixed_formula(seed, most_variables=7)
        variables = [x for _, block in blocks_of(ours) for x in block]
        literals = [rng.choice(variables) * rng.choice((1, -1)) for _ in range(4)]
        weights, bound = [rng.randint(1, 1 + seed % 3) for _ in literals], rng.randint(1, 5)
        prefix = [x if kind == "e" else -x for kind, block in blocks_of(ours) for x in block]
        formula = having(CNFPlus, ours.clauses, prefix=prefix)
        formula.append([literals, bound, weights] if seed % 3 else [literals, bound], is_atmost=True)
        ours = qbf.Formula(blocks_of(ours), ours.clauses)
        for values in valuations(sorted(set(map(abs, literals)))):
            if sum(weight for x, weight in zip(literals, weights, strict=True) if values[abs(x)] == (x > 0)) > bound:
                ours.add_clause([-x if value else x for x, value in values.items()])
        assert_correct(ours, qbf.solve(formula))


def test_pysats_connectives_mean_what_they_mean_there():
    atoms = [Atom("a"), Atom("b 1"), Atom(3)]
    for seed in seeds(100):
        rng, nodes = random.Random(seed), list(atoms)
        for _ in range(4):
            make, count = rng.choice([(And, 3), (Or, 2), (XOr, 3), (Equals, 3), (Implies, 2), (ITE, 3), (Neg, 1)])
            nodes.append(make(*rng.sample(nodes, count)))
        rows = [[atom if values[atom] else ~atom for atom in atoms] for values in valuations(atoms)]
        for row in rows:
            assert qbf.solve(And(nodes[-1], *row)).value is nodes[-1].satisfied(row)
    result = qbf.solve(And(atoms[0], ~atoms[1], PYSAT_TRUE, ~PYSAT_FALSE, CNF(from_clauses=[[-3]])))
    assert (result.assignment, result[atoms[1]]) == ({"a": True, "b1": False, 3: False}, False)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        (WCNF(from_string="p wcnf 1 2 9\n9 1 0\n2 -1 0\n"), "soft clauses"),
        (having(xors=[[1, 2]]), "exclusive-or"),
        (having(dependencies={1: []}), "dependency sets"),
        (having(prefix="AE"), "a block is a pair"),
        (having(prefix=[1, -1]), "quantified twice"),
        (Atom("a b") & Atom("ab"), "both have the name"),
        (type("Clauses", (list,), {"prefix": [-1]})([[1]]), "expected a formula"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_part_that_cannot_be_kept_is_an_error(formula, cause):
    with pytest.raises(qbf.Error, match=cause):
        qbf.solve(formula)


def test_plain_clauses_and_open_files_are_formulas():
    ours = qbf.Formula(clauses=[[1, 2], [-1, -1]])
    for source in ([[1, 2], [-1]], np.array([[1, 2], [-1, -1]]), ours.clauses, io.StringIO("p cnf 2 2\n1 2 0\n-1 0\n")):
        assert evaluate(ours, qbf.solve(source).assignment)


def test_formulas_of_z3_go_wherever_ours_do():
    x, y, p = z3.BitVec("x", 8), z3.BitVec("y", 8), z3.Bool("p q")
    covers = z3.ForAll([y], z3.ULE(y & 0x1C, x))
    theirs = z3.Solver()
    theirs.add(covers, p == (x == 28), p)
    for source in (theirs, theirs.assertions(), z3.And(*theirs.assertions())):
        result = qbf.solve(source, certificate=True)
        assert (result[x], result[p], result[x + 1], result.assignment[x], x in result) == (28, True, 29, 28, True)
        assert qbf.check(source, result.certificate)
    assert (qbf.count(covers), qbf.minimize(covers, x).objective, qbf.maximize(covers, {x: -1, p: 5}).objective) == (
        228,
        28,
        -23,
    )
    assert qbf.solve(qbf.forall([x], qbf.exists(y, x + y == 3) & qbf.all_of(p, [p]) & qbf.boolean("own")))[p]
    solver = qbf.Solver(covers)
    solver.add(z3.ULT(x, 30))
    assert solver.solve([x != 28])[x] == 29
    with pytest.raises(qbf.FormulaError, match="Z3, 'n' cannot be used"):
        qbf.solve(z3.Int("n") == z3.Int("m"))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_formulas_of_pysmt_go_wherever_ours_do():
    from pysmt import shortcuts as smt

    smt.reset_env()
    x, y, p = smt.Symbol("x", smt.BVType(8)), smt.Symbol("y", smt.BVType(8)), smt.Symbol("p q")
    covers = smt.ForAll([y], smt.BVULE(smt.BVAnd(y, smt.BV(0x1C, 8)), x))
    result = qbf.solve(smt.And(covers, p, smt.Iff(p, smt.Equals(x, smt.BV(40, 8)))))
    assert (result[x], result[p], result[smt.BVNeg(x)]) == (40, True, 216)
    assert (qbf.count(covers), qbf.minimize(covers, x).objective) == (228, 28)
    assert not qbf.solve(qbf.forall(x, covers))
