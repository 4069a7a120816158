"""What circuits cost: reading QCIR, building expressions, and repairing a multiplier beside a loop on Z3.

    python bench/circuits.py [--gates N ...]

Each line is measured in a process of its own, in processor seconds on one thread.
"""

from __future__ import annotations

import argparse
import random
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import reduce
from operator import and_, or_, xor
from pathlib import Path
from typing import Any

import qbf
from api_costs import seconds, with_memory
from qbf._formula.formula import graph_of
from qbfcore.util.budget import Budget

Adder = Callable[[Any, Any, Any], tuple[Any, Any]]

RUNS = 5  # of a repair; the best counts


def reading(gates: int) -> str:
    rng = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "random.qcir")
        with open(path, "w") as out:
            blocks = (", ".join(map(str, range(first, first + 500))) for first in (1, 501))
            out.write("#QCIR-G14\nexists({})\nforall({})\n".format(*blocks) + f"output({1000 + gates})\n")
            for gate in range(1001, 1001 + gates):
                operands = gate - 1, rng.randint(1, 1000), max(1, gate - rng.randint(2, 2000))
                out.write(f"{gate} = {rng.choice(['and', 'or'])}({', '.join(str(-x) for x in operands)})\n")
        megabytes, taken = path.stat().st_size / 1e6, seconds(lambda: qbf.read(path))
    return f"reading {megabytes:.0f} MB of QCIR: {taken:.2f} s, {megabytes / taken:.0f} MB/s"


def building(gates: int, has_words: bool = False) -> str:
    def build() -> None:
        pool = qbf.variables(f"x{n}" for n in range(1000))
        node = qbf.integer("n", 0, 9) > 3 if has_words else pool[0]
        for n in range(1, gates + 1):
            node = (and_, or_, xor)[n % 3](node, pool[n % 1000])
        kept.append(graph_of(qbf.Circuit(node), Budget()))

    kept: list[object] = []
    what = f"{gates:,} gates{' above a comparison of words' if has_words else ''}"
    return f"an expression of {what}, built and ready for an engine: {seconds(build):.1f} s"


def plain_adder(a: Any, b: Any, c: Any) -> tuple[Any, Any]:
    return a ^ b ^ c, (a & b) | (c & (a ^ b))


def majority_adder(a: Any, b: Any, c: Any) -> tuple[Any, Any]:
    carry = (a & b) | (a & c) | (b & c)
    return (a & b & c) | (~carry & (a | b | c)), carry


def _product(partials: Sequence[Sequence[Any]], adder: Adder, zero: Any) -> list[Any]:
    total = [zero] * (2 * len(partials))
    for row, bits in enumerate(partials):
        carry = zero
        for column, bit in enumerate(bits):
            total[row + column], carry = adder(bit, total[row + column], carry)
        total[row + len(bits)] = carry
    return total


def _miter(width: int, holes: int, adder: Adder, variable: Callable[[str], Any], ite: Any, zero: Any) -> Any:
    """The tables, the inputs, and that a multiplier differs from one with tables for some partial products."""
    xs, ys = ([variable(f"{name}{at}") for at in range(width)] for name in "xy")
    right, holed = ([[x & y for x in xs] for y in ys] for _ in range(2))
    tables = []
    for place in random.Random(width).sample(range(width * width), holes):
        y, x = ys[place // width], xs[place % width]
        tables += (t := [variable(f"t{place}_{row}") for row in range(4)])
        holed[place // width][place % width] = ite(x, ite(y, t[3], t[2]), ite(y, t[1], t[0]))
    bits = map(xor, _product(right, plain_adder, zero), _product(holed, adder, zero))
    return tables, [*xs, *ys], reduce(or_, bits)


def repair(width: int, holes: int, adder: Adder) -> str:
    tables, inputs, differs = _miter(width, holes, adder, lambda name: qbf.variables(name)[0], qbf.ite, qbf.any_of())
    problem, results = qbf.exists(tables, qbf.forall(inputs, ~differs)), []
    taken = min(seconds(lambda: results.append(qbf.solve(problem, threads=1))) for _ in range(RUNS))
    assert results[0].value
    return f"{holes} tables in a {width}-bit multiplier, {adder.__name__}: {taken:.3f} s"


def repair_on_z3(width: int, holes: int) -> str:
    """Guess tables, put them in and simplify, and learn from the input that refutes them."""
    import z3

    tables, inputs, differs = _miter(width, holes, plain_adder, z3.Bool, z3.If, z3.BoolVal(False))

    def put_in(solver: Any, variables: list[Any]) -> Any:
        model = solver.model()
        return z3.simplify(z3.substitute(differs, *((x, model.eval(x, model_completion=True)) for x in variables)))

    def loop() -> None:
        guesser = z3.Solver()
        while guesser.check() == z3.sat:
            refuter = z3.Solver()
            refuter.add(put_in(guesser, tables))
            if refuter.check() == z3.unsat:
                return
            guesser.add(~put_in(refuter, inputs))
        raise AssertionError("no repair")

    return (
        f"{holes} tables in a {width}-bit multiplier, by a loop on Z3: {min(seconds(loop) for _ in range(RUNS)):.3f} s"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--gates", type=int, nargs="*", default=[10**6, 10**7], help="sizes of the expression")
    cases: list[tuple[Any, ...]] = [(reading, 10**6), *((building, gates) for gates in parser.parse_args().gates)]
    cases += [(building, 10**6, True)]
    cases += [(repair, 32, 1, plain_adder), (repair, 32, 1, majority_adder), (repair, 12, 10, plain_adder)]
    for case in [*cases, (repair_on_z3, 12, 10)]:
        with ProcessPoolExecutor(1) as fresh_process:
            print(fresh_process.submit(with_memory, *case).result(), flush=True)


if __name__ == "__main__":
    main()
