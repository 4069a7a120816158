import bz2
import gzip
import io
import lzma
import os
import tarfile

import pytest
from hypothesis import given

import qbf
from qbf._formats import source
from reference import formulas

CLEAN = "p cnf 3 2\na 1 0\ne 2 3 0\n1 -2 0\n-1 2 3 0\n"
FORMULA = qbf.Formula([("a", [1]), ("e", [2, 3])], [[1, -2], [-1, 2, 3]])

AS_CLEAN = {
    "utf8_mark": CLEAN.encode("utf-8-sig"),
    "utf16_mark": CLEAN.encode("utf-16"),
    "utf16_big_endian_mark": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "utf16_without_mark": CLEAN.encode("utf-16-le"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(" ", "\t"),
    "trailing_blanks": CLEAN.replace("\n", "  \n"),
    "indented": CLEAN.replace("\n", "\n  "),
    "blank_lines": CLEAN.replace("\n", "\n\n"),
    "no_final_newline": CLEAN.rstrip(),
    "capitals": CLEAN.upper(),
    "dos_end_mark": CLEAN + "\x1a",
    "comments_anywhere": "c first\n" + CLEAN.replace("\n", "\nc more 1 0\n"),
    "comment_after_clause": CLEAN.replace("-2 0", "-2 0 c why"),
    "comment_inside_clause": CLEAN.replace("-1 2", "-1\nc 9\n2"),
    "comment_without_space": "created by hand\n" + CLEAN,
    "long_comment": "c" + "x" * 1_000_000 + " 1 0\n" + CLEAN,
    "comment_in_latin1": b"c caf\xe9 \x85\xff\n" + CLEAN.encode(),
    "comment_quoting_header": "c p cnf 9 9\n" + CLEAN,
    "clause_over_lines": CLEAN.replace("-1 2 3 0", "-1\n2\n3\n0"),
    "clauses_on_one_line": CLEAN.replace("-2 0\n", "-2 0 "),
    "satlib_ending": CLEAN + "%\n0\n\n",
    "empty_blocks": CLEAN.replace("a 1 0", "e 0\na 1 0\na 0"),
    "repeated_blocks": CLEAN.replace("e 2 3", "e 2 0\na 0\ne 3"),
    "huge_header": CLEAN.replace("cnf 3", "cnf 2000000000"),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode("utf-16")),
    "bzip2_and_a_line_break": bz2.compress(CLEAN.encode()) + b"\n",
}

DOUBTFUL = {
    "too_few_variables_declared": (CLEAN.replace("cnf 3", "cnf 2"), "declares 2 variables"),
    "too_few_clauses_declared": (CLEAN.replace("3 2", "3 1"), "declares 1 clauses"),
    "variables_past_the_limit": (CLEAN.replace("cnf 3", "cnf 2147483648"), "variables is past the limit of 2147483647"),
    "no_header": (CLEAN.split("\n", 1)[1], "header .* is missing"),
    "title": ("A planning problem, 3 steps\n" + CLEAN, "above the header"),
    "last_zero_missing": (CLEAN[:-2], "does not end with 0"),
}

CUT_OFF = {
    "inside_a_clause": CLEAN.replace("3 2", "3 5")[:-3],
    "inside_a_literal": CLEAN[: CLEAN.index("-1") + 1],
    "inside_the_prefix": CLEAN[:14],
    "inside_the_header": CLEAN[:7],
    "gzip": gzip.compress(CLEAN.encode())[:-10],
    "bzip2": bz2.compress(CLEAN.encode())[:-10],
    "xz": lzma.compress(CLEAN.encode())[:-10],
    "empty_file": "",
    "only_comments": "c nothing\n",
}

MALFORMED = {
    "word": (CLEAN.replace("-2", "x2"), 4, 3, "'x2'"),
    "word_after_crlf": (CLEAN.replace("-2", "x2").replace("\n", "\r\n"), 4, 3, "'x2'"),
    "decimal": (CLEAN.replace("2 3 0\n1", "2 3 0\n1.0"), 4, 1, "'1.0'"),
    "quantified_twice": (CLEAN.replace("e 2 3", "e 2 1"), 3, 5, "'1' is quantified twice"),
    "prefix_after_clauses": (CLEAN + "e 4 0\n", 6, 1, "after clauses"),
    "prefix_line_without_zero": (CLEAN.replace("a 1 0", "a 1"), 3, 1, "does not end with 0"),
    "negative_in_prefix": (CLEAN.replace("a 1", "a -1"), 2, 3, "'-1'"),
    "dependency_on_existential": (CLEAN.replace("e 2 3 0", "e 2 0\nd 3 2 0"), 4, 5, "'2' is not a universal"),
    "second_header": (CLEAN + CLEAN, 6, 1, "only once"),
    "other_format": (CLEAN.replace("cnf", "wcnf"), 1, 3, "'wcnf'"),
    "clause_after_percent": (CLEAN + "%\n1 0\n", 7, 1, "follows the '%'"),
    "variable_past_limit": (CLEAN.replace("-2", "-2147483648"), 4, 3, "limit of 2147483647"),
}


