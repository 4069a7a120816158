import io
import pickle
import shutil
import subprocess

import pytest

import qbf
from qbf._formats.forms import GameStrategy
from qbf._results.controller import strategy_in
from reference import seeds
from systems import RandomSystem, only

level, inflow, pump = qbf.integer("level", 0, 10), qbf.integer("inflow", 0, 2), qbf.boolean("pump")
TANK = qbf.System({level: 5}, [("a", [inflow], inflow <= level + 1), ("e", [pump])], {level: level + inflow - 3 * pump})
SAFE = TANK.always((level >= 2) & (level <= 8))


@pytest.fixture(params=["_whole", "_fused", "_learnt", "_unrolled"])
def method(request, monkeypatch):
    only(monkeypatch, request.param)
    return request.param


def stored(controller):
    controller.write(file := io.BytesIO())
    return io.BytesIO(file.getvalue())


def solved(game, value, steps, seed, method, is_bounded=False):
    """Unrolling ends only where the attacker wins or the steps are bounded, and does not certify all of those."""
    options = qbf.Options(threads=1, preprocess=None if seed % 5 else False)
    if method == "_unrolled" and steps is None and not is_bounded:
        return None
    result = qbf.solve(game, options)
    assert (result.value, result.steps) == (value, steps), seed
    result = qbf.solve(game, options, certificate=True)
    if method == "_unrolled" and result.value is None:
        return None
    assert (result.value, result.steps) == (value, steps), seed
    for certificate in (result.certificate, stored(result.certificate)):
        assert qbf.check(game, certificate, solver="own").value is value, seed
    return result.certificate


def test_always_agrees_with_explicit_states(method):
    values = []
    for seed in seeds(150):
        own = RandomSystem(seed)
        names = own.some(own.known if seed % 3 else own.state)
        term, holds = own.table(names, [True] * 5 + [False])
        early, late = (holds, lambda _: True) if {*names} <= {*own.state} else (lambda _: True, holds)
        kept = own.rounds(early, lambda state, region: early(state) and own.forces(state, region, late))  # noqa: B023
        solved(own.system.always(term), kept[-1], None if kept[-1] else kept.index(False), seed, method)
        values.append(kept[-1])
    assert min(values.count(True), values.count(False)) > len(values) // 5


def reaching(own):
    (goal, is_goal), (avoid, is_avoided) = (own.table(own.some(own.state), [True] + [False] * x) for x in (2, 9))
    return goal, avoid, lambda state: is_goal(state) and not is_avoided(state), is_avoided


def test_reaches_agrees_with_explicit_states_and_its_controller_gets_there(method):
    counts = set()
    for seed in seeds(200):
        own, within = RandomSystem(seed), [None, None, 0, 1, 2][seed % 5]
        goal, avoid, is_goal, is_avoided = reaching(own)
        won = own.rounds(is_goal, lambda x, region: is_goal(x) or (not is_avoided(x) and own.forces(x, region)))  # noqa: B023
        won = won[: None if within is None else within + 1]
        counts.add(steps := won.index(True) if won[-1] else None)
        controller = solved(own.system.reaches(goal, avoid, within), won[-1], steps, seed, method, within is not None)
        if won[-1] and controller is not None:
            theirs = [name for kind, name, _ in own.blocks if kind == "a"]
            rows = controller.play(lambda rows: {x: own.values[x][0] for x in theirs}, start=own.initial[0])  # noqa: B023
            assert len(rows) <= steps + 1, seed
            assert is_goal(rows[-1]) or not all(legal(rows[-1]) for _, _, (_, legal) in own.blocks), seed
    assert counts >= {None, 0, 1, 2}


def assert_plays(own, plan, is_goal, see):
    """Against the first value of each of the other player's moves."""
    other = {name: own.values[name][0] for kind, name, _ in own.blocks if (kind == "a") == plan.value}
    if plan.value:
        rows = plan.play(lambda _: other, start=own.initial[-1])
        is_over = len(rows) == plan.steps + 1 and rows[-1].keys() == {*own.state}
        assert is_goal(rows[-1]) if is_over else not all(legal(rows[-1]) for _, _, (_, legal) in own.blocks)
        for count, row in enumerate(rows[:-1], 1):
            assert plan.evaluate(map(see, rows[:count])).items() <= row.items()
    else:
        for length in range(plan.steps + 1):
            rows = plan.play([other] * length)
            assert {name: rows[0][name] for name in own.state} in own.initial
            assert len(rows) <= length or not is_goal(rows[-1])


