"""Writing files whole or not at all."""

from __future__ import annotations

import contextlib
import errno
import io
import os
import signal
import stat
import sys

from qbf._errors import Error, OptionError
from qbf._formats.descriptors import output_descriptor
from qbf._formats.source import COMPRESSED_ENDINGS
from qbf._lazy import later

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import IO, Any

    from qbf._hints import Destination

FATAL_SIGNALS = (signal.SIGTERM, signal.SIGHUP, signal.SIGXCPU, signal.SIGALRM)


def write_chunks(destination: Destination, chunks: Iterable[bytes]) -> None:
    """Write to an open file or to "-", or replace the file at a path. A path's ending may ask for compression."""
    if not isinstance(destination, (str, os.PathLike)) or destination == "-":
        _write_to_open(standard_output() if destination == "-" else destination, chunks)
        return
    path = os.fspath(destination)
    try:
        with opened_in_place(path) or _replacement(os.path.realpath(path)) as file:
            module = COMPRESSED_ENDINGS.get(os.path.splitext(path)[1].lower())
            with later(module).open(file, "wb") if module else contextlib.nullcontext(file) as stream:
                stream.writelines(chunks)
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None


def standard_output() -> IO[Any]:
    """For bytes, after what has been printed. A notebook's takes only text."""
    sys.stdout.flush()
    return getattr(sys.stdout, "buffer", sys.stdout)


def opened_in_place(path: str) -> io.BufferedWriter | None:
    """What must not be replaced: a pipe, a device, or a file that this process is writing to already."""
    descriptor = output_descriptor(path)
    if descriptor is not None:
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        return open(os.dup(descriptor), "wb")
    return open(path, "wb") if os.path.exists(path) and not os.path.isfile(path) else None


def require_writable(path: str) -> None:
    """A rename would get past a file's own mode, and so would the superuser."""
    if os.path.exists(path) and not (os.stat(path).st_mode & 0o222 and os.access(path, os.W_OK)):
        raise OSError(errno.EACCES, "The file is read-only", path)


def require_apart(destination: object, *others: object) -> None:
    """Refuse to write over a file that the same call reads or writes, by whatever path, link or open file."""
    for other in others:
        if (identity := _identity(destination)) is not None and identity == _identity(other):
            name = os.fspath(other) if isinstance(other, (str, os.PathLike)) else "the input"
            raise OptionError(f"writing to {destination} would overwrite {name}: give another path")


def _identity(file: Any) -> object:
    """None for what cannot be overwritten, such as a pipe."""
    is_path = isinstance(file, (str, os.PathLike))
    if is_path and file == "-":
        return None
    try:
        status = os.stat(file if is_path else file.fileno())
    except FileNotFoundError:
        return os.path.realpath(file)
    except (AttributeError, OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def _write_to_open(file: Any, chunks: Iterable[bytes]) -> None:
    if not hasattr(file, "write"):
        raise Error(f"expected a path or an open file, not {type(file).__name__}")
    if not isinstance(file, io.TextIOBase) and not hasattr(file, "encoding"):
        for chunk in chunks:
            file.write(chunk)
        return
    for chunk in chunks:
        try:
            text = chunk.decode()
        except UnicodeDecodeError:
            raise Error("this format is binary: open the file in binary mode") from None
        file.write(text)


@contextlib.contextmanager
def _replacement(target: str) -> Iterator[IO[bytes]]:
    """The new content has no name until it is whole, where the file system allows that.

    While it has a temporary one, the signals that would end the process without a clean-up have to wait.
    """
    require_writable(target)
    temporary = os.path.join(os.path.dirname(target), f".qbf-{os.urandom(6).hex()}.tmp")
    with contextlib.ExitStack() as stack:
        nameless = _nameless_file(os.path.dirname(target))
        if nameless is not None:
            yield stack.enter_context(nameless)
            nameless.flush()
        stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, signal.pthread_sigmask(signal.SIG_BLOCK, ()))
        signal.pthread_sigmask(signal.SIG_BLOCK, FATAL_SIGNALS)
        stack.callback(_remove, temporary)
        if nameless is not None:  # only with a descriptor among its arguments does `link` follow the link
            os.link(f"/proc/self/fd/{nameless.fileno()}", temporary, src_dir_fd=nameless.fileno())
        else:
            with open(temporary, "xb") as file:
                yield file
        if os.path.exists(target):
            os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(temporary, target)


def _nameless_file(folder: str) -> IO[bytes] | None:
    if not hasattr(os, "O_TMPFILE") or not os.path.isdir("/proc/self/fd"):
        return None
    try:
        return open(os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666), "wb")
    except OSError:
        return None


def _remove(path: str) -> None:
    with contextlib.suppress(OSError):
        os.unlink(path)
