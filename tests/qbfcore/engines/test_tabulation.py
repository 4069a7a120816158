"""Responses that clause learning finds hard."""

import random
from functools import reduce

import qbf
from reference import seeds


def test_a_truth_table_proves_a_constant_for_a_division():
    x, factor = qbf.integer("x", 0, 2**16 - 1), qbf.bitvec("factor", 16)
    result = qbf.solve(qbf.forall([x], x * factor.to_integer() >> 17 == x // 3), engine="expansion")
    assert result[factor] == 0xAAAB
    assert result.stats.swept_responses > 0


def test_a_truth_table_finds_the_one_reply():
    for seed in seeds(6):
        rng, (a, b), key = random.Random(seed), (qbf.bitvec(name, 10) for name in "ab"), qbf.bitvec("key", 1)
        i, j = rng.getrandbits(10), rng.getrandbits(10)

        def mixed(p, q):
            return (p * q ^ p * p * 77) + (q * q ^ p) * 5, (p + q) * (p ^ q * 3)

        found = [each == value % 1024 for each, value in zip(mixed(a, b), mixed(i, j), strict=True)]
        result = qbf.solve(
            qbf.forall([key], qbf.exists([a, b], qbf.all_of(found) & (key == a[0:1] ^ i % 2) | (key == 1))),
            engine="expansion",
            certificate=True,
        )
        reply = result.certificate.evaluate({key: 0})
        assert [value % 1024 for value in mixed(reply[a], reply[b])] == [value % 1024 for value in mixed(i, j)]


def test_a_diagram_settles_sums_in_different_orders():
    bits, (excuse,) = qbf.variables(f"b{at}" for at in range(38)), qbf.variables("excuse")
    first, second = (
        reduce(lambda total, bit: total + bit | 0, order, qbf.to_bitvec(0, 6))
        for order in (bits, random.Random(0).sample(bits, len(bits)))
    )
    is_rare = qbf.to_bitvec(sum(bits[:20]), 6) * first == 19 * 37 % 64
    result = qbf.solve(qbf.forall(bits, (first == second) & (excuse | ~is_rare)), engine="expansion")
    assert result.assignment == {"excuse": True}
    assert result.stats.swept_responses > 0
