import gzip
import io
import random

import pytest

import qbf
from dependent import mixed_dqbf
from qbf._formula.formula import graph_of
from qbfcore.circuit.clauses import clauses_of
from qbfcore.formula.flat import unflatten
from qbfcore.util.budget import Budget
from reference import evaluate, seeds, valuations

MATRIX = "output(g)\nh = xor(y, -u)\nk = xor(z, -v)\ng = and(h, k)\n"
CLEAN = "#QCIR-G14\nforall(u, v)\ndepend(y, u)\ndepend(z, v)\n" + MATRIX

AS_CLEAN = {
    "no_header": CLEAN.split("\n", 1)[1],
    "own_header": CLEAN.replace("#QCIR", "#DQCIR"),
    "capitals": CLEAN.replace("depend", "DEPEND"),
    "repeated_universal": CLEAN.replace("y, u", "y, u, u"),
    "over_lines": CLEAN.replace(", ", ",\r\n\t"),
    "utf16": CLEAN.encode("utf-16"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
}

MALFORMED = {
    "empty": (CLEAN.replace("y, u", ""), 3, "depend takes 1"),
    "unknown": (CLEAN.replace("y, u", "y, w"), 3, "'w' is not a universal declared before"),
    "existential": (CLEAN.replace("z, v", "z, y"), 4, "'y' is not a universal"),
    "itself": (CLEAN.replace("y, u", "y, y"), 3, "'y' is not a universal"),
    "declared_later": ("depend(y, u)\nforall(u, v)\nexists(z)\n" + MATRIX, 1, "'u' is not a universal declared before"),
    "twice": (CLEAN.replace("z, v", "y, v"), 4, "'y' is quantified twice"),
    "universal": (CLEAN.replace("y, u", "v, u"), 3, "'v' is quantified twice"),
    "negated": (CLEAN.replace("y, u", "y, -u"), 3, "expected a name, found '-'"),
    "as_a_gate": (CLEAN + "q = depend(y, u)\n", 9, "found 'depend'"),
    "cut_off": (CLEAN[:33], 3, "cut off"),
}


def through_dqcir(formula):
    formula.write(out := io.BytesIO(), "dqcir")
    return qbf.parse(out.getvalue(), strict=True)


def reads(circuit, name):
    return {other for other, number in circuit.numbers.items() if number in circuit.dependencies(circuit.numbers[name])}


@pytest.mark.parametrize("name", AS_CLEAN)
def test_reads_as_clean(saved, name):
    circuit = qbf.read(saved(AS_CLEAN[name]), strict=True)
    assert (circuit, reads(circuit, "y"), reads(circuit, "z")) == (qbf.parse(CLEAN), {"u"}, {"v"})
    assert qbf.solve(circuit).value is True


@pytest.mark.parametrize("name", MALFORMED)
def test_an_error_names_its_cause(name):
    text, line, cause = MALFORMED[name]
    with pytest.raises(qbf.ParseError, match=cause) as caught:
        qbf.parse(text)
    assert caught.value.line == line


@pytest.mark.parametrize(
    ("prefix", "y", "z", "value"),
    [
        ("forall(u, v)\ndepend(y, v)\ndepend(z, u)", "v", "u", False),
        ("forall(u)\nexists(y)\nforall(v)\ndepend(z, v)", "u", "v", True),
        ("forall(u, v)\ndepend(y, u)\nexists(z)", "u", "uv", True),
        ("depend(y)\nforall(u, v)\nexists(z)", "", "uv", False),
        ("c a comment\ndepend(y)\nforall(u, v)\ndepend(z, v)", "", "v", False),
        ("free(y)\nforall(u, v)\ndepend(z, v)", "", "v", False),
    ],
)
def test_depend_lines_mix_with_the_others(prefix, y, z, value):
    circuit = qbf.parse(f"{prefix}\n{MATRIX}", strict=True)
    for form in (circuit, through_dqcir(circuit)):
        assert (reads(form, "y"), reads(form, "z"), qbf.solve(form).value) == (set(y), set(z), value)


def test_clauses_keep_their_dependencies_and_their_value():
    for seed in seeds(90):
        formula = mixed_dqbf(seed)
        circuit = through_dqcir(formula)
        result = qbf.solve(circuit, certificate=True)
        assert result.value is evaluate(formula)
        assert result.certificate is None or qbf.check(formula, result.certificate).value is result.value
        for variable in (variable for kind, block in formula.prefix if kind == "e" for variable in block):
            assert circuit.dependencies(variable) == formula.dependencies(variable)


def test_gates_share_the_set_of_an_existential_that_reads_everything():
    """The preprocessor numbers equal sets alike, so a second copy would have a number past its last."""
    circuit = qbf.parse(CLEAN.replace("output(g)", "exists(w)\noutput(top)") + "top = xor(g, w)\n")
    sets = unflatten(clauses_of(graph_of(circuit, Budget()), Budget()))[2].values()
    assert len(set(map(id, sets))) == len(set(sets)) == 3


def test_a_file_has_the_value_that_trying_all_functions_gives():
    """y and z read one universal each, and a quantifier gate, under either sign, reads everything."""
    functions = [(a, b) for a in (False, True) for b in (False, True)]
    values = set()
    for seed in seeds(150):
        rng = random.Random(seed)
        rows = [row for row in valuations("uvyzq") if rng.random() < rng.choice([0.3, 0.8])]
        y, z, kind, sign = rng.choice("uv"), rng.choice("uv"), rng.choice([any, all]), rng.choice(["", "-"])
        lines = ["forall(u, v)", f"depend(y, {y})", f"depend(z, {z})", f"output({sign}top)"]
        lines += [f"r{at} = and({', '.join('-' * (not row[x]) + x for x in row)})" for at, row in enumerate(rows)]
        lines += [f"any = or({', '.join(f'r{at}' for at in range(len(rows)))})"]
        lines += [f"top = {'exists' if kind is any else 'forall'}(q; any)", ""]
        expected = any(
            all(
                kind({**play, "y": f[play[y]], "z": g[play[z]], "q": q} in rows for q in (False, True)) != bool(sign)
                for play in valuations("uv")
            )
            for f in functions
            for g in functions
        )
        circuit = qbf.parse("\n".join(lines))
        assert qbf.solve(circuit).value is qbf.solve(through_dqcir(circuit)).value is expected
        values.add(expected)
    assert values == {False, True}


def test_the_commands_take_it(run, saved, tmp_path):
    path = saved(CLEAN)
    assert run("convert", path, tmp_path / "f.dqcir")[0] == run("convert", path, tmp_path / "f.dqdimacs")[0] == 0
    assert "\nforall(u, v)\ndepend(y, u)\ndepend(z, v)\n" in (tmp_path / "f.dqcir").read_text()
    assert qbf.read(tmp_path / "f.dqdimacs") == qbf.read(path)
    assert run(path, "--certificate", tmp_path / "s.aag")[0] == 10
    assert run("check", tmp_path / "f.dqcir", tmp_path / "s.aag")[0] == 0
    status, _, err = run("convert", path, tmp_path / "f.qcir")
    assert (status, "write DQDIMACS or DQCIR" in err) == (1, True)
