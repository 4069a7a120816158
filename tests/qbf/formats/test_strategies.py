"""Strategies as Verilog, BLIF and DOT, with Yosys, ABC and Graphviz as the judges."""

import gzip
import io
import json
import random
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import qbf
from qbf._formats.exports.verilog import KEYWORDS
from qbf._results.certificate import functions_of
from strategies import COPY, random_strategy, strategy

OPENINGS = {"aag": b"aag ", "aig": b"aig ", "verilog": b"// Skolem", "blif": b"# Skolem", "dot": b"digraph "}
ENDINGS = {"aag": ".aag", "aig": ".aig", "verilog": ".v", "blif": ".blif", "dot": ".dot"}
AWKWARD = [
    *(
        "a b",
        "a_b",
        "a\tb",
        "a_b_2",
        " ",
        "",
        "_",
        "x[0]",
        "x[1]",
        "x",
        "\\x",
        "x\\",
        "\\N",
        "ä",
        "_u00e4",
        "変数",
        "🙂",
    ),
    *(1, "1", "1_2", "01", "1'b0", "n", "n1", "n2", "n_1", "n__", "i0", "o0", "$true", "$x", "a$b", ".end", "a.b"),
    *(
        "a#b",
        "a=b",
        "a//b",
        "/*",
        "*/",
        "(*",
        "*)",
        '"',
        "`define",
        "a;b",
        "a,b",
        "<b>",
        "&lt;",
        "{|}",
        "%s",
        "-",
        "~a",
    ),
    *("a\nb", "\0", "\1", "\x7f", "\udc80", "wire", "module", "logic", "Wire", "strategy", "synopsys translate_off"),
]


def needs(*programs):
    missing = [program for program in programs if not shutil.which(program)]
    return pytest.mark.skipif(bool(missing), reason=f"{' and '.join(missing)} must be installed")


def call(folder, *command):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    return done.stdout


def text_of(certificate, format):
    file = io.StringIO()
    certificate.write(file, format=format)
    return file.getvalue()


def assert_equivalent(folder, other, by):
    """`by` is "name" or "order"."""
    output = call(folder, "berkeley-abc", "-c", f"cec {'-n' * (by == 'order')} s.aig {other}")
    assert "Networks are equivalent" in output, output


@pytest.mark.parametrize("format", ENDINGS)
def test_the_ending_or_the_name_chooses_the_format(tmp_path, format):
    certificate, ending, file = strategy(COPY), ENDINGS[format], io.BytesIO()
    certificate.write(file, format=format)
    assert file.getvalue().startswith(OPENINGS[format])
    for name in (f"strategy{ending}", f"strategy{ending.upper()}"):
        certificate.write(tmp_path / name)
        assert (tmp_path / name).read_bytes() == file.getvalue()
    certificate.write(tmp_path / f"strategy{ending}.gz")
    assert gzip.decompress((tmp_path / f"strategy{ending}.gz").read_bytes()) == file.getvalue()
    certificate.write(tmp_path / "strategy.aag", format=format)
    assert (tmp_path / "strategy.aag").read_bytes() == file.getvalue()


@pytest.mark.parametrize(
    ("name", "binary", "opening"),
    [("s.txt", None, b"aag"), ("s", None, b"aag"), ("s.v", True, b"aig"), ("s.v", False, b"aag"), ("s.aig", 0, b"aag")],
)
def test_other_endings_and_the_binary_argument_give_aiger(tmp_path, name, binary, opening):
    strategy(COPY).write(tmp_path / name, binary)
    assert (tmp_path / name).read_bytes().startswith(opening)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [({"format": "vhdl"}, "one of aag, aig, verilog"), ({"format": "dot", "binary": True}, "only one of the two")],
)
def test_a_bad_format_leaves_the_file_alone(saved, settings, cause):
    path = saved("before", "s.v")
    with pytest.raises(qbf.OptionError, match=cause):
        strategy(COPY).write(path, **settings)
    assert path.read_text() == "before"


def test_a_formula_is_not_written_as_a_strategy_would_be(tmp_path):
    COPY.write(tmp_path / "f.v")
    assert qbf.read(tmp_path / "f.v") == COPY


@pytest.mark.parametrize(
    ("file", "module"), [("pump.v", "pump"), ("my-pump.v", "strategy"), ("2.v", "strategy"), ("table.v", "\\table ")]
)
def test_a_module_is_called_as_its_file_is(tmp_path, file, module):
    strategy(COPY).write(tmp_path / file)
    assert f"\nmodule {module} (" in (tmp_path / file).read_text()


