import itertools
import random
import shutil
import subprocess

import pytest

import qbf
from qbf._solving.over_time import plan
from reference import seeds
from systems import only

COPY = "aag 6 2 1 1 3\n2\n4\n6 13\n6\n8 2 5\n10 3 4\n12 9 11\ni0 request\ni1 controllable_grant\nl0 error\no0 bad\n"


class RandomGame:
    """Its failure is a latch that records any of a few conditions. Some latches are copies, and some constant."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.count, self.gates = rng.randint(2, 5), []
        self.leaves = 4 + self.count
        edges = [*range(2, 2 * self.leaves, 2)]
        for _ in range(14):
            edges.append(self.gate(*(rng.choice(edges) ^ rng.getrandbits(1) for _ in range(2))))
        self.next = [rng.choice([*edges, 0]) ^ rng.getrandbits(1) for _ in range(self.count - 1)]
        self.next[-1] = self.next[0] if seed % 3 == 0 else self.next[-1]
        self.next.append(self.gate(self.gate(edges[-1] ^ 1, edges[-2] ^ 1), rng.choice(edges[4:]) | 1) ^ 1)
        self.resets = [rng.choice([0, 0, 1, 10 + 2 * at]) for at in range(self.count - 1)] + [0]
        lines = [f"aag {self.leaves + len(self.gates)} 4 {self.count} {seed % 2} {len(self.gates)} {1 - seed % 2}"]
        lines += [2, 4, 6, 8, *(f"{10 + 2 * at} {x} {self.resets[at]}" for at, x in enumerate(self.next))]
        lines += [2 * self.leaves, *rng.sample([" ".join(map(str, each)) for each in self.gates], len(self.gates))]
        self.text = "".join(f"{line}\n" for line in [*lines, "i0 controllable_a", "i1 u", "i3 controllable_b"])

    def gate(self, left, right):
        self.gates.append((own := 2 * (self.leaves + len(self.gates) + 1), left, right))
        return own

    def after(self, state, inputs):
        values = [0, *inputs, *state]
        for _, left, right in self.gates:
            values.append((values[left // 2] ^ left & 1) & (values[right // 2] ^ right & 1))
        return tuple(values[edge // 2] ^ edge & 1 for edge in self.next)

    def value(self):
        region, pairs = {*itertools.product(*[(0, 1)] * (self.count - 1), [0])}, [*itertools.product((0, 1), repeat=2)]
        while lost := {
            state
            for state in region
            if not all(any(self.after(state, (a, u, v, b)) in region for a, b in pairs) for u, v in pairs)
        }:
            region -= lost
        return region >= {*itertools.product(*([reset] if reset < 2 else [0, 1] for reset in self.resets))}


@pytest.mark.parametrize("method", ["_whole", "_fused", "_by_parts", "_abstracted", "_learnt"])
def test_each_method_agrees_with_explicit_states(method, monkeypatch):
    only(monkeypatch, method)
    monkeypatch.setattr(plan, "LEAST_VISIBLE", 2)
    values = []
    for seed in seeds(300):
        own = RandomGame(seed)
        result = qbf.solve(game := qbf.parse(own.text, strict=True), certificate=True, threads=1)
        if result.value is not None:
            values.append(result.value)
            assert result.value is own.value() and qbf.check(game, result.certificate, solver="own"), seed
    assert {*values} == {True, False}


def test_a_solution_keeps_the_lines_of_its_game_and_is_safe(run, saved):
    for seed in seeds(60):
        own = RandomGame(seed)
        status, output, _ = run("synthesize", saved(own.text, "game.aag"))
        answer, _, solution = output.partition("\n")
        assert (status, answer) == ((10, "REALIZABLE") if own.value() else (20, "UNREALIZABLE"))
        if own.value():
            assert {" ".join(map(str, gate)) for gate in own.gates} | {"i0 u"} <= {*solution.splitlines()}
            assert "controllable" not in solution and qbf.solve(qbf.parse(solution, strict=True)).value


@pytest.mark.skipif(not (shutil.which("berkeley-abc") and shutil.which("yosys")), reason="needs ABC and Yosys")
def test_abc_proves_a_closed_loop(run, saved, tmp_path):
    assert run("synthesize", saved(COPY, "game.aag"), "-o", tmp_path / "loop.aag")[:2] == (10, "REALIZABLE\n")
    steps = "read_aiger -clk_name clock loop.aag; aigmap; write_aiger -zinit loop.aig"
    subprocess.run(["yosys", "-q", "-p", steps], cwd=tmp_path, check=True)
    assert b"Property proved" in subprocess.check_output(["berkeley-abc", "-c", "read loop.aig; pdr"], cwd=tmp_path)


@pytest.mark.parametrize(
    ("content", "status"),
    [
        (COPY, 10),
        (COPY.replace("\n", "\r\n"), 10),
        (COPY.replace("controllable_", ""), 20),
        (COPY.replace("6 13", "6 13 1"), 20),
        (b"aig 6 2 1 1 3\n13\n6\n\x03\x03\x06\x01\x01\x02i1 controllable_grant\n", 10),
        ("aag 3 2 0 1 1\n2\n4\n6\n6 2 4\ni1 controllable_x\n", 10),
        ("aag 3 2 0 1 1\n2\n4\n7\n6 2 4\ni1 controllable_x\n", 20),
    ],
)
def test_commands_decide_it(run, saved, tmp_path, content, status):
    assert run(path := saved(content, "game.aag"))[0] == run("synthesize", path)[0] == status
    assert run(path, "--certificate", controller := tmp_path / "controller.aig")[0] == status
    assert f"is {str(status == 10).lower()}" in run("check", path, controller)[1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (COPY.replace("6 13", "6 13 4"), "a latch starts at"),
        (COPY.replace("6 13", "6 15"), "undefined"),
        (COPY.replace("1 1 3", "1 1 3 0 1"), "constraints"),
        ("aag 1 0 1 0 0\n2 3\n", "one output or one bad state"),
    ],
)
def test_faults_are_named(content, message):
    with pytest.raises(qbf.ParseError, match=message):
        qbf.parse(content)


@pytest.mark.parametrize("command", ["info", "count", "eliminate", "preprocess", "expand", "--all"])
def test_commands_for_formulas_refuse_it(run, saved, command):
    status, _, complaint = run(command, saved(COPY, "game.aag"))
    assert status == 1 and "game over time" in complaint
