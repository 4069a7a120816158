"""Formats that we do not read, so that an error can say which one a file looks like."""

from __future__ import annotations

import re

UNPACK = "unpack it first"
WEIGHTS = "WCNF, for MaxSAT: clauses cannot have weights here"
SIGNS = {
    rb"\APK\x03\x04": f"a zip archive: {UNPACK}, or use gzip, bzip2 or xz",
    rb"\A\x28\xb5\x2f\xfd": f"zstd: {UNPACK}, or use gzip, bzip2 or xz",
    rb"\A\x04\x22\x4d\x18": f"LZ4: {UNPACK}, or use gzip, bzip2 or xz",
    rb"\A\x5d\x00\x00": f"LZMA: {UNPACK}, or use gzip, bzip2 or xz",
    rb"\A7z\xbc\xaf": f"a 7z archive: {UNPACK}",
    rb"\ARar!": f"a RAR archive: {UNPACK}",
    rb"(?s)\A.{257}ustar": f"a tar archive: {UNPACK}",
    rb"\A(\x1f\x8b|BZh|\xfd7zXZ)": f"an archive within an archive: {UNPACK}",
    rb"\A%PDF": "PDF",
    rb"\A\{\\rtf": "RTF: save it as plain text",
    rb"\A\x80[\x02-\x05]": "a Python pickle",
    rb"\Aversion https://git-lfs": "a Git LFS pointer: fetch the file itself",
    rb"(?i)\A\s*<(!doctype|html|\?xml)": "HTML or XML: did a download give a page in its place?",
    rb"\A\s*[{\[]": "JSON",
    rb"(?im)^\s*p\s+wcnf|^h\s+-?\d": WEIGHTS,
    rb"(?im)^\s*p\s+dnf": "DIMACS for a DNF: clauses must be a conjunction",
    rb"(?im)^\s*p\s+(cnf\+|knf)": "CNF with cardinality constraints: use qbf.at_most",
    rb"(?im)^\s*p\s+inccnf": "incremental CNF: use qbf.Solver",
    rb"(?m)^x\s*-?\d+( -?\d+)+ 0\s*$": "DIMACS with exclusive-or clauses: write them as gates in QCIR",
    rb"(?m)^\* #variable=|^min:|\dx?\s+x\d+\s*>=": "OPB, for pseudo-Boolean solvers",
    rb"[\r\n]a[ai]g( \d+){5}": "AIGER, which can have nothing above its header",
    rb"(?m)^\.(model|inputs)\s": "BLIF",
    rb"(?m)^\s*module\s+\S+\s*[(;#]": "Verilog",
    rb"(?m)^\s*MODULE\s": "SMV",
    rb"(?m)^INPUT\(": "an ISCAS netlist",
    rb"(?m)^\d+ sort ": "BTOR2",
    rb"(?m)^(fof|cnf|tff|thf)\(": "TPTP",
    rb"\Ap qrp": "a QRP proof",
    rb"\As cnf -?\d": "a solver's output",
    rb"\x00": "binary data",
}


def foreign_format(head: bytes) -> str | None:
    """What the start of a file that could not be read looks like."""
    return next((name for sign, name in SIGNS.items() if re.search(sign, head[:4096])), None)