@pytest.mark.parametrize("name", AS_CLEAN)
def test_reads_as_clean(saved, name):
    assert qbf.read(saved(AS_CLEAN[name]), strict=True) == FORMULA


@pytest.mark.parametrize("name", DOUBTFUL)
def test_doubtful_input_warns_and_is_an_error_when_strict(name):
    text, cause = DOUBTFUL[name]
    with pytest.warns(qbf.InputWarning, match=cause):
        assert qbf.parse(text) == FORMULA
    with pytest.raises(qbf.ParseError, match=cause):
        qbf.parse(text, strict=True)


@pytest.mark.parametrize("name", CUT_OFF)
def test_cut_off_file_is_an_error(name):
    with pytest.raises(qbf.ParseError, match="looks cut off"):
        qbf.parse(CUT_OFF[name])


@pytest.mark.parametrize("chunk", [7, 1 << 18])
@pytest.mark.parametrize("name", MALFORMED)
def test_error_names_place_and_text(saved, monkeypatch, name, chunk):
    monkeypatch.setattr(source, "CHUNK", chunk)
    text, line, column, cause = MALFORMED[name]
    path = saved(text)
    with pytest.raises(qbf.ParseError, match=cause) as caught:
        qbf.read(path)
    assert (caught.value.path, caught.value.line, caught.value.column) == (str(path), line, column)


def test_unused_and_free_variables_repeats_and_tautologies_are_kept():
    formula = qbf.parse("p cnf 5 2\na 4 0\n1 1 -2 0\n3 -3 0\n")
    assert (formula.free, formula.clauses) == ([1, 2, 3], [[1, 1, -2], [3, -3]])


def test_huge_sparse_variable_numbers():
    formula = qbf.parse("p cnf 2147483647 2\ne 2147483647 0\n2147483647 0\n-2000000000 0\n")
    assert qbf.solve(formula).assignment == {2147483647: True, 2000000000: False}


def test_no_clauses_is_true_and_an_empty_clause_is_false():
    assert qbf.solve(qbf.parse("p cnf 0 0\n")).value is True
    assert qbf.solve(qbf.parse("p cnf 0 1\n0\n")).value is False


def test_reads_a_compressed_pipe():
    reading, writing = os.pipe()
    os.write(writing, gzip.compress(CLEAN.encode()))
    os.close(writing)
    with open(reading, "rb") as pipe:
        assert qbf.read(pipe) == FORMULA


def test_reads_open_text_files_and_leaves_them_open(saved):
    with open(saved(AS_CLEAN["comment_in_latin1"]), encoding="utf-8") as file:
        assert qbf.read(file) == qbf.read(io.StringIO(CLEAN)) == FORMULA
        assert not file.closed


def test_damaged_archive_is_an_error():
    with pytest.raises(qbf.ParseError, match="damaged"):
        qbf.parse(gzip.compress(CLEAN.encode())[:10] + b"\xff" * 30)


def test_mixed_dependency_lines_round_trip():
    text = "p cnf 6 1\na 1 2 0\nd 3 2 0\ne 4 0\na 5 0\nd 6 0\n3 4 6 0\n"
    formula, out = qbf.parse(text), io.StringIO()
    assert [formula.dependencies(variable) for variable in (3, 4, 6)] == [[2], [1, 2], []]
    formula.write(out)
    assert out.getvalue() == text


@given(formulas())
def test_what_is_written_reads_back(formula):
    out = io.BytesIO()
    formula.write(out)
    assert qbf.parse(out.getvalue(), strict=True) == formula


@pytest.mark.parametrize(("name", "start"), [("f.qdimacs", b"p cnf"), ("f.gz", b"\x1f\x8b"), ("f.xz", b"\xfd7z")])
def test_writes_by_the_ending(tmp_path, name, start):
    FORMULA.write(tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)
    assert qbf.read(tmp_path / name) == FORMULA


def test_a_failed_write_leaves_the_old_file(saved, monkeypatch):
    def full_disk(_):
        yield b"p cnf"
        raise OSError(28, "No space left on device")

    path = saved("old")
    monkeypatch.setattr("qbf._formats.dimacs.chunks", full_disk)
    with pytest.raises(OSError, match="No space"):
        FORMULA.write(path)
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


