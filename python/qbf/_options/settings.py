"""Records of checked options. Each option is declared once, for the checks, the flags and the help alike."""

from __future__ import annotations

from qbf._errors import OptionError
from qbf._lazy import later
from qbf._scalars import as_boolean

# The typing and dataclasses modules would double the start-up time of the command line.
TYPE_CHECKING = False
if TYPE_CHECKING:
    import inspect
    from collections.abc import Callable, Mapping
    from typing import Any, ClassVar

    from qbf import _hints as hints
else:
    inspect = later("inspect")
    hints = later("qbf._hints")


class Kind:
    """The values that an option takes. `convert` returns the value to store, or raises ValueError or TypeError."""

    def __init__(self, allowed: str, convert: Callable[[Any], Any], from_text: Callable[[str], Any] | None = None):
        self.allowed, self.convert, self.from_text = allowed, convert, from_text


def require(holds: bool, value: Any) -> Any:
    if not holds:
        raise ValueError
    return value


def whole(least: int, most: float = float("inf")) -> Kind:
    def convert(value: Any) -> Any:
        return require(hasattr(value, "__index__") and not isinstance(value, bool) and least <= value <= most, value)

    allowed = f"an integer from {least} " + ("up" if most == float("inf") else f"to {most}")
    return Kind(allowed, lambda value: int(convert(value)), int)


def one_of(names: tuple[str, ...]) -> Kind:
    return Kind("one of " + ", ".join(names), lambda value: require(str(value) in names, str(value)), str)


def amount(allowed: str, least: float) -> Kind:
    return Kind(allowed, lambda value: float(require(not isinstance(value, bool) and value >= least, value)), float)


def optional(kind: Kind) -> Kind:
    return Kind(kind.allowed, lambda value: None if value is None else kind.convert(value), kind.from_text)


SWITCH = Kind("True or False", lambda value: require(as_boolean(value) is not None, as_boolean(value)))


class _Signature:
    """What `inspect.signature` shows. It is made on demand, since `inspect` is slow to import."""

    def __get__(self, _: object, kind: type[Settings]) -> inspect.Signature:
        keyword = inspect.Parameter.KEYWORD_ONLY
        return inspect.Signature(
            [inspect.Parameter(name, keyword, default=row[0]) for name, row in kind._FIELDS.items()]
        )


class Settings:
    """An immutable record of checked keyword arguments. Their help takes the place of {fields} in its docstring."""

    _FIELDS: ClassVar[dict[str, tuple[Any, Kind, str]]] = {}  # name: default, kind, help
    __signature__ = _Signature()

    def __init_subclass__(cls) -> None:
        fields = "\n".join(f"`{name}`: {row[2]}" for name, row in cls._FIELDS.items())
        cls.__doc__ = (cls.__doc__ or "").replace("\n    ", "\n").replace("{fields}", fields)

    def __init__(self, **values: hints.Any) -> None:
        self.__dict__.update({name: field[0] for name, field in self._FIELDS.items()})
        self._set(values)

    def _set(self, values: Mapping[str, Any]) -> None:
        for name, value in values.items():
            if name not in self._FIELDS:
                raise OptionError(f"{type(self).__name__} has no option {name!r}; it has {', '.join(self._FIELDS)}")
            kind = self._FIELDS[name][1]
            try:
                self.__dict__[name] = kind.convert(value)
            except (ValueError, TypeError, OverflowError):
                raise OptionError(f"{name} must be {kind.allowed}, not {value!r}") from None

    def replace(self, **changes: hints.Any) -> hints.Self:
        """A copy with some options changed."""
        changed = type(self)()
        changed.__dict__.update(self.__dict__)
        changed._set(changes)
        return changed

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable: use .replace({name}=...)")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and other.__dict__ == self.__dict__

    def __hash__(self) -> int:
        return hash(tuple(self.__dict__.values()))

    def __repr__(self) -> str:
        changed = (f"{name}={value!r}" for name, value in self.__dict__.items() if value != self._FIELDS[name][0])
        return f"{type(self).__name__}({', '.join(changed)})"
