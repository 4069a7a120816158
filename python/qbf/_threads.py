"""Starting threads where the address space is limited, as `ulimit -v` does on clusters.

By default each thread reserves 8 MB for its stack and 64 MB for a heap of its own, and a portfolio has dozens.
"""

from __future__ import annotations

import resource
import threading
from contextlib import contextmanager

from qbfcore.util.budget import limit_heaps

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

STACK_BYTES = 1 << 20  # the deepest recursion is that of decision diagrams, once for each of their variables
BYTES_PER_HEAP = 1 << 30  # of the limit


@contextmanager
def starting_threads() -> Iterator[None]:
    """Threads that start within the block take little address space. One that cannot start is a `MemoryError`."""
    limits = {resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)}
    limit = min(limits - {resource.RLIM_INFINITY}, default=None)
    usual_size = None
    if limit is not None:
        limit_heaps(1 + limit // BYTES_PER_HEAP)
        usual_size = threading.stack_size(STACK_BYTES)
    try:
        yield
    except RuntimeError as error:
        raise MemoryError(str(error)) from None
    finally:
        if usual_size not in (None, STACK_BYTES):  # else another thread is in here too, and will put it back
            threading.stack_size(usual_size)
