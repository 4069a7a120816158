"""Proofs in steps."""

import io
import pickle
import random

import pytest
from pysat.solvers import Minisat22

import qbf
from dependent import safety_game
from qbf._formats.forms import Steps
from qbf._results.proof import data_of, proof_of
from qbf._solving import proofs
from reference import evaluate, satisfies, seeds, signed, valuations

PEEK = qbf.parse("p cnf 3 2\na 1 2 0\nd 3 1 0\n2 -3 0\n-2 3 0\n")
# Whatever it sees, 3 is true, since 2 may be. Then 2 is made false.
TEXT = "qbf-proof 2\nv 2 3\ng 4 4\ns 6\nm 2 1\ns 0 1\nm 2 0\nend\n"


def read(text):
    return qbf.read_proof(io.StringIO(text))


def small_dqbf(rng):
    formula = qbf.Formula(
        [("a", [1, 2, 3])], [signed(rng, rng.sample(range(1, 6), 3)) for _ in range(rng.randint(3, 9))]
    )
    for existential in (4, 5):
        formula.exists(existential, depends_on=rng.sample([1, 2, 3], rng.randint(0, 3)))
    return formula


def random_steps(rng):
    variables, gates, steps = rng.sample(range(1, 6), 5), [], []
    for end in range(12, 12 + 2 * rng.randrange(4), 2):
        gates += rng.choices(range(end), k=2)
    edges, universals = range(12 + len(gates)), [2 * variables.index(x) + 2 for x in (1, 2, 3)]
    for at in range(rng.randint(1, 2)):
        moves = tuple((x, rng.choice(edges)) for x in rng.sample(universals, rng.randint(1, 3)))
        steps.append((rng.choice(edges), tuple(range(1, at + 1)), moves))
    return Steps(variables, gates, [*steps[:-1], (0, *steps[-1][1:])])


def each_claim_follows(formula, proof):
    """By the definition, but whatever the moves read."""
    for values in valuations(range(1, 6)):
        true = [False, True, *(values[x] == sign for x in proof.variables for sign in (True, False))]
        for left, right in zip(proof.gates[::2], proof.gates[1::2], strict=True):
            true += [true[left] and true[right], not (true[left] and true[right])]
        for claim, uses, moves in proof.steps if satisfies(values, formula.clauses) else ():
            is_played = all(true[x] == true[function] for x, function in moves)
            if is_played and all(true[proof.steps[used - 1][0]] for used in uses) and not true[claim]:
                return False
    return True


def test_random_steps_pass_when_they_follow_and_never_for_a_true_formula():
    outcomes = []
    for seed in seeds(300):
        rng = random.Random(seed)
        formula = small_dqbf(rng)
        value = evaluate(formula)
        for proof in (random_steps(rng) for _ in range(60)):
            follows = each_claim_follows(formula, proof)
            if follows or rng.random() < 0.05:
                verdict = qbf.check(formula, proof_of(proof), solver="own")
                assert not (verdict and value)
                assert verdict.valid is follows or "depends" in verdict.reason
                outcomes.append((verdict.valid, follows, value))
    for outcome in ((True, True, False), (False, True, True), (False, False, False)):
        assert outcomes.count(outcome) > 30


@pytest.fixture
def only_steps(monkeypatch):
    monkeypatch.setattr(proofs, "ENGINES", [])
    monkeypatch.setattr(proofs, "GROUND_NODES", -1)


def counter(bits, goal):
    """The opponent may count on, and the controller can hold it back only while the lowest bit is off."""
    now, then = (qbf.variables(f"{letter}{at}" for at in range(bits)) for letter in "st")
    push, hold, slip, inside, stays = qbf.variables("push hold slip inside stays")
    carry, moves = push & (~hold | now[0] | slip), []
    for bit, following in zip(now, then, strict=True):
        moves.append(following == (bit ^ carry))
        carry &= bit
    is_goal = qbf.all_of(bit if goal >> at & 1 else ~bit for at, bit in enumerate(now))
    body = qbf.all_of(
        [
            ~qbf.all_of(a == b for a, b in zip(now, then, strict=True)) | (inside == stays),
            qbf.any_of(now) | inside,
            ~(inside & is_goal),
            ~qbf.all_of([inside, *moves, ~stays]),
        ]
    )
    for variable, seen in ((hold, [*now, push]), (inside, now), (stays, then)):
        body = qbf.exists([variable], body, depends_on=seen)
    return qbf.Circuit(qbf.forall([*now, *then, push, slip], body))


