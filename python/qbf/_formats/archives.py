"""Unpacking gzip, bzip2 and xz, with every stream of the file.

The standard library's files end without a word at the first later stream that they cannot read, and half a formula
has another value.
"""

from __future__ import annotations

import bz2
import lzma
import zlib
from collections.abc import Iterator
from typing import Any

from qbf._errors import ParseError

FREE_BYTES, MOST_RATIO = 1 << 26, 500  # an archive may unpack to so many bytes, or to so many times its size
PADDING = {"gzip": 1, "lzma": 4}  # zero bytes may follow a stream, in multiples of this


class _Gzip:
    """The face of the other two decompressors."""

    def __init__(self) -> None:
        self._inner = zlib.decompressobj(zlib.MAX_WBITS | 16)
        self.needs_input, self.eof, self.unused_data = True, False, b""

    def decompress(self, data: bytes, max_length: int) -> bytes:
        text = self._inner.decompress(self._inner.unconsumed_tail + data, max_length)
        self.needs_input, self.eof, self.unused_data = len(text) < max_length, self._inner.eof, self._inner.unused_data
        return text


def _decompressor(method: str) -> Any:
    if method == "lzma":
        return lzma.LZMADecompressor(lzma.FORMAT_XZ)
    return _Gzip() if method == "gzip" else bz2.BZ2Decompressor()


class Archive:
    def __init__(self, method: str, packed: Iterator[bytes], path: str | None) -> None:
        self._method, self._packed, self._path, self._packed_size = method, packed, path, 0

    def chunks(self, size: int) -> Iterator[bytes]:
        """Only the last chunk is shorter than `size`."""
        held, total = bytearray(), 0
        for piece in self._pieces(size):
            total += len(piece)
            if total > max(FREE_BYTES, MOST_RATIO * self._packed_size):
                limit = f"past the limit of {MOST_RATIO} times its size"
                raise ParseError(f"the archive unpacks {limit}: if that is meant, unpack it first", self._path)
            held += piece
            if len(held) >= size:
                yield bytes(held)
                held.clear()
        yield bytes(held)

    def _pieces(self, size: int) -> Iterator[bytes]:
        data = self._read()
        while data:
            stream = _decompressor(self._method)
            while not stream.eof:
                if stream.needs_input and not (data := data or self._read()):
                    raise ParseError("the file looks cut off: its compressed data ends early", self._path)
                try:
                    piece, data = stream.decompress(data, size), b""
                except (OSError, zlib.error, lzma.LZMAError) as error:
                    raise self._damaged(error) from None
                yield piece
            data = self._next_stream(stream.unused_data)

    def _next_stream(self, data: bytes) -> bytes:
        """Its first bytes, or none at the end of the file. A last line break, as `echo` adds, is harmless."""
        zeros, data = 0, data or self._read()
        while data.startswith(b"\0") and self._method in PADDING:
            rest = data.lstrip(b"\0")
            zeros, data = zeros + len(data) - len(rest), rest or self._read()
        if zeros % PADDING.get(self._method, 1):
            raise self._damaged(f"{zeros} zero bytes follow a stream")
        return self._read() if data in (b"\n", b"\r\n") else data

    def _read(self) -> bytes:
        data = next(self._packed, b"")
        self._packed_size += len(data)
        return data

    def _damaged(self, cause: object) -> ParseError:
        return ParseError(f"the compressed data is damaged: {cause}", self._path)
