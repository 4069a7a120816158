"""The types in public signatures, for `typing.get_type_hints`.

Importing `typing` is slow, so a module on the way of a small solve takes this one by `later`.
"""

import os
import sys
from collections.abc import Iterable
from typing import IO, Any, SupportsIndex

if sys.version_info >= (3, 11):
    from typing import Self, Unpack
else:
    from typing_extensions import Self, Unpack

__all__ = ["Any", "Destination", "Numbers", "Path", "Self", "Source", "SupportsIndex", "Unpack"]

Path = str | os.PathLike[str]
Source = Path | bytes | IO[Any]
Destination = Path | IO[Any]
Numbers = SupportsIndex | Iterable[SupportsIndex]
