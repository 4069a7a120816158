"""What users have stored with a release still opens, whole. The scripts in `stored/` have written the files."""

import io
import json
import pickle
import shutil
from pathlib import Path

import pytest

import qbf
from stored.write_circuits import circuit_of, seen

FIRST, SECOND = (Path(__file__).parent / "stored" / commit for commit in ("23f3269", "f07ea46"))
x, y, z = qbf.variables("x y z")


def reloaded(objects):
    return pickle.loads(pickle.dumps(objects))


@pytest.fixture(params=[FIRST, SECOND], ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture(params=[(2, dict), (5, dict), (5, reloaded)], ids=["protocol 2", "protocol 5", "stored again"])
def load(request):
    protocol, then = request.param
    return lambda folder, name: then(pickle.loads((folder / f"{name}-{protocol}.pickle").read_bytes()))


@pytest.fixture
def stored(load, release):
    return load(release, "objects")


@pytest.fixture
def with_words(load):
    return load(SECOND, "words")


def test_formulas(stored):
    assert stored["formula"] == qbf.Formula([("e", [1]), ("a", [2]), ("e", [3])], [[1, 2], [-2, 3], [2, -3]])
    assert (stored["formula"].num_variables, stored["prefix"]) == (4, stored["formula"].prefix)
    assert (stored["dqbf"].dependencies(4), stored["dqbf"].clauses) == ([2], [[3, 4, 1], [-3, -4]])
    expansion, world = stored["expansion"], stored["blocks_world"]
    assert (expansion.expanded, expansion.origin[5], expansion.method) == ((2,), (4, {2: False}), "general")
    assert (type(expansion), expansion) == (qbf.Expansion, qbf.to_qbf(stored["dqbf"]))
    assert (world, world.goal, len(world.initial_states)) == (qbf.generate.blocks_world(2, 2), (2, 0), 3)
    assert len(world.plan(qbf.solve(world).assignment)) == 2


def test_expressions_and_circuits(stored):
    assert repr(stored["expression"]) == "exists([x], forall([y], exists([z], x & ite(y, ~z, z | False) & (y ^ z))))"
    assert qbf.solve(stored["circuit"]).assignment == {"spare": False, "x": True}
    assert dict(stored["circuit"].numbers) == {"x": 1, "y": 2, "z": 3}
    assert (stored["qcir"], dict(stored["qcir"].numbers)) == (
        qbf.read(FIRST / "named.qcir"),
        {"f": 1, "x": 2, "y": 3},
    )


@pytest.mark.filterwarnings("ignore::qbf.InputWarning")
def test_circuits_keep_their_clauses_numbers_and_names():
    rows = [json.loads(line) for line in (FIRST / "circuits.jsonl").read_text().splitlines()]
    assert len(rows) == 90
    for row in rows:
        assert seen(circuit_of(row["source"])) == row["seen"], row["source"]


def test_options(stored):
    options = stored["options"]
    assert (options.engine, options.timeout, options.seed, options.threads) == ("lookahead", 5, 3, None)
    assert (options.pruning.branching, options.pruning.resolvents, options.pruning.sampling) == ("z", True, False)
    assert (stored["pruning"].branching, stored["pruning"].samples, stored["pruning"].inversion) == ("0", 10, True)
    assert qbf.solve(stored["formula"], options).value is True
    assert qbf.solve(stored["formula"], options, pruning=stored["pruning"]).value is True
    assert options == options.replace(seed=3) != qbf.Options()


def test_results(stored):
    result, named, horn = stored["result"], stored["named_result"], stored["horn_result"]
    assert (result.value, result[1], result.engine, result.stats.nodes) == (True, True, "horn", 0)
    assert qbf.check(stored["formula"], result.certificate)
    assert (named[x], named.assignment[x], named.certificate.evaluate({y: True})) == (
        True,
        True,
        {"x": True, "z": False},
    )
    assert horn.partial_model.check()
    assert (stored["refuted"].refutation, stored["core"].core) == ([{1: False}], [-1])
    assert (stored["unknown"].value, stored["unknown"].reason, stored["progress"].ticks) == (None, "timeout", 7)
    assert [(verdict.valid, verdict.reason is None) for verdict in stored["verdicts"]] == [(True, True), (False, False)]
    assert [(row.file, row.assignment, row.certificate.value) for row in stored["rows"]] == [
        ("game.qdimacs", {1: True}, True),
        ("named.qcir", {"f": False}, True),
    ]
    assert list(map(type, stored["errors"])) == [qbf.ParseError, qbf.UnknownResultError, qbf.LimitError]
    assert str(stored["errors"][0]) == "f:2:3: no"


def test_a_solver(stored):
    solver = stored["solver"]
    assert (solver.solve().value, solver.options.seed) == (False, 4)
    solver.pop()
    assert (solver.solve().value, solver.formula) == (True, stored["formula"])


@pytest.mark.parametrize("ending", [".aag", ".aig"])
@pytest.mark.parametrize(("name", "value"), [("game.qdimacs", True), ("lost.qdimacs", False), ("named.qcir", True)])
def test_certificates(release, name, value, ending):
    path, out = (release / name).with_suffix(ending), io.BytesIO()
    certificate = qbf.read_certificate(path)
    assert qbf.check(release / name, certificate).value is certificate.value is value
    certificate.write(out, ending == ".aig")
    assert out.getvalue() == path.read_bytes()


@pytest.mark.parametrize("name", ["rows.csv", "rows.jsonl"])
def test_batches_resume(release, tmp_path, monkeypatch, name):
    monkeypatch.chdir(shutil.copytree(release, tmp_path / "copy"))
    files = ["game.qdimacs", "lost.qdimacs", "named.qcir", "=a;b", "bad", "missing"]
    files = files if release == FIRST else files[:-1]  # its origin is in another folder
    for _ in range(2):
        rows = qbf.solve_many(files, output=name, timeout=0)
        assert [row.reason or row.value for row in rows] == [True, False, True, True, "error", "error"][: len(files)]
        assert rows[2].assignment == ({"f": False} if name == "rows.jsonl" else None)
        assert Path(name).read_bytes() == (release / name).read_bytes()
    Path("new").write_text("p cnf 0 0\n")
    assert qbf.solve_many([*files, "new"], output=name)[:-1] == rows
    assert Path(name).read_bytes().startswith((release / name).read_bytes())


@pytest.mark.parametrize("name", ["timeouts.csv", "timeouts.jsonl"])
def test_a_stored_timeout_is_solved_again_and_the_origins_stay(tmp_path, monkeypatch, name):
    monkeypatch.chdir(shutil.copytree(SECOND, tmp_path / "copy"))
    for _ in range(2):
        rows = qbf.solve_many(["game.qdimacs", "lost.qdimacs"], output=name)
        assert [row.value for row in rows] == [True, False]
        assert Path(name).read_text().count("game.qdimacs") == 1
    assert Path(name).read_bytes().startswith((SECOND / name).read_bytes())
    assert (SECOND / f".{name}.origins").read_text().split("\n", 1)[1] in Path(f".{name}.origins").read_text()


def test_words_and_their_results(with_words):
    optimum, offset = with_words["optimum"], with_words["offset_result"].certificate
    assert qbf.count(with_words["words"]) == 2 * 2 * 2 * 3
    assert (optimum.objective, optimum["v"], optimum["u"], optimum.certificate.evaluate({})["u"]) == (10, 17, -7, -7)
    assert qbf.check(with_words["words"], optimum.certificate) and qbf.check(optimum.better, optimum.optimality)
    assert [offset.evaluate({"t": t})["v"] for t in range(16)] == [min(t + 10, 19) for t in range(16)]
    offset.write(out := io.BytesIO())
    bits = qbf.read_certificate(io.BytesIO(out.getvalue())).evaluate({f"t[{at}]": True for at in range(4)})
    assert list(bits.values()) == [True, False, False, True]
    assert qbf.check(with_words["offset"], offset) and qbf.check(with_words["offset"], SECOND / "offset.aag")
    assert (repr(with_words["block"]({"a": x, "b": y})["nand"]), qbf.count(with_words["gaps"])) == ("~(x & y)", 4)


def test_solvers_with_names(with_words):
    named, flat, quantified = (with_words[f"{kind}_solver"] for kind in ("named", "flat", "quantified"))
    assert (named.solve().value, flat.solve().value) == (False, False)
    named.pop(), flat.pop()
    flat.add_clause([-9])
    assert (named.solve().assignment, flat.solve().assignment) == ({"n": 5}, {"x": True, "y": False, "n": 4, 9: False})
    assert (quantified.solve().assignment, quantified.solve()[x], quantified.solve([~x]).value) == (
        {1: True},
        True,
        False,
    )


def test_proofs_and_hints(with_words):
    for name, file, formula in [
        ("rows_proof", "rows.proof", "peek.dqdimacs"),
        ("steps_proof", "steps.proof", "peek.dqdimacs"),
        ("hinted", "hinted.aag", "copy.qdimacs"),
    ]:
        assert qbf.check(SECOND / formula, with_words[name]) and qbf.check(SECOND / formula, SECOND / file)
        read = qbf.read_certificate if name == "hinted" else qbf.read_proof
        for evidence in (with_words[name], read(SECOND / file)):
            evidence.write(out := io.BytesIO())
            assert out.getvalue() == (SECOND / file).read_bytes()


def test_an_objective(run):
    assert "c objective 4\n" in run("minimize", SECOND / "pick.cnf", SECOND / "pick.objective")[1]
