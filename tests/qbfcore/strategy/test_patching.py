"""Patches for cut wires, as an engine and from `shrink`."""

import pickle
import random

import pytest

import qbf
from qbf._results import shrinking
from qbf._solving import circuit_plan
from qbf._solving.engine_tasks import tasks_of
from reference import seeds
from words import moves_of


def cut_circuit(seed, inputs, gates, cuts):
    """A random circuit against a copy whose gates are spelt otherwise, with some cut out and maybe one wrong."""
    rng, given, wires = random.Random(seed), list(qbf.boolean("x", shape=inputs)), list(qbf.boolean("k", shape=cuts))
    right, copy, places = list(given), list(given), dict(zip(rng.sample(range(gates), cuts), wires, strict=True))
    wrong = rng.randrange(3 * gates)
    for at in range(gates):
        (a, b), kind = rng.sample(range(max(len(right) - 3 * inputs, 0), len(right)), 2), rng.randrange(3)
        right.append([right[a] ^ right[b], right[a] & ~right[b], right[a] | right[b]][kind])
        spelt = [(copy[a] | copy[b]) & ~(copy[a] & copy[b]), copy[a] & ~copy[b], copy[a] | copy[b]][kind] ^ (
            at == wrong
        )
        copy.append(places.get(at, spelt))
    return given, wires, qbf.all_of(a == b for a, b in zip(right[-inputs:], copy[-inputs:], strict=True))


@pytest.mark.parametrize("is_negated", [False, True])
def test_the_engine_against_the_definition(monkeypatch, is_negated):
    monkeypatch.setattr(circuit_plan, "begin", lambda stage, budget: tasks_of(stage, circuit_plan.PATCHING))
    values = []
    for seed in seeds(120):
        given, wires, same = cut_circuit(seed, 4, 18, 1 + seed % 3)
        game = qbf.forall(given, qbf.exists(wires, same))
        result = qbf.solve(~game if is_negated else game, certificate=True, seed=seed)

        def survives(move, wires=wires, same=same):
            return any(qbf.solve(qbf.substitute(same, move | reply), engine="cdcl").value for reply in moves_of(wires))

        if result.value is not None:
            values.append(result.value != is_negated)
            assert values[-1] == all(map(survives, moves_of(given))), seed
            assert values[-1] or not survives({x.name: result.assignment.get(x.name, False) for x in given}), seed
            assert qbf.check(~game if is_negated else game, result.certificate), seed
    assert min(values.count(True), values.count(False)) > 5


def test_a_patch_is_as_small_as_the_gates_that_were_cut_and_wins(monkeypatch):
    monkeypatch.setattr(shrinking, "shrunk", lambda functions, *_: functions)
    patches = 0
    for seed in seeds(12):
        given, wires, same = cut_circuit(seed, 12, 300, 6)
        game = qbf.forall(given, qbf.exists(wires, same))
        result = qbf.solve(game, certificate=True, threads=1)
        small = pickle.loads(pickle.dumps(result.certificate.shrink(game, timeout=None)))
        assert qbf.check(game, small) and (result.value or small.patch is None), seed
        if small.patch is not None:
            signals = {name: small.signals.function(name) for name in small.patch.inputs}
            policy = {wire: qbf.substitute(small.patch.function(wire), signals) for wire in small.patch.outputs}
            assert qbf.check(game, policy) and small.patch.size <= 18 and "a patch of" in repr(small), seed
            patches += 1
    assert patches >= 4
