"""Decide quantified Boolean formulas, and get the winning move.

>>> import qbf
>>> qbf.solve(qbf.Formula(prefix=[("e", [1]), ("a", [2])], clauses=[[1, 2], [1, -2]])).assignment
{1: True}
"""

from qbf._errors import Error, FormulaError, InputWarning, LimitError, OptionError, ParseError, UnsupportedError
from qbf._formats import parse, read
from qbf._formula import Formula
from qbf._options import Options, Pruning
from qbf._result import Result, Stats, UnknownResultError
from qbf._solve import solve
from qbf._version import VERSION as __version__

__all__ = [
    "Error",
    "Formula",
    "FormulaError",
    "InputWarning",
    "LimitError",
    "OptionError",
    "Options",
    "ParseError",
    "Pruning",
    "Result",
    "Stats",
    "UnknownResultError",
    "UnsupportedError",
    "__version__",
    "parse",
    "read",
    "solve",
]
