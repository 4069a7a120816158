"""`qbf-smt`: its commands, and the tools that call it."""

import os
import re
import shutil
import subprocess
import sys

import pytest

import qbf
from qbf._smtlib.interpreter import Interpreter
from reference import seeds
from scripts import Scribbler, by_z3

BYTE = "(_ BitVec 8)"
HARD = "(declare-const a (_ BitVec 96))(declare-const b (_ BitVec 96))"
HARD += "(assert (bvugt a (_ bv1 96)))(assert (bvugt b (_ bv1 96)))"
HARD += f"(assert (= (bvmul ((_ zero_extend 96) a) ((_ zero_extend 96) b)) (_ bv{2**127 - 1} 192)))"


def asker(**options):
    interpreter = Interpreter(qbf.Options(threads=1, **options))
    return lambda text: list(interpreter.answers(text.encode()))


@pytest.fixture
def program(tmp_path):
    """Under the names by which tools start a solver."""
    script = tmp_path / "qbf-smt"
    script.write_text(f"#!{sys.executable}\nfrom qbf._cli import run_smt\nrun_smt()\n")
    script.chmod(0o755)
    for name in ("z3", "yices-smt2", "cvc4", "cvc5"):
        (tmp_path / name).symlink_to(script)
    return script


def test_random_sessions_agree_with_z3():
    verdicts = []
    for seed in seeds(60):
        scribbler, ask, levels = Scribbler(seed), asker(), [[]]
        rng, scope = scribbler.rng, scribbler.scope(4)
        start = scribbler.declarations(scope) + scribbler.definition(scope)
        assert ask(f"(set-option :produce-unsat-cores {'true' if seed % 2 else 'false'}){start}") == []
        for step in range(14):
            action, term = rng.randrange(6), scribbler.term(scope, 0, 2)
            if action == 0:
                count = rng.randint(0, 2)
                levels += [[] for _ in range(count)]
                assert ask(f"(push {count})") == []
            elif action == 1:
                del levels[len(levels) - (count := rng.randrange(len(levels))) :]
                assert ask(f"(pop {count})") == []
            elif action < 4:
                levels[-1].append((name := f"n{step}" if seed % 2 and step % 3 else None, term))
                assert ask(f"(assert (! {term} :named {name}))" if name else f"(assert {term})") == []
            else:
                held = [pair for level in levels for pair in level] + [("it", term)] * (action == 5)
                (verdict,) = ask(f"(check-sat-assuming ({term}))" if action == 5 else "(check-sat)")
                verdicts.append(verdict)
                if verdict == "sat":
                    extra = scribbler.term(scope, rng.choice([0, 3]), 2)
                    value = ask(f"(get-value ({extra}))")[0].split()[-1].rstrip(")")
                    model = re.findall(r"define-fun (\w+) .* (\S+)\)", ask("(get-model)")[0])
                    held += [(None, f"(= {left} {right})") for left, right in [*model, (extra, value)]]
                else:
                    core = {*re.findall(r"\bn\d+", ask("(get-unsat-core)")[0]), None}
                    core |= {"it"} if ask("(get-unsat-assumptions)") != ["()"] else set()
                    held = [(name, each) for name, each in held if name in core]
                assert by_z3(start + "".join(f"(assert {each})" for _, each in held)) in (verdict == "sat", None), seed
    assert min(verdicts.count("sat"), verdicts.count("unsat")) > len(verdicts) // 8


def test_it_keeps_what_it_has_learnt():
    ask = asker()
    holes = "".join(f"(declare-const p{at} (_ BitVec 3))(assert (bvult p{at} #b110))" for at in range(7))
    ask(f"{holes}(declare-const on Bool)(assert (=> on (distinct p0 p1 p2 p3 p4 p5 p6)))(push 1)")

    def conflicts():
        verdict, statistics = ask("(check-sat-assuming (on))(get-info :all-statistics)")
        assert verdict == "unsat"
        return int((re.findall(r":conflicts (\d+)", statistics) or [0])[0])

    first = conflicts()
    ask("(pop 1)(push 1)(assert (bvult p0 p1))")
    assert first > 100 and conflicts() < first // 10


def test_each_command_is_answered_as_soon_as_it_is_whole():
    ask, text = asker(), '(set-option :print-success true) (declare-const |a;)| Bool) ; (\n(echo "a)""")(check-sat)'
    answers = [(at, answer) for at, letter in enumerate(text) for answer in ask(letter)]
    assert [answer for _, answer in answers] == ["success", "success", '"a)"""', "sat"]
    assert all(text[at] == ")" for at, _ in answers)


@pytest.mark.parametrize(
    "bad",
    [
        "(assert (and (! false :named y) z))",
        "(assert (let ((x false)) (bvadd x x)))",
        "(define-fun y ((x Bool)) Bool (! false :named x) junk)",
        "(declare-const x Bool)",
        "(pop 2)",
        "(set-option :print-success maybe)",
        "(get-unsat-core)",
        "(get-model 1)",
        "(check-sat-assuming (x))",
        "stray ",
        ")\n",
    ],
)
def test_a_bad_command_changes_nothing(bad):
    ask = asker()
    assert ask(f"(declare-const x {BYTE})(push 1)(assert (= x #x07))(check-sat)\n") == ["sat"]
    (error,) = ask(bad)
    assert re.fullmatch(r'\(error "line 2 column \d+: ([^"\n]|"")+"\)', error)
    assert ask("(get-value (x))(declare-const y Bool)(check-sat)(get-info :assertion-stack-levels)") == [
        "((x #x07))",
        "sat",
        "(:assertion-stack-levels 1)",
    ]


