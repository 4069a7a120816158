"""Which variables a count is over, and counts of long formulas."""

import functools
import io
import itertools
import math
import operator
import pickle
import random

import pytest

import qbf
from qbf._queries.regions import count
from qbfcore.aig.aig import Aig
from qbfcore.queries.frontier_counting import frontier_count
from qbfcore.queries.model_counting import model_count
from qbfcore.util.budget import Budget
from reference import seeds

p, q, r = qbf.variables("p q r")
a, b = qbf.integer("a", 1, 5), qbf.integer("b", 1, 5)
GAPS = "p cnf 6 2\n1 3 0\n-3 6 0\n"
CLAUSES = "1 2 0\n-2 3 4 0\n"


@pytest.mark.parametrize(
    ("expression", "moves", "text"),
    [
        (qbf.at_most(3, [p, q, r]), 8, "p + q + r <= 3"),
        (qbf.at_least(0, [p, q, r]), 8, "p + q + r >= 0"),
        (~qbf.at_least(4, [p, q, r]), 8, "~(p + q + r >= 4)"),
        (~qbf.exactly(-1, [p, q]), 4, "~(p + q == -1)"),
        (qbf.distinct([a]), 5, "True"),
        (~a.isin([]), 5, "~False"),
        (a**0 == 1, 5, "0 * a + 1 == 1"),
        (qbf.eliminate(p & (q | ~q)), 2, "p"),
        (qbf.eliminate(qbf.exists([r], (a > 3) & (b > 0) & (r == p))), 20, "a >= 4"),
        (qbf.eliminate(qbf.parse(GAPS)), 32, None),
    ],
)
def test_a_variable_that_was_written_stays(expression, moves, text):
    for each in (expression, pickle.loads(pickle.dumps(expression))):
        assert qbf.count(each) == len(list(qbf.solutions(each))) == moves
        assert text in (None, repr(each))


@pytest.mark.parametrize("engine", ["auto", "cdcl"])
def test_without_quantifier_lines_every_declared_variable_counts(engine):
    formula = qbf.parse(GAPS)
    moves = list(qbf.solutions(formula, engine=engine))
    assert qbf.count(formula, engine=engine) == len({tuple(move.items()) for move in moves}) == 32
    assert all(list(move) == [1, 2, 3, 4, 5, 6] for move in moves)
    assert [qbf.count(formula, shown, engine=engine) for shown in ([2], [1, 2], [2, 4, 5], [])] == [2, 4, 8, 1]
    with pytest.raises(qbf.FormulaError, match="variable 7"):
        qbf.count(formula, [7])


def test_with_quantifier_lines_or_without_a_header_only_the_formulas_variables_count():
    assert qbf.count(qbf.parse(GAPS.replace("\n", "\ne 1 3 6 0\n", 1))) == 4
    assert qbf.count(pickle.loads(pickle.dumps(qbf.Formula(clauses=[[1, 3], [-3, 6]])))) == 4


def test_a_count_survives_copies_other_formats_and_a_solver(run, saved):
    formula = qbf.parse(GAPS)
    assert qbf.count(formula.copy()) == qbf.count(pickle.loads(pickle.dumps(formula))) == 32
    for format in ("qdimacs", "qcir", "qaiger"):
        formula.write(out := io.BytesIO(), format)
        assert qbf.count(qbf.parse(out.getvalue())) == 32
    solver = qbf.Solver(formula)
    solver.push()
    solver.add(p)
    assert len(list(solver.solutions())) == qbf.count(solver.formula) == 32
    solver.pop()
    assert len(list(solver.solutions())) == 32
    assert (run("count", saved(GAPS))[1], run("--all", saved(GAPS))[1].count("V")) == ("32\n", 32)


def test_a_header_with_a_billion_unused_variables_is_refused_unless_projected():
    formula = qbf.parse("p cnf 2000000000 1\n1 2 0\n")
    with pytest.raises(qbf.LimitError, match="1,999,999,998 variables that no clause has"):
        qbf.count(formula)
    assert (qbf.count(formula, [1, 2, 10**9]), qbf.solve(formula).value) == (6, True)


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 4 2\nc p show 1 3 0\n" + CLAUSES,
        "p cnf 4 2\nc ind 1 3 0\n" + CLAUSES,
        "c t pmc\np cnf 4 2 2\nc p show 1 3 0\n" + CLAUSES,
        "c ind 1 0\r\nc ind 3 0\r\np cnf 4 2\r\n" + CLAUSES,
        "p cnf 4 2\n" + CLAUSES + "C\tP  SHOW 3 1",
        "c " + "x" * (2**18 - 10) + "\nc p show 1 3 0\np cnf 4 2\n" + CLAUSES,
    ],
    ids=["show", "ind", "third count", "two lines", "at the end", "across two chunks"],
)
def test_a_file_may_say_what_to_project_on(run, saved, text):
    formula = qbf.parse(text, strict=True)
    formula.write(out := io.BytesIO())
    for each in (formula, pickle.loads(pickle.dumps(formula)), qbf.parse(out.getvalue())):
        assert qbf.count(each) == len(list(qbf.solutions(each))) == len(list(qbf.Solver(each).solutions())) == 4
    assert (qbf.count(formula, project=range(1, 5)), run("count", saved(text))[1]) == (10, "4\n")
    with pytest.warns(qbf.InputWarning, match="only DIMACS can hold"):
        formula.write(io.BytesIO(), "qcir")


