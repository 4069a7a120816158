"""Reading and writing SMT-LIB, with Z3 as the second opinion."""

import gzip
import io
import itertools
import json
import pickle
import re

import pytest
import z3

import qbf
from reference import evaluate, mixed_formula, seeds
from scripts import BINARY, OVERFLOWS, RELATIONS, by_z3, fixing, random_script
from words import moves_of, random_game

BYTE = "(_ BitVec 8)"
SQUARE = f"(set-logic QF_BV)\n(declare-const x {BYTE})\n(assert (= (bvmul x #x03) #x0f))\n(check-sat)\n"


def written(thing, **how):
    thing.write(text := io.BytesIO(), **how)
    return text.getvalue().decode()


def test_random_scripts_agree_with_z3_which_confirms_their_models():
    values = []
    for seed in seeds(400):
        formula = qbf.parse(text := random_script(seed))
        result = qbf.solve(formula, certificate=seed % 4 == 0)
        values.append(result.value)
        assert by_z3(text) in (result.value, None), seed
        assert result.certificate is None or qbf.check(formula, result.certificate), seed
        if result.value:
            widths = {name: int(size or 0) for name, size in re.findall(r"const (\w+) (?:Bool|.*Vec (\d+))", text)}
            assert by_z3(text + fixing({name: (result[name], widths[name]) for name in widths})) is not False, seed
        assert qbf.solve(qbf.parse(copy := written(formula, format="smtlib"), strict=True)).value == result.value, seed
        assert by_z3(copy) in (result.value, None), seed
    assert min(values.count(True), values.count(False)) > len(values) // 5


@pytest.mark.parametrize("width", [1, 3])
def test_each_operator_on_all_operands(width):
    z3s = "bvumul_noovfl bvsmul_noovfl bvsmul_noudfl ext_rotate_left ext_rotate_right bvcomp"
    forms = [f"({name} a b)" for name in {*f"{BINARY} {RELATIONS} {OVERFLOWS} {z3s}".split()}]
    forms += [f"({name} a)" for name in ("bvnego", "bvredor", "bvredand", "(_ rotate_left 4)", "(_ repeat 2)")]
    declarations = f"(declare-const a (_ BitVec {width}))(declare-const b (_ BitVec {width}))"
    a, b = z3.BitVecs("a b", width)
    for form in forms:
        theirs = z3.parse_smt2_string(f"{declarations}(assert (= {form} {form}))")[0].arg(0)
        formula = qbf.parse(f"{declarations}(declare-const r {theirs.sort().sexpr()})(assert (= r {form}))")
        found = {(move["a"], move["b"]): move["r"] for move in qbf.solutions(formula)}
        for x, y in itertools.product(range(2**width), repeat=2):
            value = z3.simplify(z3.substitute(theirs, (a, z3.BitVecVal(x, width)), (b, z3.BitVecVal(y, width))))
            assert found[x, y] == (z3.is_true(value) if z3.is_bool(value) else value.as_long()), (form, x, y)


@pytest.mark.parametrize(
    "content",
    [
        SQUARE.replace("\n", "\r\n"),
        SQUARE.replace("\n", " ; why (\r"),
        SQUARE.encode("utf-8-sig"),
        SQUARE.encode("utf-16"),
        gzip.compress(SQUARE.encode()),
        b"; p cnf 1 1, caf\xe9 0\n" + SQUARE.encode(),
        '(set-info :source |a ( "\n;|)(echo "a "" ) |")' + SQUARE.replace("QF_BV", "AUFBV").replace(" x", " |x|"),
        SQUARE.replace("(check-sat)", "(push 2)(assert false)(pop 1)(assert false)(pop)(check-sat)(assert false) junk"),
        SQUARE.replace("(assert", "(check-sat-assuming (").replace("(check-sat)", ")"),
        "(declare-const x Bool)(assert false)(reset)" + SQUARE.replace("(check-sat)", "(exit)(assert false)"),
        f"(define-sort W () {BYTE})(define-sort Id (T) T)" + SQUARE.replace(BYTE, "(Id W)"),
        "(declare-fun f (Int) Real)(declare-sort U 0)(declare-const u U)(define-fun g () Bool (< (f 1) 2.5))" + SQUARE,
        SQUARE.replace("(bvmul x #x03)", f"(! (bvmul (as x {BYTE}) (_ bv259 8)) :named n :pattern ((f x)) :flag)"),
        f"(assert (exists ((x Bool)) x))(assert (forall ((x (_ BitVec 2))) (= x x))){SQUARE}",
    ],
)
def test_spellings_of_one_script(saved, content):
    assert qbf.solve(saved(content, "any.txt")).assignment == {"x": 5}


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (
            "(declare-const m (Array Int Int))\n(assert (= m m))",
            "3:12: 'm' cannot be used, since it has the sort 'Array'",
        ),
        ("(declare-const r Real)\n(assert (= r r))", "3:12: 'r' cannot be used, since it has the sort 'Real'"),
        ("(declare-fun f (Bool) Bool)\n(assert (f true))", "3:10: 'f' cannot be used, since it is a function with"),
        ("(define-fun g ((n Int)) Bool true)\n(assert (g 1))", "3:10: 'g' cannot be used, .* 'Int'"),
        ("(assert (forall ((n Int)) true))", "2:21: 'n' cannot be bound"),
        ("(assert (= x 5))", "2:14: '5' has no width"),
        ("(assert (= x ((_ int2bv 8) x)))", "'int2bv' is not supported"),
        ("(assert y)", "2:9: 'y' is not declared"),
        ("(assert x)", r"expected a term of the sort Bool, not \(_ BitVec 8\)"),
        ("(assert (= x #b1))", r"operand 2 of = must be \(_ BitVec 8\), not \(_ BitVec 1\)"),
        ("(assert (bvult x))", "bvult takes 2 operands, not 1"),
        ("(assert (= #b1 ((_ extract 8 8) x)))", "cannot take the bits 8 down to 8"),
        ("(assert (let ((a true) (a true)) a))", "'a' is bound twice"),
        ("(declare-const x Bool)", "'x' is already declared"),
        ("(declare-const w (_ BitVec 0))", "at least one bit"),
        ("(assert (= x x)", "cut off"),
        ("(assert |x)", "cut off"),
        ("(assert true))", "2:14: expected a command in brackets"),
        ("(pop 1)", "0 levels"),
        ("(assert-soft true)", "'assert-soft' is not supported"),
    ],
)
def test_a_bad_script_is_refused_with_its_place(command, message):
    with pytest.raises(qbf.ParseError, match=message):
        qbf.parse(f"(declare-const x {BYTE})\n{command}")