def test_a_lost_game_gets_two_steps_for_each_round(only_steps, tmp_path):
    game = counter(5, 19)
    result = pickle.loads(pickle.dumps(qbf.solve(game, certificate=True)))
    assert (result.value, result.proof.steps, result.proof.rows) == (False, 2 * 20, ())
    assert "40 steps" in repr(result.proof) and "40 steps" in result._repr_html_()
    result.proof.write(tmp_path / "why.txt")
    assert qbf.read_proof(tmp_path / "why.txt") == result.proof != qbf.Proof([], [])
    assert qbf.check(game, tmp_path / "why.txt").value is False
    assert "does not follow" in qbf.check(counter(5, 20), result.proof).reason


def test_a_game_that_is_too_long_for_rows_gets_steps_by_itself(monkeypatch):
    monkeypatch.setattr(proofs, "TICKS", 10_000_000)
    game = counter(24, 300)
    proof = qbf.solve(game, certificate=True).proof
    assert proof.steps and qbf.check(game, proof).value is False


def spoiled(proof, rng):
    gates, steps = list(proof.gates), list(proof.steps)
    at, edge = rng.randrange(len(steps)), rng.randrange(2 * len(proof.variables) + len(gates))
    claim, uses, moves = steps[at]
    if gates and rng.random() < 0.3:
        gates[rng.randrange(len(gates))] ^= 1
    else:
        changed = tuple((x, edge if rng.random() < 0.3 else function) for x, function in moves)
        steps[at] = rng.choice([(edge, uses, moves), (claim, uses[1:], moves), (claim, uses, changed)])
    return proof_of(Steps(proof.variables, gates, steps))


def test_lost_games_are_proved_and_no_spoiled_proof_passes_for_a_won_one(only_steps, tmp_path):
    games, rng, verdicts = list(map(safety_game, seeds(150))), random.Random(0), []
    won = [game for game in games if evaluate(game)]
    for game in (game for game in games if game not in won):
        proof = qbf.solve(game, certificate=True).proof
        assert proof is None or qbf.check(game, proof).value is False
        for changed in (spoiled(data_of(proof), rng) for _ in range(3 if proof else 0)):
            assert not qbf.check(rng.choice(won), changed)
            verdicts.append(qbf.check(game, changed, dimacs=tmp_path / "question.cnf").valid)
            with Minisat22(bootstrap_with=qbf.read(tmp_path / "question.cnf").clauses) as solver:
                assert solver.solve() is not verdicts[-1]
    assert min(verdicts.count(True), verdicts.count(False)) > 15


def test_the_text_is_read_and_written_as_it_is(run, saved, tmp_path):
    read(TEXT).write(text := io.StringIO())
    assert text.getvalue() == TEXT
    assert read(TEXT.replace("\n", "\r\n\nc why\n")) == read(TEXT)
    PEEK.write(formula := tmp_path / "peek.dqdimacs")
    assert run("check", formula, saved(TEXT, "why.txt"))[0] == 0


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("v 2 3", "v 2 x", "x is not a variable"),
        ("g 4 4", "g 4 6", "malformed"),
        ("s 0 1", "s 1 1", "does not end with"),
        ("s 6\nm 2 1\ns 0 1\nm 2 0\n", "", "does not end with"),
        ("s 6", "s 8", "no variable and no gate"),
        ("m 2 1", "m 2 8", "no variable and no gate"),
        ("s 0 1", "s 0 2", "does not come before"),
        ("s 0 1", "s 0 0", "does not come before"),
        ("m 2 1", "m 3 0", "not the edge of a universal"),
        ("m 2 1", "m 4 1", "not the edge of a universal"),
        ("m 2 1", "m 2 3", "step 1 sets variable 2, on which"),
        ("g 4 4", "g 4 2", "step 1 sets variable 2, on which"),
        ("v 2 3", "v 1 3", "step 1 sets variable 1, on which"),
        ("m 2 1", "m 2 1\nm 2 0", "twice"),
        ("m 2 1", "m 2 0", "step 1 does not follow"),
        ("s 0 1", "s 0", "step 2 does not follow"),
    ],
)
def test_the_verdict_names_what_is_wrong(old, new, reason):
    assert reason in qbf.check(PEEK, read(TEXT.replace(old, new))).reason


@pytest.mark.parametrize(
    ("old", "new", "message", "line"),
    [
        ("v 2 3", "u 2 3", "expected the variables", 2),
        ("v 2 3", "v 2 2", "listed twice", 2),
        ("g 4 4", "g 4", "expected a gate", 3),
        ("g 4 4", "g 4 -4", "expected a gate", 3),
        ("g 4 4", "g 4 4000000000", "expected a gate", 3),
        ("g 4 4", "m 2 1", "after a step", 3),
        ("s 6", "s", "a step", 4),
        ("s 6", "r 01", "found 'r 01'", 4),
        ("end\n", "", "cut off", None),
    ],
)
def test_a_bad_file_names_the_cause_and_the_line(old, new, message, line):
    with pytest.raises(qbf.ParseError, match=message) as caught:
        read(TEXT.replace(old, new))
    assert caught.value.line == line
