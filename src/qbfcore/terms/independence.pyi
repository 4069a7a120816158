from collections.abc import Iterable
from typing import Any

from qbfcore.util.budget import Budget

def groups_of(terms: list[Any], names: Iterable[Any], budget: Budget) -> list[int]: ...
