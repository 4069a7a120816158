import gzip
import io
import shutil
import subprocess

import pytest

import qbf
from circuits import assert_solves, random_circuit
from reference import assert_correct, evaluate, mixed_formula, seeds
from strategies import COPY, strategy

BODY = "aag 5 2 0 1 3\n2\n4\n10\n6 2 5\n8 3 4\n10 7 9\n"
CLEAN = BODY + "i0 1 x\ni1 2 y\n"
BINARY = b"aig 5 2 0 1 3\n10\n\x01\x03\x04\x01\x01\x02i0 1 x\ni1 2 y\n"

AS_CLEAN = {
    "binary": BINARY,
    "binary_after_a_blank_line": b"\n" + BINARY,
    "gzip": gzip.compress(BINARY, mtime=0),
    "crlf_and_mark": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "cr": CLEAN.replace("\n", "\r"),
    "utf16": CLEAN.encode("utf-16"),
    "tabs_and_blank_lines": "\n" + CLEAN.replace(" ", "\t").replace("\n", " \n\n"),
    "comment": CLEAN + "o0 out\nc\nforall(x) exists(y)\np cnf 1 1\nneeds Skolem functions",
    "counts_of_aiger_1_9": CLEAN.replace("1 3\n", "1 3 0 0 0 0\n", 1),
    "gates_in_any_order": CLEAN.replace("6 2 5\n8 3 4\n10 7 9", "10 7 9\n8 3 4\n6 2 5"),
    "sparse_numbers": CLEAN.replace("aag 5", "aag 900000000").replace("10", "1800000000"),
    "symbols_in_any_order": BODY + "i1 2 y\ni00 1 x\n",
    "inputs_in_any_order": CLEAN.replace("\n2\n4\n", "\n4\n2\n").replace("i0 1 x\ni1 2 y", "i0 2 y\ni1 1 x"),
    "gaps_between_levels": BODY + "i0 9 x\ni1 10 y\n",
    "highest_levels": BODY + "i0 2147483645 x\ni1 2147483646 y\n",
}

MALFORMED = {
    "plain": (BODY + "i0 x\ni1 y\n", None, "plain AIGER.*read_circuit"),
    "no_symbols": (BODY, None, "plain AIGER"),
    "a_symbol_missing": (BODY + "i0 1 x\n", None, "input 1 has no symbol.*cut off"),
    "a_level_missing": (BODY + "i0 1 x\ni1 y\n", None, "input 1.*'y' does not begin with a level"),
    "negative_level": (BODY + "i0 -1 x\ni1 2 y\n", None, "'-1 x' does not begin with a level"),
    "huge_level": (BODY + f"i0 {'9' * 5000} x\ni1 2 y\n", None, "level from 0 to 2147483647"),
    "level_may_be_cut": (BODY + "i0 1\ni1 2", None, "cut off: it ends with the level of input 1"),
    "one_name_twice": (BODY + "i0 1 x\ni1 2 x\n", None, "names a variable twice: x"),
    "two_symbols": (CLEAN + "i1 3 z\n", 10, "names i1 twice"),
    "huge_position": (CLEAN + f"i{'9' * 5000} 3 z\n", 10, "expected a symbol"),
    "two_outputs": (CLEAN.replace("0 1 3\n2\n4\n", "0 2 3\n2\n4\n6\n"), None, "one output, not 2"),
    "no_output": ("aag 0 0 0 0 0\n", None, "one output, not 0"),
    "too_few_gates_counted": (CLEAN.replace("1 3\n", "1 2\n", 1).replace("\n10\n", "\n8\n"), 7, "'10 7 9'.*counts"),
    "too_many_gates_counted": (CLEAN.replace("1 3\n", "1 4\n", 1), 8, "expected 3 number.*'i0 1 x'"),
    "cyclic": (CLEAN.replace("6 2 5", "6 2 10"), None, "reads itself"),
    "undefined": (CLEAN.replace("6 2 5", "6 2 12"), None, "gate 12 is undefined"),
    "defined_twice": (CLEAN.replace("8 3 4", "6 3 4"), 6, "defined twice"),
    "past_the_limit": ("aig 1000000001 1000000001 0 1 0\n2\n", 1, "limit of 1,000,000,000"),
    "a_billion_inputs": ("aig 1000000000 1000000000 0 1 0\n2\ni0 1 x\n", None, "input 1 has no symbol"),
    "binary_as_text": (BINARY.replace(b"\n", b"\r\n"), 1, "line ends converted"),
    "comment_above": ("c mine\n" + CLEAN, 2, "AIGER, which can have nothing above its header"),
}