def test_prose_is_no_projection_and_an_empty_one_asks_whether_there_is_a_move():
    assert (
        qbf.count(qbf.parse("c ind is short for index\nc p is a pump\nc weights are unused\np cnf 4 2\n" + CLAUSES))
        == 10
    )
    assert qbf.count(qbf.parse("p cnf 4 2\nc p show 0\n" + CLAUSES)) == 1


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("c p weight 1 0.3 0", "weighted count"),
        ("c weights 0.3 0.7 0.5 0.5", "weighted count"),
        ("c p show 1 -3 0", "must list variables"),
        ("c p show 9 0", "variable 9"),
    ],
)
def test_what_cannot_be_counted_is_refused_and_still_solved(line, cause):
    formula = qbf.parse(f"p cnf 4 2\n{line}\n{CLAUSES}")
    with pytest.raises(qbf.Error, match=cause):
        qbf.count(formula)
    assert qbf.solve(formula).value is True


def test_a_third_count_in_the_header_needs_its_variables():
    with pytest.raises(qbf.ParseError, match="third count"):
        qbf.parse("p cnf 4 2 9\n" + CLAUSES)
    with pytest.warns(qbf.InputWarning, match="declares 3 variables to project on, but the file lists 2"):
        qbf.parse("p cnf 4 2 3\nc p show 1 3 0\n" + CLAUSES)


def test_a_projection_may_take_single_bits_and_names_with_commas(run, saved):
    assert sorted(move["a[2]"] for move in qbf.solutions(a > 0, ["a[2]"])) == [False, True]
    gate = saved("aag 3 2 0 1 1\n2\n4\n7\n6 2 4\ni0 0 g[0,1]\ni1 0 g[0,2]\n")
    assert run("count", gate, "--project", "g[0,1],g[0,2]")[1] == "3\n"


def test_the_frontier_counts_as_the_search_does():
    counts = []
    for seed in seeds(400):
        rng, aig = random.Random(seed), Aig()
        edges = [aig.add_input() for _ in range(rng.choice([3, 10, 90]))]
        for _ in range(rng.randint(0, 2 * len(edges))):
            near = rng.randrange(len(edges))
            edges.insert(
                near, aig.conjoin(*(rng.choice(edges[max(near - 3, 0) : near + 3]) ^ rng.randrange(2) for _ in "ab"))
            )
        root = functools.reduce(
            aig.conjoin, (rng.choice(edges) | (rng.random() < 0.9) for _ in range(len(edges) // 3)), 1
        )
        root ^= rng.random() < 0.3
        counts.append(frontier_count(aig, root, Budget()))
        assert counts[-1] in (model_count(aig, root, Budget()), None), seed
    assert counts.count(None) < len(counts) / 50 and counts.count(0) < len(counts) / 2


def clause(size):
    return [range(1, size + 1)], 2**size - 1


def chain(size):
    words, ends = [qbf.integer(f"w{at}", 0, 12) for at in range(size // 10)], [1] * 13
    for _ in words[1:]:
        ends = [sum(ends[: 13 - value]) for value in range(13)]
    links = [left + right <= 12 for left, right in itertools.pairwise(words)]
    return qbf.all_of(random.Random(0).sample(links, len(links))), sum(ends)


def parity(size):
    return functools.reduce(operator.xor, qbf.variables(range(1, size + 1))), 2 ** (size - 1)


def few(size):
    return sum(qbf.variables(range(1, size + 1))) <= 2, sum(math.comb(size, true) for true in range(3))


@pytest.mark.parametrize("family", [clause, chain, parity, few])
def test_ten_times_the_length_costs_about_ten_times_the_ticks(monkeypatch, family):
    def by_frontier_alone(ways, budget, *rest):
        found = next(work for name, _, work in ways if name in ("region", "frontier"))(budget)
        ticks.append(budget.ticks)
        return found

    ticks = []
    formula, moves = family(4000)
    assert qbf.count(formula) == moves
    monkeypatch.setattr(count, "race", by_frontier_alone)
    for size in (400, 4000):
        formula, moves = family(size)
        assert qbf.count(formula) == moves
    assert ticks[-1] < 20 * ticks[0]
