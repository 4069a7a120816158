"""From a path or an open file to chunks of plain bytes: decompress, decode and drop the byte-order mark."""

from __future__ import annotations

import codecs
import io
import os

from qbf._errors import Error, ParseError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from contextlib import AbstractContextManager
    from typing import IO, Any

    from qbfcore.base.budget import Budget

    Source = str | bytes | os.PathLike[str] | IO[Any]

CHUNK = 1 << 18
FREE_BYTES, MOST_RATIO = 1 << 26, 500  # an archive may unpack to so many bytes, or to so many times its size
COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\x00": "lzma"}
UNREADABLE = {b"PK\x03\x04": "a zip archive", b"\x28\xb5\x2f\xfd": "compressed with zstd"}
WIDE_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class _Borrowed:
    """The caller's file, which stays open."""

    def __init__(self, file: IO[Any]) -> None:
        self._file = file

    def __enter__(self) -> IO[Any]:
        return self._file

    def __exit__(self, *_: object) -> None:
        return None


class _Rewound(io.RawIOBase):
    """A stream with its first bytes put back, which works on pipes too."""

    def __init__(self, head: bytes, file: IO[Any]) -> None:
        self._head, self._file, self.count = head, file, 0

    def read(self, size: int = -1) -> bytes:
        data, self._head = self._head[:size], self._head[size:]
        data = data or self._file.read(size)
        self.count += len(data)
        return data


def opened(source: Source) -> AbstractContextManager[IO[Any]]:
    """The source as a file, to be used in a `with` statement."""
    if isinstance(source, (str, bytes, os.PathLike)):
        if "\n" in os.fsdecode(source) and not os.path.exists(source):
            raise Error("this looks like a file's content, not a path: use qbf.parse")
        return open(source, "rb")
    if not hasattr(source, "read"):
        raise Error(f"expected a path or an open file, not {type(source).__name__}")
    return _Borrowed(source)


def text_chunks(file: IO[Any], path: str | None, budget: Budget | None) -> Iterator[bytes]:
    """The file's text as ASCII-compatible bytes. Only the last chunk is short."""
    decoder = None
    for number, chunk in enumerate(plain_chunks(file, path)):
        if budget is not None:
            budget.check()
        if number == 0:
            encoding = _wide_encoding(chunk)
            decoder = codecs.getincrementaldecoder(encoding)("replace") if encoding else None
            chunk = chunk.removeprefix(codecs.BOM_UTF8)
        yield decoder.decode(chunk).encode("utf-8", "replace") if decoder else chunk


def plain_chunks(file: IO[Any], path: str | None) -> Iterator[bytes]:
    """The file's content, decompressed."""
    if isinstance(file, io.TextIOWrapper) and _is_unread(file):
        file = file.buffer  # its encoding is only the caller's guess
    chunk = _read(file, path)
    for magic, what in UNREADABLE.items():
        if chunk.startswith(magic):
            raise ParseError(f"the file is {what}: unpack it first, or use gzip, bzip2 or xz", path)
    module = next((name for magic, name in COMPRESSIONS.items() if chunk.startswith(magic)), None)
    if module:
        yield from _decompressed(module, _Rewound(chunk, file), path)
        return
    while chunk:
        yield chunk
        chunk = _read(file, path)


def _decompressed(module: str, stream: _Rewound, path: str | None) -> Iterator[bytes]:
    import lzma
    import zlib

    try:
        with __import__(module).open(stream) as file:
            size = 0
            while chunk := file.read(CHUNK):
                size += len(chunk)
                if size > max(FREE_BYTES, MOST_RATIO * stream.count):
                    limit = f"past the limit of {MOST_RATIO} times its size"
                    raise ParseError(f"the archive unpacks {limit}: if that is meant, unpack it first", path)
                yield chunk
    except EOFError:
        raise ParseError("the file looks cut off: its compressed data ends early", path) from None
    except (OSError, zlib.error, lzma.LZMAError) as error:
        raise ParseError(f"the compressed data is damaged: {error}", path) from None


def _is_unread(file: IO[Any]) -> bool:
    try:
        return file.tell() == 0
    except OSError:
        return False


def _read(file: IO[Any], path: str | None) -> bytes:
    parts, size = [], 0
    try:
        while size < CHUNK and (part := file.read(CHUNK - size)):
            parts.append(part.encode("utf-8", "replace") if isinstance(part, str) else part)
            size += len(part)
    except UnicodeDecodeError as error:
        raise ParseError(f"the file is not {error.encoding} text: open it in binary mode", path) from None
    return b"".join(parts)


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in WIDE_ENCODINGS.items():
        if head.startswith(mark):
            return encoding
    shape = "".join("x" if byte else "0" for byte in head[:4])
    return {"x0x0": "utf-16-le", "0x0x": "utf-16-be"}.get(shape)