def through_qaiger(formula, path):
    formula.write(path)
    return qbf.read(path, strict=True)


@pytest.mark.parametrize("name", AS_CLEAN)
def test_reads_as_clean(saved, name):
    circuit = qbf.read(saved(AS_CLEAN[name]), strict=True)
    assert (circuit.numbers, circuit.prefix[0]) == ({"x": 1, "y": 2}, ["a", [1]])
    controller = qbf.solve(circuit, certificate=True).certificate
    assert [controller.evaluate({"x": value}) for value in (False, True)] == [{"y": False}, {"y": True}]


@pytest.mark.parametrize("name", MALFORMED)
def test_an_error_names_its_cause(name):
    content, line, cause = MALFORMED[name]
    with pytest.raises(qbf.ParseError, match=cause) as caught:
        qbf.parse(content)
    assert caught.value.line == line


@pytest.mark.parametrize(
    ("text", "cause"), [(CLEAN[:-1], ":9: the file may be cut off"), (CLEAN + "i2 3 z\n", ":10: .*i2.*counts 2")]
)
def test_doubtful_input_warns(text, cause):
    with pytest.warns(qbf.InputWarning, match=cause):
        assert qbf.parse(text) == qbf.parse(CLEAN)
    with pytest.raises(qbf.ParseError, match=cause):
        qbf.parse(text, strict=True)


@pytest.mark.parametrize("whole", [CLEAN.encode(), BINARY], ids=["ascii", "binary"])
def test_every_cut_off_file_is_refused_when_strict(whole):
    for size in range(len(whole)):
        with pytest.raises(qbf.ParseError):
            qbf.parse(whole[:size], strict=True)


@pytest.mark.parametrize(
    ("levels", "value", "move"),
    [("12", True, None), ("32", False, None), ("01", False, None), ("02", True, "xy"), ("13", False, "xy")],
)
def test_the_levels_give_the_order_and_the_players(levels, value, move):
    result = qbf.solve(qbf.parse(BODY + "i0 {} x\ni1 {} y\n".format(*levels)))
    assert (result.value, result.assignment and "".join(result.assignment)) == (value, move)


@pytest.mark.parametrize(
    ("symbols", "names"),
    [
        ("i0 0\ni1 0\n", [1, 2]),
        ("i0 0 70\ni1 0 070\n", [70, "070"]),
        ("i0 0 carry in\ni1 0 carry\t out\n", ["carry_in", "carry_out"]),
        (f"i0 0 a[0]\ni1 0 {'é' * 70_000}\n", ["a[0]", "é" * 70_000]),
    ],
    ids=["none", "numbers", "blanks", "long"],
)
def test_every_name_that_is_read_can_be_written(tmp_path, symbols, names):
    circuit = through_qaiger(qbf.parse(BODY + symbols), tmp_path / "f.aag")
    qbf.solve(circuit, certificate=True).certificate.write(tmp_path / "s.aag")
    assert list(qbf.solve(circuit).assignment) == names
    assert qbf.check(circuit, tmp_path / "s.aag")


@pytest.mark.parametrize(("output", "value"), [(0, False), (1, True)])
def test_a_constant_needs_no_inputs(tmp_path, output, value):
    assert qbf.solve(through_qaiger(qbf.parse(f"aag 0 0 0 1 0\n{output}\n"), tmp_path / "f.aig")).value is value


@pytest.mark.parametrize("name", ["f.qaig", "f.aig", "f.aig.xz"])
def test_clauses_keep_their_value_and_their_first_move(tmp_path, name):
    for seed in seeds(60):
        formula = mixed_formula(seed, most_variables=10)
        circuit = through_qaiger(formula, tmp_path / name)
        result = qbf.solve(circuit, certificate=True)
        assert_correct(formula, result)
        assert qbf.check(formula, result.certificate).value is result.value
    assert (tmp_path / name).read_bytes()[:3] == {"f.qaig": b"aag", "f.aig": b"aig"}.get(name, b"\xfd7z")


