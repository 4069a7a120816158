"""Synthesis: wire as few NAND gates as possible so that they compute an exclusive or."""

from itertools import count

import qbf

a, b = qbf.variables("a b")
signals, wires = {"a": a, "b": b}, {}

for gate in (f"g{at}" for at in count()):
    # The wires are left free, which makes them the first move.
    wires[gate] = qbf.choice(gate, list(signals), shape=2)
    signals[gate] = ~qbf.all_of(qbf.lookup(signals, wire) for wire in wires[gate])
    if result := qbf.solve(qbf.forall([a, b], signals[gate] == a ^ b)):
        break

for gate, pins in wires.items():
    print(f"{gate} = nand({', '.join(result[pins])})")
