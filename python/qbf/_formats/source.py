"""From a path or an open file to chunks of plain bytes: decompress, decode and drop the byte-order mark."""

from __future__ import annotations

import codecs
import io
import os
import stat
from itertools import chain

from qbf._errors import Error, ParseError
from qbf._lazy import later

TYPE_CHECKING = False
if TYPE_CHECKING:
    import contextlib
    import json
    import select
    from collections.abc import Iterator
    from typing import IO, Any

    from qbf._formats import archives
    from qbf._hints import Source
    from qbfcore.util.budget import Budget
else:
    archives = later("qbf._formats.archives")
    contextlib = later("contextlib")
    json = later("json")
    select = later("select")

CHUNK = 1 << 18
WAIT_MILLISECONDS = 20  # for a silent pipe, between looks at the limits
COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\x00": "lzma"}
COMPRESSED_ENDINGS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def opened(source: Source) -> contextlib.AbstractContextManager[IO[Any]]:
    """The source as a file, to be used in a `with` statement and read by the functions here."""
    if isinstance(source, (str, bytes, os.PathLike)):
        if "\n" in os.fsdecode(source) and not os.path.exists(source):
            raise Error("this looks like a file's content, not a path: use qbf.parse")
        return open(source, "rb", opener=_open_at_once)
    if not hasattr(source, "read"):
        raise Error(f"expected a path or an open file, not {type(source).__name__}")
    return contextlib.nullcontext(source)  # the caller's file stays open


def _open_at_once(path: str, flags: int) -> int:
    """Opening a named pipe would wait for its writer, past any limit."""
    descriptor = os.open(path, flags | os.O_NONBLOCK)
    os.set_blocking(descriptor, True)
    return descriptor


def path_of(file: IO[Any]) -> str | None:
    name = getattr(file, "name", None)
    return os.fsdecode(name) if isinstance(name, (str, bytes, os.PathLike)) else None


def as_bytes(text: str) -> bytes:
    """Different strings stay different, also where they hold what a decoder could not read."""
    return text.encode("utf-8", "surrogatepass")


def text_chunks(file: IO[Any], budget: Budget) -> Iterator[bytes]:
    """The file's content, as ASCII-compatible bytes if it is text. Only the last chunk is short."""
    chunks = plain_chunks(file, budget)
    head = next(chunks, b"")
    is_plain = head[:1].isascii() and head[:4].count(0) != 2  # then start-up is spared the import
    encoding = "utf-8" if is_plain else json.detect_encoding(head)
    decoder = None if encoding.startswith("utf-8") else codecs.getincrementaldecoder(encoding)("surrogatepass")
    try:
        for chunk in chain([head.removeprefix(codecs.BOM_UTF8)], chunks):
            budget.check()
            yield as_bytes(decoder.decode(chunk)) if decoder else chunk
        if decoder is not None and decoder.getstate()[0].strip():
            raise ParseError("the file looks cut off: it ends inside a character", path_of(file))
    except UnicodeError:
        raise ParseError(f"the file starts as {encoding} text, but does not go on so", path_of(file)) from None


def plain_chunks(file: IO[Any], budget: Budget) -> Iterator[bytes]:
    """The file's content, decompressed."""
    chunks = raw_chunks(file, budget)
    head = next(chunks, b"")
    method = next((name for magic, name in COMPRESSIONS.items() if head.startswith(magic)), None)
    if method is None:
        return chain([head], chunks)
    return archives.Archive(method, chain([head], chunks), path_of(file)).chunks(CHUNK)


def raw_chunks(file: IO[Any], budget: Budget) -> Iterator[bytes]:
    if isinstance(file, io.TextIOWrapper) and _is_unread(file):
        file = file.buffer  # its encoding is only the caller's guess
    may_wait, parts, size = _is_stream(file), [], 0
    try:
        while part := _when_ready(file, CHUNK - size, budget) if may_wait else file.read(CHUNK - size):
            parts.append(as_bytes(part) if isinstance(part, str) else part)
            size += len(part)
            if size >= CHUNK:
                yield b"".join(parts)
                parts, size = [], 0
    except UnicodeDecodeError as error:
        raise ParseError(f"the file is not {error.encoding} text: open it in binary mode", path_of(file)) from None
    if parts:
        yield b"".join(parts)


def _is_unread(file: IO[Any]) -> bool:
    try:
        return file.tell() == 0
    except OSError:
        return False


def _is_stream(file: IO[Any]) -> bool:
    """A pipe, a socket or a terminal, with nothing but a buffer in between."""
    return isinstance(getattr(file, "raw", None), io.FileIO) and not stat.S_ISREG(os.fstat(file.fileno()).st_mode)


def _when_ready(file: Any, size: int, budget: Budget) -> Any:
    waiting = select.poll()
    waiting.register(file, select.POLLIN)
    while True:
        budget.check()
        if waiting.poll(WAIT_MILLISECONDS):
            return file.read1(size)