def test_a_name_that_fits_is_kept_and_a_changed_one_is_explained():
    text = text_of(qbf.Certificate(True, ["a b", "a_b", "reg", "x[0]", 7], [], {"ä": 3}), "verilog")
    assert re.findall(r"put (.+);", text) == ["a_b_2", "a_b", "\\reg ", "\\x[0] ", "\\7 ", "_u00e4"]
    assert re.findall("// Port (.*)", text) == ["a_b_2 is the variable 'a b'.", "_u00e4 is the variable '\\xe4'."]


def test_text_longer_than_a_chunk_is_whole():
    inputs = list(range(1, 60_002))
    gates = [edge for at in range(60_000) for edge in (2 * (60_001 + at), 2 * at + 2)]
    text = text_of(qbf.Certificate(True, inputs, gates, {"y": 2 * 120_001}), "verilog")
    assert re.findall(r"wire n(\d+);", text) == [str(gate) for gate in range(1, 60_001)]


@needs("berkeley-abc", "yosys")
@pytest.mark.parametrize("seed", range(12))
def test_abc_proves_the_verilog_and_the_blif_equal_to_the_aiger(tmp_path, seed):
    rng = random.Random(seed)
    certificate = random_strategy(rng, [1, 2, "a", "x[0]", "n1", "table"], [3, "y", "x[1]", "n_2", "and"], 4 * seed)
    for name in ("s.aig", "s.v", "s.blif"):
        certificate.write(tmp_path / name)
    assert_equivalent(tmp_path, "s.blif", "name")
    assert_equivalent(tmp_path, "s.v", "name")
    call(
        tmp_path, "yosys", "-q", "-p", "read_verilog -noautowire s.v; check -assert; techmap; aigmap; write_blif v.blif"
    )
    assert_equivalent(tmp_path, "v.blif", "order")


def awkwardly_named(folder, seed, file):
    """Writes it, and as s.aig the same circuit under plain names, which it returns."""
    rng = random.Random(seed)
    names = [*AWKWARD, *sorted(KEYWORDS.difference(AWKWARD))]
    rng.shuffle(names)
    certificate = random_strategy(rng, names[::2], names[1::2], 100)
    certificate.write(folder / file)
    functions = functions_of(certificate)
    outputs = {f"y{at}": edge for at, edge in enumerate(functions.outputs.values())}
    plain = qbf.Certificate(True, [f"x{at}" for at in range(len(functions.inputs))], functions.gates, outputs)
    plain.write(folder / "s.aig")
    return plain


@needs("berkeley-abc", "yosys")
@pytest.mark.parametrize("seed", range(4))
def test_any_names_make_distinct_ports_in_verilog(tmp_path, seed):
    plain = awkwardly_named(tmp_path, seed, "s.v")
    inputs, outputs = ", ".join(plain.inputs), ", ".join(plain.outputs)
    (tmp_path / "top.v").write_text(
        f"module top(input {inputs}, output {outputs}); s s({inputs}, {outputs}); endmodule"
    )
    script = f"read_verilog -noautowire {'-sv' * (seed % 2)} s.v top.v; hierarchy -top top; flatten; check -assert"
    call(tmp_path, "yosys", "-q", "-p", f"{script}; techmap; aigmap; opt_clean -purge; write_blif v.blif")
    assert_equivalent(tmp_path, "v.blif", "name")


@needs("berkeley-abc")
@pytest.mark.parametrize("seed", range(4))
def test_abc_reads_the_verilog_for_any_names(tmp_path, seed):
    awkwardly_named(tmp_path, seed, "s.v")
    assert_equivalent(tmp_path, "s.v", "order")


@needs("yosys")
@pytest.mark.parametrize(
    ("file", "reader"), [("s.aig", "read_aiger"), ("s.v", "read_verilog"), ("s.blif", "read_blif")]
)
@pytest.mark.parametrize(
    "names", [[1, 2, 3], ["1st", "$x", "\\y"], ["wire", "g[0,1]", "größe"]], ids=["numbers", "escaped", "respelt"]
)
def test_a_strategy_is_still_valid_after_yosys(tmp_path, file, reader, names):
    x, y, z = qbf.variables(names)
    formula = qbf.forall([x, y], qbf.exists([z], z == x & ~y))
    qbf.solve(formula, certificate=True).certificate.write(tmp_path / file)
    call(tmp_path, "yosys", "-q", "-p", f"{reader} {file}; synth -flatten; aigmap; write_aiger -symbols again.aig")
    assert qbf.check(formula, tmp_path / "again.aig").value is True
    assert qbf.read_certificate(tmp_path / "again.aig").shrink(formula).evaluate({x: True, y: False}) == {z.name: True}
    assert not qbf.check(qbf.forall([x, y], qbf.exists([z], z == y & ~x)), tmp_path / "again.aig")


