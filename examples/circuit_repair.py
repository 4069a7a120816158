"""Repair an adder that Yosys made from `adder.v`: find the carry that is wrong, and the function that it should be.

Each carry in turn is replaced by a look-up table. Is there a table such that, for all inputs, the sum is right?
"""

import itertools
from pathlib import Path

import qbf

adder = qbf.read_circuit(Path(__file__).with_name("adder.aag"))
a, b = qbf.bitvec("a", 4), qbf.bitvec("b", 4)
carries = {name: qbf.boolean(f"{name}.i") for name in ("c1", "c2", "c3")}
outputs = adder({"a": a, "b": b} | {wire.name: wire for wire in carries.values()})
adds = outputs["sum"] == a.extend(5) + b.extend(5)

for bit, suspect in enumerate(carries):
    reads = [a[bit], b[bit], *[*carries.values()][bit - 1 : bit]]
    table = qbf.boolean("row", shape=(2,) * len(reads))
    patch = qbf.lookup(table, *reads)
    connected = qbf.all_of(wire == (patch if name == suspect else outputs[name]) for name, wire in carries.items())
    result = qbf.solve(qbf.exists(table, qbf.forall([a, b], qbf.exists(carries.values(), connected & adds))))
    if result.value:
        rows = itertools.product((0, 1), repeat=len(reads))
        ones = ("".join(map(str, row)) for row in rows if result[table[row]])
        print(f"{suspect} is the fault. It should be 1 where {reads} is {' or '.join(ones)}.")
    else:
        print(f"No change to {suspect} repairs the adder.")
