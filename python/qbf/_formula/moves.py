"""Values of variables, which may be looked up by the variable as well as by its name."""

from __future__ import annotations

from qbf._lazy import later
from qbf._scalars import as_integer, is_smt_term

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from qbf._expressions import evaluation, nodes
    from qbf._formats import names
else:
    evaluation = later("qbf._expressions.evaluation")
    nodes = later("qbf._expressions.nodes")
    names = later("qbf._formats.names")


def key_of(variable: Any) -> Any:
    """The name under which results hold one of our variables, or another library's. A name stands for itself."""
    if getattr(variable, "is_variable", False) is True:
        return variable.name
    if hasattr(variable, "clausify") and hasattr(variable, "object"):
        return names.name_of("".join(str(variable.object).split()))
    return nodes.own_term(variable).name if is_smt_term(variable) else variable


def number_or_key(variable: Any) -> Any:
    """As `key_of`, where a variable may also be given as a number of any integer type."""
    return as_integer(variable) or key_of(variable)


def is_compound(key: object) -> bool:
    """A term that is no variable, or an array."""
    key = nodes.own_term(key) if is_smt_term(key) else key
    return getattr(key, "is_variable", True) is False or hasattr(key, "_spread")


class Move(dict["Any", "Any"]):
    """A dictionary by name, which also gives the value of any term over its variables. It is pickled as a plain one."""

    __slots__ = ()

    def __getitem__(self, variable: Any) -> Any:
        if is_compound(variable):
            return evaluation.value_under(variable, self)
        return super().__getitem__(key_of(variable))

    def __setitem__(self, variable: Any, value: Any) -> None:
        super().__setitem__(key_of(variable), value)

    def __delitem__(self, variable: Any) -> None:
        super().__delitem__(key_of(variable))

    def __contains__(self, variable: object) -> bool:
        return super().__contains__(key_of(variable))

    def get(self, variable: Any, default: Any = None) -> Any:
        return super().get(key_of(variable), default)

    def pop(self, variable: Any, *default: Any) -> Any:
        return super().pop(key_of(variable), *default)

    def copy(self) -> Move:
        return Move(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def by_variable(values: Any) -> Any:
    """A `Move` where there are names. Numbers need none, and None stays."""
    return Move(values) if values and any(isinstance(key, str) for key in values) else values
