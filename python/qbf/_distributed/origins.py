"""Which file each stored row is for. A relative path does not say that, and a file can change.

A hidden file beside the results has a line for each row: the row's file, value and seconds, the real path and the
SHA-256 of what was solved, and the settings, which version 1 did not have. The results keep their columns, and are
whole without it.
"""

from __future__ import annotations

import hashlib
import json
import os
from contextlib import suppress
from typing import NamedTuple

from qbf._distributed.rows import Row
from qbf._errors import ParseError
from qbf._formats.output import write_chunks
from qbf._formats.source import raw_chunks
from qbfcore.util.budget import Budget

VERSION = 2
Key = tuple[str, bool | None, float]


class Origin(NamedTuple):
    path: str
    digest: str | None  # None if the file cannot be read
    settings: str | None = None  # None if they are not known


def origin_of(file: str, content: bytes | None, settings: str) -> Origin:
    """`content` is that of a stream, which has no path that lasts."""
    if content is not None:
        return Origin(file, hashlib.sha256(content).hexdigest(), settings)
    path, digest = file, hashlib.sha256()
    try:
        path = os.path.realpath(file)
        with open(path, "rb") as stream:
            for chunk in raw_chunks(stream, Budget()):
                digest.update(chunk)
    except (OSError, ValueError):
        return Origin(path, None, settings)
    return Origin(path, digest.hexdigest(), settings)


def _header(version: int) -> bytes:
    return json.dumps({"format": "qbf batch origins", "version": version}).encode() + b"\n"


def _key(row: Row) -> Key:
    return row.file, row.value, round(row.seconds, 3)


class Origins:
    """The earlier rows of a results file, by what they are for."""

    def __init__(self, results: str, rows: list[Row]) -> None:
        folder, name = os.path.split(os.path.realpath(results))
        self._path, self._is_begun = os.path.join(folder, f".{name}.origins"), False
        self._older_lines = b""  # under an earlier version's header, which the first new line replaces
        known = self._read() if rows else {}
        self._unknown = {os.path.abspath(row.file): row for row in rows if _key(row) not in known}
        self._by_path: dict[str, list[tuple[Row, Origin]]] = {}
        self._by_name: dict[str, list[tuple[Row, Origin]]] = {}
        for row in rows:
            if origin := known.get(_key(row)):
                self._by_path.setdefault(origin.path, []).append((row, origin))
                self._by_name.setdefault(row.file, []).append((row, origin))

    def row_for(self, file: str, origin: Origin) -> tuple[Row, Origin] | None:
        """The last row for this content, under this path or this name. A file that is gone keeps its row.

        A row without an origin is taken at its word, once: from then on it is for the file that it was taken for.
        """
        here = self._by_path.get(origin.path, [])
        moved = self._by_name.get(file, []) if origin.digest else []
        for row, earlier in reversed([*moved, *here]):
            if origin.digest in (earlier.digest, None):
                return row, earlier
        adopted = None if here else self._unknown.get(os.path.abspath(file))
        if adopted is None:
            return None
        self.note(adopted, origin._replace(settings=None))
        return adopted, origin._replace(settings=None)

    def is_taken(self, file: str, origin: Origin) -> bool:
        """Whether a row has this name for a file in another place."""
        return any(earlier.path != origin.path for _, earlier in self._by_name.get(file, ()))

    def note(self, row: Row, origin: Origin) -> bool:
        """Before the row is written, so that it never stands without its origin. False if that cannot be done."""
        line = b"\n" + json.dumps([*_key(row), *origin]).encode()  # the last one may have been cut off
        try:
            if not self._is_begun:
                write_chunks(self._path, [_header(VERSION), self._older_lines])
            with open(self._path, "ab") as file:
                file.write(line)
        except OSError:
            return False
        self._is_begun = True
        return True

    def _read(self) -> dict[Key, Origin]:
        known = {}
        with suppress(FileNotFoundError), open(self._path, "rb") as file:
            header, lines = file.readline(), file.read()
            self._is_begun = header == _header(VERSION)
            self._older_lines = b"" if self._is_begun else lines
            if header.endswith(b"\n") and header not in map(_header, range(1, VERSION + 1)):
                raise ParseError(
                    "this release cannot read the origins of these results: is it an older one?", self._path
                )
            for line in lines.splitlines():
                with suppress(ValueError, TypeError):
                    name, value, seconds, *origin = json.loads(line)
                    known[name, value, seconds] = Origin(*origin)
        return known
