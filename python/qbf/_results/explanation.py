"""What `explain` returns."""

from __future__ import annotations

from typing import Any

from qbf._display import tables
from qbf._errors import require_version
from qbf._formula.moves import by_variable

PICKLE_VERSION = 1


class Explanation:
    """Why a formula is false.

    `rules` are names that suffice for that, or for clauses their indices. `minimal` says that none can be spared, which
    a limit may leave open. `plays` are a few first moves of the opponent that no first move of ours survives together,
    under those rules alone. It is None if there is no opponent, for a DQBF, and where it would take too many.

    >>> stock, demand = qbf.integer("stock", 0, 9), qbf.integer("demand", 2, 5)
    >>> why = qbf.explain(qbf.forall([demand], qbf.rule("exact", (stock >= demand) & (stock <= demand + 2))))
    >>> why.rules, why.minimal, sorted(play[demand] for play in why.plays)
    (['exact'], True, [2, 5])
    """

    __module__ = "qbf"

    def __init__(self, rules: list[Any], minimal: bool, plays: list[dict[Any, Any]] | None) -> None:
        self.rules = rules
        self.minimal = minimal
        self.plays = plays and [*map(by_variable, plays)]

    def __repr__(self) -> str:
        rules = ", ".join(map(repr, self.rules[:8])) + ", ..." * (len(self.rules) > 8) or "no rules"
        plays = "" if self.plays is None else f"; {tables.counted(len(self.plays), 'play')}"
        return f"<qbf.Explanation {rules}{'' if self.minimal else ', perhaps not minimal'}{plays}>"

    def _repr_html_(self) -> str:
        return tables.explanation_html(self.rules, self.minimal, self.plays)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "version": PICKLE_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_version(state, PICKLE_VERSION)
        Explanation.__init__(self, state["rules"], state["minimal"], state["plays"])
