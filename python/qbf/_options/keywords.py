"""The options as the keywords of a call, for type checkers."""

from __future__ import annotations

from typing import SupportsFloat, SupportsIndex, TypedDict

from qbf._options.pruning import Pruning


class Overrides(TypedDict, total=False):
    engine: str
    timeout: SupportsFloat | None
    memory_mb: SupportsFloat | None
    threads: SupportsIndex | None
    seed: SupportsIndex
    preprocess: bool | None
    certificate: bool
    pruning: Pruning
