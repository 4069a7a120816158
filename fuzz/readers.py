"""Fuzz one reader with atheris: `readers.py dimacs|qcir|aiger [libFuzzer's flags]`.

Any exception but a `qbf.Error` is a find. What is read must also survive writing and reading again, and a small formula
must get a certificate that the checker accepts.
"""

import gzip
import io
import sys
import tempfile
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["qbf"]):
    import qbf
    import qbf._formats.aiger
    import qbf._formats.qcir

GAME = qbf.parse("p cnf 3 3\na 1 2 0\ne 3 0\n-3 1 0\n-3 2 0\n3 -1 -2 0\n")
SYMBOLS = b"i0 1\ni1 2\no0 3\nc\nSkolem\n"
SEEDS = {
    "dimacs": [
        b"c x\np cnf 3 2\ne 1 0\na 2 0\ne 3 0\n1 -2 3 0\n-1 2 -3 0\n%\n0\n",
        b"p cnf 5 3\na 1 2 0\nd 3 1 0\nd 4 2 0\ne 5 0\n1 3 -4 0\n-3 4 5 0\n-2 -5 4 0\n",
        gzip.compress(b"p cnf 2147483647 1\n2147483647 0\n", mtime=0),
        "title\r\np cnf 1 1\r\n1".encode("utf-16"),
    ],
    "qcir": [
        b"#QCIR-G14\nfree(f)\nforall(a, b)\nexists(c)\noutput(-g)\nh = xor(a, c)\nk = ite(h, b, f)\ng = or(h, -k)\n",
        b"#QCIR-14\nexists(1)\noutput(5)\n3 = and(1, 2)\n4 = forall(2; 3)\n6 = and()\n5 = xor(4, 6)\n",
    ],
    "aiger": [b"aag 3 2 0 1 1\n2\n4\n6\n6 4 2\n" + SYMBOLS, b"aig 3 2 0 1 1\n6\n\x02\x02" + SYMBOLS],
}


def formula(data: bytes) -> None:
    try:
        first = qbf.parse(data)
    except qbf.Error:
        return
    first.write(text := io.BytesIO())
    second = qbf.parse(text.getvalue())
    assert isinstance(first, qbf.Circuit) or first == second
    if len(first.clauses) < 40:
        result = qbf.solve(first, threads=1, certificate=True)
        assert result.value is qbf.solve(second, threads=1).value
        assert result.certificate is None or qbf.check(first, result.certificate, solver="own")


def certificate(data: bytes) -> None:
    try:
        first = qbf.read_certificate(io.BytesIO(data))
    except qbf.Error:
        return
    first.write(text := io.BytesIO(), binary=True)
    second = qbf.read_certificate(io.BytesIO(text.getvalue()))
    moves = dict.fromkeys(first.inputs, True)
    assert first.evaluate(moves) == second.evaluate(moves)
    qbf.check(GAME, first, solver="own")


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1] not in SEEDS:
        sys.exit(__doc__)
    warnings.simplefilter("ignore", qbf.InputWarning)
    corpus = Path(tempfile.mkdtemp(prefix="qbf-fuzz-"))
    for at, seed in enumerate(SEEDS[sys.argv[1]]):
        (corpus / str(at)).write_bytes(seed)
    atheris.Setup([sys.argv[0], *sys.argv[2:], str(corpus)], certificate if sys.argv[1] == "aiger" else formula)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