def test_options_scopes_and_resets():
    ask = asker()
    assert ask("(set-option :foo 1)(get-info :foo)(get-proof)(get-option :foo)") == ["unsupported"] * 4
    assert ask("(push 1)(declare-const a Bool)(pop 1)(declare-const a (_ BitVec 1))(assert (= a #b1))") == []
    assert ask("(check-sat)(get-value (a))") == ["sat", "((a #b1))"]
    assert ask("(assert false)(check-sat)(reset-assertions)(check-sat)(get-model)") == ["unsat", "sat", "(\n)"]
    assert ask("(set-option :global-declarations true)(push 1)(declare-const g Bool)(pop 1)(reset-assertions)") == []
    assert ask("(assert (! g :named on))(check-sat)(get-assignment)") == ["sat", "((on true))"]
    assert ask("(set-option :print-success true)(reset)(declare-const g Bool)(get-option :print-success)") == [
        "success",
        "success",
        "false",
    ]
    assert ask("(exit)(check-sat)") == []


def test_objectives_count_in_their_order():
    ask = asker()
    ask(f"(declare-const x {BYTE})(declare-const y {BYTE})(assert (forall ((d {BYTE})) (bvule (bvand d #x0f) x)))")
    ask("(assert (bvule y x))(push 1)(minimize x)(maximize y)")
    assert ask("(check-sat)(get-value (x y))(get-objectives)")[1:] == [
        "((x #x0f) (y #x0f))",
        "(objectives\n (x 15)\n (y 15)\n)",
    ]
    assert ask("(pop 1)(maximize y)(minimize x)(check-sat)(get-value (x y))")[1] == "((x #xff) (y #xff))"
    assert ask("(assert (bvult x #x01))(check-sat)") == ["unsat"]


@pytest.mark.parametrize("start", ["", "(push 1)", "(minimize a)"])
def test_a_limit_gives_unknown(start):
    ask = asker()
    assert ask(f"{HARD}{start}(set-option :timeout 1)(check-sat)(get-info :reason-unknown)") == [
        "unknown",
        "(:reason-unknown timeout)",
    ]
    assert ask("(reset-assertions)(set-option :timeout 0)(check-sat)") == ["sat"]


@pytest.mark.parametrize(
    "command",
    ["z3 -smt2 -in -T:1", "z3 -in -t:100 model=true", "yices-smt2 --incremental -t 1", "cvc5 --lang smt2 --tlimit=100"],
)
def test_the_flags_of_other_solvers(program, command):
    name, *flags = command.split()
    done = subprocess.run([program.with_name(name), *flags], input=f"{HARD}(check-sat)", capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "unknown\n", "")


def test_a_file_with_an_error_sets_the_status(program, saved):
    done = subprocess.run(
        [program, saved("(assert x)(check-sat)(assert".encode("utf-16"))], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (1, "")
    assert re.fullmatch(r"\(error .*not declared.*\nsat\n\(error .*cut off.*\n", done.stdout)


DIVIDER = """
module top (input [15:0] x, output ok);
  (* keep *) wire [15:0] factor = $anyconst;
  (* keep{} *) wire [4:0] shift = $anyconst;
  wire [31:0] product = x * factor;
  assign ok = {};
endmodule
"""


@pytest.mark.skipif(not shutil.which("yosys-smtbmc"), reason="needs Yosys")
@pytest.mark.parametrize(
    ("solver", "attribute", "goal", "values"),
    [
        ("z3", "", "(product >> shift) == x / 3", {"factor": 0xAAAB, "shift": 17}),
        ("yices", "", "(product >> shift) == x / 9", {"factor": 0xE38F, "shift": 19}),
        ("cvc4", "", "(product >> shift) == x / 3", {"factor": 0xAAAB, "shift": 17}),
        ("z3", ", minimize", "(x >> shift) < 9 && factor == 7", {"factor": 7, "shift": 13}),
    ],
)
def test_yosys_fills_holes(program, saved, solver, attribute, goal, values):
    steps = f"read_verilog -formal {saved(DIVIDER.format(attribute, goal), 'top.v')}; prep -top top; "
    steps += f"qbfsat -solver {solver} -timeout 600 -assume-outputs"
    path = {"PATH": f"{program.parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(["yosys", "-p", steps], capture_output=True, text=True, env=os.environ | path)
    found = dict.fromkeys(values, 0)
    for name, place in re.findall(r"\\(\w+) \[(\d+)\] = 1'b1", done.stdout):
        found[name] += 1 << int(place)
    assert (done.returncode, found) == (0, values)


@pytest.mark.filterwarnings(
    "ignore::DeprecationWarning", "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)
def test_pysmt_drives_it(program):
    from pysmt import logics
    from pysmt import shortcuts as smt

    smt.reset_env().factory.add_generic_solver("qbf", [str(program)], [logics.BV, logics.BOOL, logics.QF_BV])
    x, y, p = smt.Symbol("x", smt.BVType(8)), smt.Symbol("y y", smt.BVType(8)), smt.Symbol("p")
    with smt.Solver("qbf", logics.BV) as solver:
        solver.add_assertion(smt.ForAll([y], smt.Equals(smt.BVMul(x, y), smt.BVAdd(y, smt.BVAdd(y, y)))))
        for value, wins in ((3, True), (4, False), (3, True)):
            solver.push()
            solver.add_assertion(smt.And(p, smt.Iff(p, smt.Equals(x, smt.BV(value, 8)))))
            assert solver.solve() is wins
            solver.pop()
        assert solver.solve() and solver.get_value(x) == smt.BV(3, 8)
        process = solver.solver
    assert process.wait() in (0, -15)
