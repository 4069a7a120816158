"""How a formula reaches each worker once, and how a worker hears that a part is no longer wanted.

Dask moves the formula itself. The workers of another executor find it in a folder, and stop when a file there says so.
One that cannot see the folder asks for the formula, and runs each part to the end of its slice.
"""

from __future__ import annotations

import os
import shutil
import tempfile
import threading
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from qbf._distributed.pool import Pool, is_cancelled_on_dask
from qbf._formats import dimacs
from qbf._formats.forms import ClauseForm
from qbfcore.util.budget import Budget

KEPT_FORMULAS = 2  # on each worker
PIECE = 1 << 20  # Dask warns of a task with a large argument


class Label(NamedTuple):
    token: str
    folder: str | None  # None on Dask


class Broadcast:
    """The sender's side. `enclosure` goes with every job, and `content` with one that has asked for it."""

    def __init__(self, label: Label, content: list[bytes], enclosure: list[Any] | None) -> None:
        self.label, self.content, self.enclosure = label, content, enclosure

    def call_off(self, number: int) -> None:
        if self.label.folder is not None:
            with suppress(OSError), open(os.path.join(self.label.folder, f"stop-{number}"), "x"):
                pass


@contextmanager
def broadcast_of(form: ClauseForm, pool: Pool, budget: Budget) -> Iterator[Broadcast]:
    packer, token, packed = zlib.compressobj(1), os.urandom(12).hex(), bytearray()
    for chunk in dimacs.chunks(form):
        budget.check()
        packed += packer.compress(chunk)
    packed += packer.flush()
    content = [bytes(packed[start : start + PIECE]) for start in range(0, len(packed), PIECE)]
    if pool.is_dask:  # as tasks, which the scheduler can run again if every worker that has them dies
        yield Broadcast(
            Label(token, None), content, [pool.executor.submit(bytes, piece, pure=False) for piece in content]
        )
        return
    folder = tempfile.mkdtemp(prefix="qbf-")
    try:
        with open(os.path.join(folder, token), "wb") as file:
            file.write(packed)
        yield Broadcast(Label(token, folder), content, None)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


_unpacked: dict[str, tuple[ClauseForm, bool]] = {}  # by token: the formula, and whether it came from the folder
_unpacking = threading.Lock()


class Receipt:
    """The worker's side. `form` is None if it must be sent."""

    def __init__(self, label: Label, content: list[bytes] | None) -> None:
        self._label = label
        with _unpacking:
            found = _unpacked.get(label.token) or _unpack(label, content)
        self.form = found[0] if found else None
        self._sees_folder = bool(found and found[1])

    def is_called_off(self, number: int) -> bool:
        token, folder = self._label
        if folder is None:
            return is_cancelled_on_dask()
        is_over = not os.path.exists(os.path.join(folder, token))
        return self._sees_folder and (is_over or os.path.exists(os.path.join(folder, f"stop-{number}")))


def _unpack(label: Label, content: list[bytes] | None) -> tuple[ClauseForm, bool] | None:
    if content is None:
        try:
            with open(os.path.join(label.folder or "", label.token), "rb") as file:
                packed = file.read()
        except OSError:
            return None
    else:
        packed = b"".join(content)
    if len(_unpacked) == KEPT_FORMULAS:
        del _unpacked[next(iter(_unpacked))]
    _unpacked[label.token] = dimacs.read([zlib.decompress(packed)], 0, Budget())[0], content is None
    return _unpacked[label.token]