@pytest.mark.parametrize("chunk", [7, 1 << 18])
@pytest.mark.parametrize(("module", "padding"), [(lzma, 0), (lzma, 4), (lzma, 64), (gzip, 0), (gzip, 5), (bz2, 0)])
def test_every_stream_of_an_archive_is_read(monkeypatch, module, padding, chunk):
    monkeypatch.setattr(source, "CHUNK", chunk)
    packed = b"".join(module.compress(part) + bytes(padding) for part in (b"p cnf 1 2\n1 0\n", b"", b"-1 0\n"))
    assert qbf.parse(packed, strict=True).clauses == [[1], [-1]]


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_damage_in_a_later_stream_never_loses_it(module):
    first, second = module.compress(b"p cnf 1 2\n1 0\n"), module.compress(b"-1 0\n")
    for size in range(1, len(second)):
        with pytest.raises(qbf.ParseError):
            qbf.parse(first + second[:size])
    refused = 0
    for at in range(len(second)):
        try:
            assert qbf.parse(first + second[:at] + bytes([second[at] ^ 16]) + second[at + 1 :]).clauses == [[1], [-1]]
        except qbf.ParseError:
            refused += 1
    assert refused > len(second) - 10  # a few bytes of a header say nothing of the content


@pytest.mark.parametrize(
    ("text", "cause", "value"),
    [
        (
            "p cnf 4 4\ne 1 0\na 2 0\ne 3 4 0\n1 3 0\n-1 4 0\n-3 2 0\n",
            "cut off: the header declares 4 clauses, but the file has 3",
            True,
        ),
        (CLEAN.replace("3 2", "3 4000000000"), "declares 4000000000 clauses", True),
        (CLEAN.replace("3 2", "3 " + "9" * 30), "a count of clauses past any limit", True),
        (CLEAN + "0\n", "the last 0 stands alone", False),
        ("1 2 0\n0\n", "the last 0 stands alone", False),
        (CLEAN.replace("-2 0", "-2 0 0"), "the 0 after clause 1 stands alone", False),
        ("4 1 0\n7 -1 0\n", "weights of WCNF", True),
    ],
)
def test_clauses_that_do_not_fit_their_header_are_refused_unless_it_is_ignored(run, saved, text, cause, value):
    with pytest.raises(qbf.ParseError, match=f"{cause}.*--ignore-header"):
        qbf.solve(saved(text))
    with pytest.warns(qbf.InputWarning) as caught:
        assert qbf.solve(qbf.parse(text, ignore_header=True)).value is value
    assert cause in str(caught[0].message)
    assert caught[0].filename == __file__
    for stand_in in (None, "depqbf", "caqe", "quabs"):
        assert run(saved(text), stand_in=stand_in)[:2] == (1, "")
        assert run(saved(text), "--ignore-header", stand_in=stand_in)[0] == (10 if value else 20)


def test_an_empty_clause_that_the_header_counts_is_one():
    assert qbf.solve(qbf.parse("p cnf 2 2\n1 2 0\n0\n", strict=True)).value is False


def archived(mode):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode=mode) as archive:
        entry = tarfile.TarInfo("formula")
        entry.size = len(CLEAN) + 4
        archive.addfile(entry, io.BytesIO(b"c x\n" + CLEAN.encode()))
    return out.getvalue()


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("p wcnf 2 1 9\n9 1 2 0\n", "WCNF"),
        ("c new style\nh 1 2 0\n3 -1 0\n", "WCNF"),
        ("aag 1 1 0 1 0\n2\n2\n", "AIGER"),
        ("* #variable= 1 #constraint= 1\n+1 x1 >= 1;\n", "OPB"),
        (".model top\n.inputs a\n", "BLIF"),
        ("module top(a);\nendmodule\n", "Verilog"),
        ("p cnf 2 1\nx1 2 0\n", "exclusive-or"),
        ("<!DOCTYPE html>\n<html>", "HTML"),
        ('{"clauses": [[1]]}', "JSON"),
        ("version https://git-lfs.github.com/spec/v1\n", "LFS"),
        (b"PK\x03\x04\x14\x00", "zip"),
        (b"\x28\xb5\x2f\xfd\x04", "zstd"),
        (archived("w"), "tar"),
        (archived("w:gz"), "tar"),
        (gzip.compress(bz2.compress(CLEAN.encode())), "within an archive"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 18 else "",
)
def test_another_format_is_named(content, name):
    with pytest.raises(qbf.ParseError, match=f"it looks like .*{name}"):
        qbf.parse(content)


@pytest.mark.parametrize("title", ["(first try)", "; from Monday"])
def test_a_title_in_brackets_does_not_make_a_script(title):
    with pytest.warns(qbf.InputWarning):
        assert qbf.parse(f"{title}\np cnf 1 1\n1 0\n").clauses == [[1]]


def test_variables_that_only_the_header_declares_are_not_in_the_assignment():
    formula = qbf.parse("p cnf 5 1\n2 0\n")
    assert (formula.num_variables, qbf.solve(formula).assignment) == (5, {2: True})
