"""tqdm's progress bar: text on standard error, or a widget in a notebook that has `ipywidgets`."""

from __future__ import annotations

import warnings
from threading import RLock

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # that a notebook has no widgets, and so gets text
    from tqdm.auto import tqdm


class Bar(tqdm):  # type: ignore[type-arg]
    """Without the thread and the semaphore that tqdm would start: a command exits without cleaning up."""

    monitor_interval = 0
    _lock = RLock()
