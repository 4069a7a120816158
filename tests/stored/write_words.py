"""Write what has joined `write.py`'s files since the first release: `python write_words.py FOLDER`, after that one.

These are words, solvers with names, optima, proofs, hints, objectives, and rows without an answer.
"""

import io
import os
import pickle
import sys
from pathlib import Path

import qbf

PEEK = "p cnf 3 2\na 1 2 0\nd 3 1 0\n2 -3 0\n-2 3 0\n"
STEPS = "qbf-proof 2\nv 2 3\ng 4 4\ns 6\nm 2 1\ns 0 1\nm 2 0\nend\n"
HINTED = "aag 1 1 0 1 0\n2\n2\ni0 1\no0 2\nc\nSkolem\nqbf-hints 1\ngates\nlemma 1\nmoves 2\ncases\n"
FILES = {
    "peek.dqdimacs": PEEK,
    "copy.qdimacs": "p cnf 2 2\na 1 0\ne 2 0\n1 -2 0\n-1 2 0\n",
    "pick.cnf": "p cnf 3 2\n1 2 0\n2 3 0\n",
    "pick.objective": "qbf-objective 1\n# costs\n2 1\n5,2\nc and one more\n2 3 0\n",
}


def solvers():
    x, y, z = qbf.variables("x y z")
    n, m = qbf.integer("n", 0, 5), qbf.integer("m", 0, 2)
    named = qbf.Solver().exists(n).forall(m)
    named.add(n > m + 2)
    named.push()
    named.add(n < 3)
    flat = qbf.Solver((x ^ y) & (n == 4))
    flat.add(x)
    flat.push()
    flat.add_clause([-qbf.Circuit((x ^ y) & (n == 4)).numbers["x"]])
    quantified = qbf.Solver(qbf.exists([x], qbf.forall([y], qbf.exists([z], x & (y ^ z)))))
    return {"named_solver": named, "flat_solver": flat, "quantified_solver": quantified}


def objects():
    t, v, u = qbf.integer("t", 0, 15), qbf.integer("v", 10, 19), qbf.bitvec("u", 4, signed=True)
    colour = qbf.choice("colour", ["red", "green", "blue"])
    offset = qbf.forall([t], qbf.implies(t < 10, qbf.exists([v], v == t + 10)))
    words = (colour != "red") & (u < -6) & (v % 5 == 2) & qbf.at_most(1, qbf.variables("p q"))
    return {
        "words": words,
        "offset": offset,
        "offset_result": qbf.solve(offset, certificate=True),
        "optimum": qbf.maximize(words, v + u.to_integer(), certificate=True),
        "block": qbf.read_circuit(io.StringIO("aag 3 2 0 1 1\n2\n4\n7\n6 2 4\ni0 a\ni1 b\no0 nand\n")),
        "rows_proof": qbf.solve(qbf.parse(PEEK), certificate=True).proof,
        "steps_proof": qbf.read_proof(io.StringIO(STEPS)),
        "hinted": qbf.read_certificate(io.StringIO(HINTED)),
        "gaps": qbf.Formula(clauses=[[1, 3], [-3, 6]]),
        **solvers(),
    }


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    for name, text in FILES.items():
        Path(name).write_text(text)
    stored = objects()
    for name, file in [("rows_proof", "rows.proof"), ("steps_proof", "steps.proof"), ("hinted", "hinted.aag")]:
        stored[name].write(file)
    stored["offset_result"].certificate.write("offset.aag")
    for name in ("timeouts.csv", "timeouts.jsonl"):
        qbf.solve_many(["game.qdimacs"], output=name, workers=1)
        qbf.solve_many(["lost.qdimacs"], output=name, workers=1, timeout=0)
    for protocol in (2, 5):
        Path(f"words-{protocol}.pickle").write_bytes(pickle.dumps(stored, protocol))
