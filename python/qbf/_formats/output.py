"""Writing files whole or not at all."""

from __future__ import annotations

import contextlib
import io
import os
import stat

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import IO, Any

    Destination = str | os.PathLike[str] | IO[Any]

COMPRESSIONS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def write_chunks(destination: Destination, chunks: Iterable[bytes]) -> None:
    """Write to an open file, or replace the file at a path. A path's ending may ask for compression."""
    if not isinstance(destination, (str, os.PathLike)):
        takes_text = isinstance(destination, io.TextIOBase) or hasattr(destination, "encoding")
        for chunk in chunks:
            destination.write(chunk.decode() if takes_text else chunk)
        return
    path = os.fspath(destination)
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device cannot be replaced
        with open(path, "wb") as file:
            file.writelines(chunks)
        return
    target = os.path.realpath(path)
    temporary = os.path.join(os.path.dirname(target), f".qbf-{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            module = COMPRESSIONS.get(os.path.splitext(path)[1].lower())
            with __import__(module).open(file, "wb") if module else contextlib.nullcontext(file) as stream:
                stream.writelines(chunks)
        if os.path.exists(target):
            os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(temporary, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None
    finally:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