def test_plans_agree_with_sets_of_states():
    counts = set()
    for seed in seeds(150):
        own = RandomSystem(seed)
        goal, avoid, is_goal, is_avoided = reaching(own)
        term, see = own.table(own.some(own.state), [0, 1, 2]) if seed % 3 else (None, lambda _: 0)
        game = own.system.reaches(goal, avoid, 3, [] if term is None else [term])
        result = qbf.solve(game, threads=1, certificate=True)
        steps = next((x for x in range(4) if own.has_plan(own.initial, x, is_goal, is_avoided, see)), None)
        assert (result.value, result.steps) == (steps is not None, steps), seed
        counts.add(steps)
        plan = pickle.loads(pickle.dumps(result.certificate))
        assert qbf.check(game, plan).value is qbf.check(game, stored(plan), solver="own").value is result.value, seed
        assert_plays(own, plan, is_goal, see if term is not None else lambda _: ())
        if term is None and result.value:
            states = own.initial
            for moves in result.plan:
                states = own.beliefs_after(states, moves)
            assert len(result.plan) == steps and all(map(is_goal, states)), seed
    assert counts >= {None, 0, 1, 2}


def test_a_controller_answers_plays_and_is_pickled():
    controller = pickle.loads(pickle.dumps(qbf.solve(SAFE, certificate=True).certificate))
    assert qbf.check(pickle.loads(pickle.dumps(SAFE)), controller)
    assert (controller.evaluate({level: 8, inflow: 2}), controller.evaluate({})) == ({"pump": True}, {})
    rows = controller.play([2] * 9, steps=6)
    assert len(rows) == 7 and all(2 <= row[level] <= 8 for row in rows) and "<table>" in rows._repr_html_()
    assert len(controller.play([2])) == 2


def test_the_opponent_shows_how_we_lose():
    result = qbf.solve(TANK.always((level >= 5) & (level <= 6)), certificate=True)
    assert (result.value, result.steps) == (False, 1)
    assert [row[level] for row in result.certificate.play([False] * 5)] == [5, 7]


def changed(controller, **parts):
    return qbf.Controller(controller._source, GameStrategy(**vars(strategy_in(controller)[1]) | parts))


def test_wrong_controllers_are_rejected(tmp_path):
    good = qbf.solve(SAFE, certificate=True).certificate
    (move,) = strategy_in(good)[1].functions
    for parts, reason in [
        ({"functions": {move: 0}}, "a step from the invariant fails"),
        ({"functions": {move: move}}, "not yet known"),
        ({"functions": {}}, "a function for just each"),
        ({"functions": {move: 10**6}}, "malformed"),
        ({"regions": [1]}, "has a state that is lost"),
        ({"regions": [0]}, "outside the invariant"),
        ({"regions": [move - 2]}, "reads a move"),
    ]:
        assert reason in qbf.check(SAFE, changed(good, **parts), dimacs=tmp_path / "q.cnf").reason
        assert qbf.solve(tmp_path / "q.cnf").value
    up = qbf.System({level: 0}, [("e", [pump])], {level: level + pump})
    climber = qbf.solve(up.reaches(level == 4), certificate=True).certificate
    assert "low enough" in qbf.check(up.reaches(level == 4, within=3), climber).reason
    assert "does not lower" in qbf.check(up.reaches(level == 4), changed(climber, functions={10: 0})).reason
    delayer = qbf.solve(up.reaches(level == 4, within=3), certificate=True).certificate
    assert not qbf.check(up.reaches(level == 4, within=4), delayer) and not qbf.check(up.reaches(level == 4), delayer)
    assert "not initial" in qbf.check(up.reaches(level == 4, within=3), changed(delayer, picks=[2])).reason


def test_a_file_is_checked_as_the_circuit_that_it_is():
    text = stored(qbf.solve(SAFE, certificate=True).certificate).read().decode()
    header, *lines = text.splitlines()
    inputs = int(header.split()[2])

    def reason(*changes, game=SAFE):
        edited = dict(enumerate(lines)) | dict(changes)
        return qbf.check(game, io.StringIO("\n".join([header, *edited.values(), ""]))).reason

    latch, following, *first = lines[inputs].split()
    assert reason() is None
    assert "do not follow" in reason((inputs, f"{latch} {following} {int(not first)}"))
    assert "do not follow" in reason((inputs, " ".join([latch, latch, *first])))
    assert reason((inputs + int(header.split()[3]), "0"))
    assert "other variables" in reason(game=qbf.System(True, [("e", [pump])], {}).always(pump))
    for old, new, message in [
        ("qbf-controller 1", "qbf-controller 2", "version 2"),
        ("qbf-controller", "other", "no line"),
        ('"regions":[', '"regions":[-', "damaged"),
        ("]}", "", "damaged"),
    ]:
        with pytest.raises(qbf.ParseError, match=message):
            qbf.check(SAFE, io.StringIO(text.replace(old, new)))


