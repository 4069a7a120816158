"""Decide quantified Boolean formulas, and get the winning move.

>>> import qbf
>>> qbf.solve(qbf.Formula(prefix=[("e", [1]), ("a", [2])], clauses=[[1, 2], [1, -2]])).assignment
{1: True}

The public names stand in `__init__.pyi`, and each is imported when it is first used.
"""

from qbf._lazy import PublicNames
from qbf._migrations import answer_for_old_modules

_names = PublicNames(globals())
__getattr__, __dir__ = _names.find, _names.listed
answer_for_old_modules()
del PublicNames, answer_for_old_modules