@needs("berkeley-abc", "yosys")
@pytest.mark.parametrize("seed", range(4))
def test_any_names_make_distinct_ports_in_blif(tmp_path, seed):
    plain = awkwardly_named(tmp_path, seed, "s.blif")
    assert_equivalent(tmp_path, "s.blif", "order")
    counts = f"select -assert-count {len(plain.inputs)} i:*; select -assert-count {len(plain.outputs)} o:*"
    call(tmp_path, "yosys", "-q", "-p", f"read_blif s.blif; check -assert; {counts}")


@needs("yosys", "dot")
@pytest.mark.parametrize(("inputs", "outputs"), [([], {}), (["x"], {}), ([], {"y": 0, "z": 1})])
def test_a_strategy_may_lack_inputs_or_outputs(tmp_path, inputs, outputs):
    for name in ("s.v", "s.blif", "s.dot"):
        qbf.Certificate(None, inputs, [], outputs).write(tmp_path / name)
    for reader in ("read_verilog s.v", "read_blif s.blif"):
        call(tmp_path, "yosys", "-q", "-p", f"{reader}; write_json s.json")
        ports = json.loads((tmp_path / "s.json").read_text())["modules"]["s"]["ports"]
        assert list(ports) == [*inputs, *outputs]
        assert [ports[name]["bits"] for name in outputs] == [[str(edge)] for edge in outputs.values()]
    assert "<svg" in call(tmp_path, "dot", "-Tsvg", "s.dot")


@needs("dot")
def test_graphviz_shows_each_name_as_it_is(tmp_path):
    random_strategy(random.Random(0), AWKWARD[::2], AWKWARD[1::2]).write(tmp_path / "s.dot")
    picture = ElementTree.fromstring(call(tmp_path, "dot", "-Tsvg", "s.dot"))
    shown = {text.text for text in picture.iter("{http://www.w3.org/2000/svg}text")}
    assert shown >= {str(name) for name in AWKWARD if str(name).isprintable() and str(name).strip()} | {"a\\nb"}


@needs("dot")
@pytest.mark.parametrize("seed", range(5))
def test_the_graph_computes_the_strategy(tmp_path, seed):
    rng = random.Random(seed)
    certificate = random_strategy(rng, "abcd", "wxyz")
    certificate.write(tmp_path / "s.dot")
    graph = json.loads(call(tmp_path, "dot", "-Tdot_json", "s.dot"))
    labels = {node["_gvid"]: node["label"] for node in graph["objects"] if "nodes" not in node}

    def value(node, moves):
        wires = sorted((edge for edge in graph["edges"] if edge["head"] == node), key=lambda x: x.get("headport", ""))
        read = [value(wire["tail"], moves) != (wire["arrowhead"] == "odot") for wire in wires]
        if len(read) == 3:
            return read[1] if read[0] else read[2]
        known = {"and": all(read), "or": any(read), "xor": sum(read) == 1, "true": True, "false": False, **moves}
        return known[labels[node]] if labels[node] in known else read[0]

    for play in range(16):
        moves = {name: bool(play >> at & 1) for at, name in enumerate("abcd")}
        drawn = {label: value(node, moves) for node, label in labels.items() if label in certificate.outputs}
        assert drawn == certificate.evaluate(moves)


@pytest.mark.parametrize("format", ENDINGS)
def test_the_command_chooses_by_ending_or_by_flag(run, tmp_path, format):
    formula, out = tmp_path / "copy.qdimacs", tmp_path / f"strategy{ENDINGS[format]}"
    COPY.write(formula)
    assert run(formula, "--certificate", out)[0] == 10
    assert run(formula, "--certificate", tmp_path / "strategy", "--certificate-format", format)[0] == 10
    assert out.read_bytes().startswith(OPENINGS[format])
    assert out.read_bytes() == (tmp_path / "strategy").read_bytes()


def test_the_command_refuses_a_format_without_a_file(run):
    status, _, err = run("any.qdimacs", "--certificate-format", "dot")
    assert status == 2
    assert "needs --certificate OUT" in err