def test_wrong_plans_are_rejected():
    light, press = qbf.variables("light press")
    lamp, stuck = (qbf.System(True, [("e", [press])], {light: after}) for after in (light ^ press, light))
    ours = qbf.solve(lamp.reaches(light, sees=[light]), certificate=True).certificate
    assert qbf.check(stuck.reaches(light, sees=[light]), ours).counterexample == {"light": False}
    assert "fails" in qbf.check(lamp.reaches(light, sees=[~light]), ours).reason
    assert "too long" in qbf.check(lamp.reaches(light, within=0, sees=[light]), ours).reason
    assert "what we see" in qbf.check(lamp.reaches(light, sees=[]), ours).reason
    assert "other variables" in qbf.check(lamp.reaches(light), stored(ours)).reason
    theirs = qbf.solve(lamp.reaches(light, within=2, sees=[]), certificate=True).certificate
    assert [row[light] for row in theirs.play([True, False])] == [True, False, False]
    assert "longest" in qbf.check(lamp.reaches(light, within=3, sees=[]), theirs).reason
    assert "not beaten" in qbf.check(lamp.reaches(~light, within=2, sees=[]), theirs).reason
    blind = qbf.solve(stuck.reaches(light, within=1, sees=[light]), certificate=True).certificate
    assert "1 steps is not beaten" in qbf.check(lamp.reaches(light, within=1, sees=[light]), blind).reason
    outputs = strategy_in(blind)[1].circuit.outputs
    outputs["seen0@0/1"] = outputs["light@0/1"] = 2
    assert "not yet made" in qbf.check(lamp.reaches(light, within=1, sees=[light]), blind).reason


def test_a_controller_is_free_in_states_that_it_never_reaches(tmp_path):
    """The counter stays even, and only odd values would ask for the pump."""
    count = qbf.bitvec("count", 6)
    game = qbf.System({count: 0}, [("e", [pump])], {count: count * count + 2}).always(pump ^ (count * count != 9))
    assert qbf.solve(game, certificate=True).certificate.size == 0
    controller = qbf.solve(SAFE, certificate=True).certificate
    controller.write(tmp_path / "keeper.dot")
    assert "pump" in controller._repr_svg_() and "pump" in (tmp_path / "keeper.dot").read_text()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: qbf.System({level: 5}, [], {level: level + inflow}), "'inflow', which is no move and has no next"),
        (lambda: qbf.System({level: 5, pump: True}, [], {level: level}), "'pump', which is no move and has no next"),
        (lambda: qbf.System(True, [("a", [inflow], pump), ("e", [pump])], {}), "'pump', which is a later move"),
        (lambda: qbf.System(level > 10, [], {level: level}), "no state meets"),
        (lambda: qbf.System(True, [("e", [level])], {level: level}), "comes twice"),
        (lambda: qbf.System(True, [("x", [pump])], {}), "a move is"),
        (lambda: TANK.reaches(pump), "only the state"),
        (lambda: TANK.reaches(True, within=-1), "from 0 up"),
        (lambda: TANK.always(qbf.exists([pump], pump)), "no quantifiers"),
    ],
)
def test_mistakes_are_named(make, message):
    with pytest.raises(qbf.FormulaError, match=message):
        make()


@pytest.mark.parametrize(
    "call",
    [qbf.count, qbf.eliminate, qbf.preprocess, qbf.expand, qbf.explain, qbf.Solver, lambda game: game.clauses[0]],
)
def test_what_needs_clauses_refuses_a_game(call):
    with pytest.raises(qbf.UnsupportedError, match="game over time"):
        call(SAFE)


def test_a_limit_gives_no_answer():
    count = qbf.bitvec("count", 60)
    system = qbf.System({count: 0}, [("e", [pump])], {count: count + pump})
    for game in (system.reaches(count == 2**59), system.reaches(count == 2**59, sees=[])):
        assert qbf.solve(game, timeout=0.3).reason == "timeout"


BENCH = """module bench (input clock, input [1:0] inflow);
  reg started = 0; reg [3:0] level = 5; wire pump;
  keeper own (.clock(clock), .reset(!started), .\\inflow[0] (inflow[0]), .\\inflow[1] (inflow[1]), .pump(pump));
  always @(posedge clock) begin started <= 1; if (started) level <= level + inflow - 3 * pump; end
  always @* begin assume(inflow < 3); assert(level >= 2 && level <= 8); end
endmodule
"""


@pytest.mark.skipif(not shutil.which("yosys"), reason="needs Yosys")
def test_yosys_finds_no_failure_of_the_verilog(saved, tmp_path):
    controller = qbf.solve(SAFE, certificate=True).certificate
    controller.write(tmp_path / "keeper.v")
    controller.write(tmp_path / "keeper.aig")
    steps = f"read_aiger {tmp_path}/keeper.aig; design -reset; read_verilog -formal {tmp_path}/keeper.v "
    steps += f"{saved(BENCH, 'bench.v')}; prep -flatten -top bench; sat -seq 12 -set-assumes -prove-asserts -verify"
    assert subprocess.run(["yosys", "-q", "-p", steps], capture_output=True).returncode == 0
