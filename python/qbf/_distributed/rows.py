"""The rows of a batch, and the CSV or JSON Lines file that they are added to one by one."""

import csv
import io
import json
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from qbf._errors import ParseError
from qbf._formats.names import name_of
from qbf._formats.output import opened_in_place, require_writable
from qbf._formula.moves import by_variable
from qbf._results.certificate import Certificate

COLUMNS = ("file", "value", "reason", "engine", "seconds", "error")
WHOLE_ROW = r"(?i),(true|false|unknown),.*,.*,.*[\r\n]"
LINE_ENDS = ("\n", "\r")
WORDS = {True: "true", False: "false", None: "unknown"}
# A spreadsheet would run a cell that starts with one of these. The apostrophe that guards them is guarded too.
GUARDED = ("=", "+", "-", "@", "\t", "\r", "'")
# One that splits at semicolons or tabs does not see our quotes, so a cell may also start after these, or after blanks.
INNER_START, FORMULA = r"(?<=[;\t\n\r])", r"""(?=['" ]*[=+@-])"""


@dataclass(frozen=True)
class Row:
    """What became of one file. Without a `value`, `reason` is "timeout", "memory", or "error" with an `error`.

    `warnings` say what was doubtful about the file.

    >>> (row,) = qbf.solve_many(["missing.qdimacs"], workers=1)
    >>> row.value, row.reason
    (None, 'error')
    """

    __module__ = "qbf"

    file: str
    value: bool | None = None
    reason: str | None = None
    engine: str | None = None
    seconds: float = 0.0
    error: str | None = None
    assignment: dict[Any, bool] | None = field(default=None, repr=False)
    certificate: Certificate | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False, compare=False)

    def __post_init__(self) -> None:
        self.__dict__["assignment"] = by_variable(self.assignment)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.__post_init__()


def _guarded(cell: str) -> str:
    return "'" * bool(cell.startswith(GUARDED) or re.match(FORMULA, cell)) + re.sub(INNER_START + FORMULA, "'", cell)


def _unguarded(cell: str) -> str:
    return re.sub(f"{INNER_START}'{FORMULA}", "", cell.removeprefix("'"))


class Csv:
    header = ",".join(COLUMNS) + "\n"

    def line(self, row: Row) -> str:
        cells = [row.file, WORDS[row.value], row.reason or "", row.engine or "", f"{row.seconds:.3f}", row.error or ""]
        text = io.StringIO()
        csv.writer(text).writerow(map(_guarded, cells))
        return text.getvalue().removesuffix("\r\n") + "\n"

    def records(self, lines: list[str]) -> Iterator[tuple[int, Row | None]]:
        """Each with the number of lines up to its end."""
        table = csv.reader(lines, strict=True)
        if tuple(next(table)) != COLUMNS:
            raise ValueError("its first line is not " + self.header.strip())
        yield table.line_num, None
        for cells in table:
            yield table.line_num, _row_of(cells) if any(cells) else None

    def is_cut_off(self, lines: list[str], is_first: bool) -> bool:
        """Whether these last lines are one row that was not written to its end. A stray quote may hide whole ones."""
        if is_first:
            return self.header.startswith("".join(lines))
        is_open = not lines[-1].endswith(LINE_ENDS) or "".join(lines).count('"') % 2 == 1
        return is_open and not any(re.search(WHOLE_ROW, line.replace('"', "")) for line in lines)


def _row_of(cells: list[str]) -> Row:
    file, value, reason, engine, seconds, error = map(_unguarded, cells)
    values = {word: value for value, word in WORDS.items()}
    return Row(file, values[value.lower()], reason or None, engine or None, float(seconds), error or None)


class JsonLines:
    header = ""

    def line(self, row: Row) -> str:
        return json.dumps({name: getattr(row, name) for name in (*COLUMNS, "assignment")}) + "\n"

    def records(self, lines: list[str]) -> Iterator[tuple[int, Row | None]]:
        for number, line in enumerate(lines, 1):
            if not line.strip():
                yield number, None
                continue
            fields = json.loads(line)
            move = fields["assignment"] and {name_of(name): value for name, value in fields["assignment"].items()}
            yield number, Row(**{name: fields[name] for name in COLUMNS}, assignment=move)

    def is_cut_off(self, lines: list[str], is_first: bool) -> bool:
        return len(lines) == 1 and not lines[0].endswith(LINE_ENDS) and '{"file": '.startswith(lines[0][:9])


class Log:
    """A results file. Opening it keeps its whole rows, in `earlier`, and drops one that was cut off."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = os.fspath(path)
        self._format = JsonLines() if self._path.lower().endswith((".jsonl", ".ndjson", ".json")) else Csv()
        self.earlier: list[Row] = []
        stream = opened_in_place("/dev/stdout" if path == "-" else self._path)
        self._size: int | None = None  # a pipe, a device or an open descriptor is neither read nor cut
        is_open = False
        if stream is None:
            require_writable(self._path)
            self._size, is_open = self._read() if os.path.exists(self._path) else (0, False)
        self._file = open(self._path, "ab", buffering=0) if stream is None else stream.detach()  # noqa: SIM115
        try:
            self._cut()
            self._append("\n" if is_open else "" if self._size else self._format.header)
        except OSError:
            self.close()
            raise

    @property
    def can_resume(self) -> bool:
        return self._size is not None

    def add(self, row: Row) -> None:
        self._append(self._format.line(row))

    def close(self) -> None:
        self._file.close()

    def _read(self) -> tuple[int, bool]:
        """The size of what stays, and whether its last line lacks its end, as an editor may leave it."""
        with open(self._path, encoding="utf-8", errors="surrogateescape", newline="") as file:
            text = file.read()
        lines, whole, row = io.StringIO(text.removeprefix("\ufeff"), newline="").readlines(), 0, None
        try:
            for whole, row in self._format.records(lines) if lines else ():  # noqa: B007
                self.earlier += [] if row is None else [row]
        except (ValueError, KeyError, TypeError, AttributeError, csv.Error) as error:
            if not self._format.is_cut_off(lines[whole:], not whole):
                what = (
                    "this is no row of a batch: mend or delete the line"
                    if whole
                    else "this is no results file of a batch"
                )
                raise ParseError(f"{what} ({error}). The file is left alone", self._path, whole + 1) from None
        is_open = whole > 0 and not lines[whole - 1].endswith(LINE_ENDS)
        if is_open and row is not None and row.reason == "error":  # its message may be cut off, so it is solved again
            self.earlier.pop()
        kept = text.removesuffix("".join(lines[whole:])) if whole else ""
        return len(kept.encode("utf-8", "surrogateescape")), is_open

    def _cut(self) -> None:
        if self._size is not None:
            self._file.truncate(self._size)

    def _append(self, text: str) -> None:
        data, written = text.encode("utf-8", "surrogateescape"), 0
        try:
            while written < len(data):
                written += self._file.write(data[written:]) or 0
        except OSError as error:
            self._cut()
            raise OSError(error.errno, error.strerror, self._path) from None
        self._size = None if self._size is None else self._size + written