@pytest.mark.parametrize("name", ["f.aag", "f.aig"])
def test_circuits_keep_their_value_and_their_first_move(tmp_path, name):
    for seed in seeds(60):
        expression, value_of = random_circuit(seed, most_variables=10, most_gates=15)
        circuit = through_qaiger(qbf.Circuit(expression), tmp_path / name)
        assert_solves(expression, value_of, qbf.solve(circuit, certificate=True))


@pytest.mark.parametrize("name", ["f.aag", "f.aig", "f.qcir", "f.dqcir"])
def test_names_that_nothing_reads_are_written(tmp_path, name):
    x, y, folded, idle = qbf.variables("x y folded idle")
    game = qbf.forall([x, idle], qbf.exists([y], (x ^ y) | (folded & ~folded)))
    circuit = through_qaiger(qbf.Circuit(game, free=["spare", 2, 9]), tmp_path / name)
    result = qbf.solve(circuit, certificate=True)
    assert (result.value, result.assignment.keys()) == (True, {"spare", 2, 9, "folded"})
    assert qbf.check(circuit, result.certificate)
    assert "idle" in circuit.numbers


def test_dependency_sets_are_written_only_if_they_form_a_chain(tmp_path):
    prefix, clauses = [("a", [1, 2]), ("e", [3, 4])], [[3, -2], [-3, 2], [4, 1]]
    for reads in ([1], [2]):
        formula = qbf.Formula(prefix, clauses, dependencies={3: reads})
        assert qbf.solve(through_qaiger(formula, tmp_path / "f.aag")).value is evaluate(formula) is (reads == [2])
    with pytest.raises(qbf.UnsupportedError, match="no chain"):
        qbf.Formula(prefix, clauses, dependencies={3: [1], 4: [2]}).write(tmp_path / "g.aag")
    assert not (tmp_path / "g.aag").exists()


@pytest.mark.parametrize("name", ["two words", "a\ni1 0 b", "", "12"])
def test_a_name_that_would_not_be_read_back_is_refused(name):
    with pytest.raises(qbf.UnsupportedError, match="read back"):
        qbf.Circuit(True, free=[name]).write(io.BytesIO(), "qaiger")


def test_a_certificate_is_not_taken_for_a_formula(run, tmp_path):
    strategy(COPY).write(tmp_path / "s.aag")
    status, out, err = run(tmp_path / "s.aag")
    assert (status, out, "a certificate, not a formula" in err) == (1, "", True)


def test_a_certificate_may_have_levels_in_its_symbols():
    verdicts = [
        qbf.check(qbf.parse(CLEAN), io.StringIO(f"aag 1 1 0 1 0\n2\n{output}\ni0 1 x\no0 2 y\n")).valid
        for output in (2, 3)
    ]
    assert verdicts == [True, False]


def test_a_deep_graph_and_a_deep_prefix_need_no_deep_stack():
    size = 20_000
    inputs = [str(2 * at + 2) for at in range(size)]
    gates = [f"{2 * (size + at) + 2} {2 * (size + at)} {2 * at + 2}" for at in reversed(range(size))]
    symbols = [f"i{at} {2 * at}" for at in range(size)]
    text = "\n".join([f"aag {2 * size} {size} 0 1 {size}", *inputs, str(4 * size), *gates, *symbols, ""])
    assert qbf.solve(qbf.parse(text)).assignment == dict.fromkeys(range(1, size + 1), True)


def test_the_commands_take_it(run, saved, tmp_path):
    path = saved(BODY + "i0 1 x\ni1 1 y\n")
    assert run("convert", path, "-", "--format", "qaiger")[1].endswith("i0 1 x\ni1 1 y\no0 matrix\n")
    assert run("convert", path, tmp_path / "f.qcir")[0] == 0
    status, out, _ = run(tmp_path / "f.qcir", "--all")
    assert (status, sorted(out.splitlines()[1:])) == (20, ["V -x y 0", "V x -y 0"])


@pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="ABC is not installed")
def test_what_abc_has_rewritten_keeps_its_value(tmp_path):
    for seed in range(6):
        expression, value_of = random_circuit(seed)
        qbf.Circuit(expression).write(tmp_path / "f.aig")
        command = ["berkeley-abc", "-c", "read f.aig; dc2; write_aiger -s again.aig"]
        subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
        assert qbf.solve(tmp_path / "again.aig").value is value_of()