@pytest.mark.parametrize(
    "text",
    [
        "(declare-const w (_ BitVec 65537))",
        "(assert (= ((_ repeat 99999999999) #b1) #b1))",
        f"(assert (= #b1 (_ bv{'9' * 70_001} 1)))",
        "(declare-const w (_ BitVec 2000))(assert (= w (bvmul w w)))",
        f"(assert (distinct {'true ' * 2001}))",
    ],
    ids=lambda text: text[:30],
)
def test_limits(text):
    with pytest.raises(qbf.LimitError):
        qbf.parse(text)


def test_calls_that_double_a_term_again_and_again_meet_a_limit(monkeypatch):
    monkeypatch.setattr("qbfcore.smtlib.symbols.MOST_EXPANDED", 10_000)
    chain = "".join(f"(define-fun f{at + 1} ((p Bool)) Bool (f{at} (not (f{at} (xor p q)))))" for at in range(40))
    with pytest.raises(qbf.LimitError, match="calls of defined functions"):
        qbf.parse(f"(declare-const q Bool)(define-fun f0 ((p Bool)) Bool (and p q)){chain}")


def test_deep_terms_and_long_chains_of_functions():
    depth = 100_000
    lets = "(let ((p (xor p q)))" * depth + "p" + ")" * depth
    chain = "".join(f"(define-fun f{at + 1} ((s Bool)) Bool (xor q (f{at} s)))" for at in range(depth))
    start = "(declare-const p Bool)(declare-const q Bool)(define-fun f0 ((s Bool)) Bool s)"
    formula = qbf.parse(f"{start}{chain}(assert {lets})(assert (f{depth} (not q)))")
    assert qbf.solve(qbf.parse(written(formula, format="smtlib"))).assignment == {"p": True, "q": False}


def test_names_stay_apart():
    names = ["|a b|", "|1|", "||", "é", "x", "|x[0]|", "|x[1]|", "|and_|"]
    text = "".join(f"(declare-const {name} (_ BitVec 3))" for name in names) + f"(assert (distinct {' '.join(names)}))"
    for formula in (first := qbf.parse(text), qbf.parse(written(first, format="smtlib"))):
        assert sorted(qbf.solve(formula).assignment.values()) == list(range(8))
    assert {"a b", "é", "x"} <= qbf.solve(pickle.loads(pickle.dumps(first))).assignment.keys()


def test_any_formula_can_be_written():
    for seed in seeds(80):
        _, outer, body, holds = random_game(seed)
        text = written(circuit := qbf.Circuit(body, free=outer), format="smtlib")
        assert qbf.count(qbf.parse(text)) == qbf.count(circuit), seed
        assert by_z3(text) in (any(map(holds, moves_of(outer))), None), seed
        clauses = mixed_formula(seed)
        assert qbf.solve(qbf.parse(written(clauses, format="smtlib"))).value == evaluate(clauses), seed


def test_z3_confirms_a_strategy_of_defined_functions():
    x, y, carry, big = qbf.bitvec("x", 4), qbf.bitvec("y", 4), qbf.boolean("carry"), qbf.boolean("or")
    game = qbf.forall([x, carry], qbf.exists([y, big], (y == x + carry) & (big == (x > 9))))
    text = written(qbf.solve(game, certificate=True).certificate, format="smtlib")
    claim = "(and (= (y x carry) (bvadd x (ite carry #x1 #x0))) (= (or_ x) (bvugt x #x9)))"
    text += f"(assert (not (forall ((x (_ BitVec 4)) (carry Bool)) {claim})))"
    assert by_z3(text) is qbf.solve(qbf.parse(text)).value is False


def test_every_command_takes_a_script(saved, run, tmp_path):
    path = saved(
        f"(declare-const x {BYTE})(declare-const p Bool)(assert (forall ((y {BYTE})) (bvule (bvand y #x7e) x)))",
        "a.smt2",
    )
    assert qbf.count(path) == 260 and qbf.minimize(path, "x").objective == 126
    assert run("count", path)[1] == "260\n"
    assert "V x=126 0\n" in run("minimize", path, saved("1 x\n", "costs"))[1]
    assert run(path, "--certificate", tmp_path / "s.aag")[0] == 10 and run("check", path, tmp_path / "s.aag")[0] == 0
    for name in ("b.qcir", "b.qdimacs", "b.smt2"):
        assert run("convert", path, tmp_path / name)[0] == 0 and qbf.solve(tmp_path / name)
    assert run("batch", "-q", path, "-o", tmp_path / "rows.jsonl")[0] == 0
    assert json.loads((tmp_path / "rows.jsonl").read_text().splitlines()[-1])["assignment"]["x"] >= 126
