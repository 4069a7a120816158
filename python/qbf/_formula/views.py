"""Read-only views of a formula. They compare equal to lists with the same content, as users write them."""

from __future__ import annotations

from qbfcore.formula.clause_store import ClauseStore

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any


class Frozen(tuple["Any", ...]):
    """A tuple that also equals the list of its items."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return tuple.__eq__(self, tuple(other) if isinstance(other, list) else other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return tuple.__hash__(self)

    def __repr__(self) -> str:
        return repr(list(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)

    def __copy__(self) -> Frozen:
        return self

    def __deepcopy__(self, _: object) -> Frozen:
        return self


class Clauses:
    """The clauses as a sequence. Each is built when it is asked for."""

    def __init__(self, store: ClauseStore) -> None:
        self._store = store

    def __len__(self) -> int:
        return self._store.count

    def __getitem__(self, index: int | slice) -> Frozen:
        chosen = range(len(self))[index]
        return Frozen(self._store.clause(chosen) if isinstance(chosen, int) else (self[at] for at in chosen))

    def __iter__(self) -> Iterator[Frozen]:
        return (Frozen(self._store.clause(index)) for index in range(len(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (Clauses, list, tuple)):
            return NotImplemented
        return len(self) == len(other) and all(mine == theirs for mine, theirs in zip(self, other, strict=True))

    def __repr__(self) -> str:
        shown = 20
        return repr(self[:shown]) if len(self) <= shown else f"{repr(self[:shown])[:-1]}, ... {len(self) - shown} more]"
