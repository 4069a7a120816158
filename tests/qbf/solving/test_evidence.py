"""Proofs for false DQBFs."""

import pickle

import pytest

import qbf
from dependent import mixed_dqbf
from qbf._solving import proofs
from qbf._solving.job import Job
from qbfcore.util.budget import Budget
from reference import evaluate, random_dqbf, seeds


def false_ones(make, count):
    return [formula for formula in map(make, seeds(count)) if formula.is_dqbf and not evaluate(formula)]


@pytest.mark.parametrize("which", [0, 1], ids=["cells", "expansion"])
@pytest.mark.parametrize("make", [mixed_dqbf, random_dqbf])
def test_each_search_finds_whole_rows_that_prove_it(monkeypatch, make, which):
    monkeypatch.setattr(proofs, "ENGINES", [proofs.ENGINES[which]])
    formulas = false_ones(make, 400)
    for formula in formulas:
        result = qbf.solve(formula, certificate=True)
        assert result.certificate is None
        assert set("".join(result.proof.rows)) <= {"0", "1"}
        assert set(result.proof.universals) == {x for kind, block in formula.prefix if kind == "a" for x in block}
        assert qbf.check(formula, result.proof).value is False
    assert len(formulas) > 50


def test_the_full_expansion_stands_in_for_a_search_that_takes_long(monkeypatch):
    monkeypatch.setattr(proofs, "ENGINES", [])
    for formula in false_ones(mixed_dqbf, 60):
        result = qbf.solve(formula, engine="dqbf", certificate=True)
        assert result.proof == qbf.Proof([], [""])
        assert qbf.check(formula, result.proof).value is False


def test_the_note_says_when_there_is_no_proof(monkeypatch):
    monkeypatch.setattr(proofs, "ENGINES", [])
    monkeypatch.setattr(proofs, "GROUND_NODES", -1)
    result = qbf.solve(qbf.parse("p cnf 3 2\na 1 2 0\nd 3 1 0\n2 -3 0\n-2 3 0\n"), engine="dqbf", certificate=True)
    assert (result.value, result.proof) == (False, None)
    assert "too many valuations" in result.note


def test_the_search_finds_a_gate_that_is_declared_before_its_inputs():
    clauses = [[-3, 4], [-3, 5], [3, -4, -5], [3, 1, 2], [-3, -1, -2], [4, 5, 1], [-4, -5, 2]]
    formula = qbf.Formula([("a", [1, 2]), ("e", [3, 4, 5])], clauses, {4: [1], 5: [2]})
    assert proofs._unreduced(formula, Job(qbf.Options(), True), Budget()).gates == 1


def test_a_proof_has_the_users_names_and_only_the_rows_that_it_needs():
    a, b, c, y, z = qbf.variables("a b c y z")
    blind = qbf.exists([y], qbf.exists([z], (y == b) & (z == c), depends_on=[c]), depends_on=[a])
    game = qbf.forall([a, b, c], blind)
    result = pickle.loads(pickle.dumps(qbf.solve(game, certificate=True)))
    first, second = result.proof.valuations()
    assert first["a"] == second["a"] and first["b"] != second["b"]
    assert qbf.check(game, result.proof).value is False
    assert qbf.solve(game).proof is None
