"""The errors and warnings that users meet."""

from __future__ import annotations

import sys
import warnings


class Error(Exception):
    """The base of every error that qbf raises.

    >>> issubclass(qbf.ParseError, qbf.Error)
    True
    """

    __module__ = "qbf"


class FormulaError(Error, ValueError, TypeError):
    """A variable, clause or prefix that makes no formula.

    >>> qbf.Formula(prefix=[("a", [1]), ("e", [1])])
    Traceback (most recent call last):
    qbf.FormulaError: variable 1 is quantified twice
    """

    __module__ = "qbf"


class OptionError(Error, ValueError, TypeError):
    """An unknown option, or a value that an option cannot take.

    >>> qbf.Options(threads=0)
    Traceback (most recent call last):
    qbf.OptionError: threads must be an integer from 1 up, not 0
    """

    __module__ = "qbf"


class UnsupportedError(Error, ValueError):
    """The engine or operation cannot take this formula.

    >>> qbf.solve([[1, 2, 3]], engine="krom")
    Traceback (most recent call last):
    qbf.UnsupportedError: ... takes clauses of up to 2 literals, not 3
    """

    __module__ = "qbf"


class LimitError(Error, ValueError):
    """The input is past a documented limit.

    >>> qbf.Formula().exists(2**40)
    Traceback (most recent call last):
    qbf.LimitError: variable 1099511627776 is past the limit of ...
    """

    __module__ = "qbf"


class UnknownResultError(Error, ValueError):
    """An unknown result was used as a truth value, or a limit ended a call that has no partial result.

    >>> bool(qbf.solve(qbf.generate.random_ksat(1000, 4260), timeout=0))
    Traceback (most recent call last):
    qbf.UnknownResultError: the result is unknown (timeout), so it is neither true nor false
    """

    __module__ = "qbf"


class ParseError(Error, ValueError):
    """A file that cannot be read: the `message` says why, and `path` which.

    `line` and `column` count from 1, and are None where they do not apply.

    >>> try:
    ...     qbf.parse("p cnf 1 1\\n1 x 0\\n")
    ... except qbf.ParseError as error:
    ...     error.line, error.column
    (2, 3)
    """

    __module__ = "qbf"

    def __init__(
        self, message: str, path: str | None = None, line: int | None = None, column: int | None = None
    ) -> None:
        super().__init__(message, path, line, column)
        self.message, self.path, self.line, self.column = message, path, line, column

    def __str__(self) -> str:
        place = [self.path or "<input>", *(str(number) for number in (self.line, self.column) if number)]
        return f"{':'.join(place)}: {self.message}"


class InputWarning(UserWarning):
    """Doubtful input that was read all the same.

    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always", qbf.InputWarning)
    ...     formula = qbf.parse("p cnf 1 1\\n1 2 0\\n")
    >>> len(caught)
    1
    """

    __module__ = "qbf"


def warn(message: str) -> None:
    """An `InputWarning` that points at the user's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "qbf":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def require_version(state: dict[str, object], known: int) -> None:
    """For the state of a pickle. One without a version is of the first."""
    if state.get("version", 1) not in range(1, known + 1):
        raise UnsupportedError("this pickle was written by a later release of qbf")
