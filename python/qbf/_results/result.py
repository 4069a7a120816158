"""What a solve returns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qbf._errors import UnknownResultError
from qbf._formula.moves import by_variable, is_compound, key_of
from qbf._lazy import later

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from qbf import _hints as hints
    from qbf._display import tables
    from qbf._expressions import evaluation
    from qbf._results.certificate import Certificate
    from qbf._results.partial_model import PartialModel
    from qbf._results.proof import Proof
    from qbfcore.util.budget import Limits
else:
    hints = later("qbf._hints")
    evaluation = later("qbf._expressions.evaluation")
    tables = later("qbf._display.tables")

COUNTERS = (
    "nodes",
    "propagations",
    "inversion",
    "sampling",
    "failed_literals",
    "failed_branches",
    "components",
    "pure_literals",
    "trivial_truth",
    "resolvents",
    "conflicts",
    "refinements",
    "expansions",
    "learnt_functions",
    "mirrored_replies",
    "dependencies",
    "blocked_cubes",
    "reorderings",
    "definitions",
    "fixpoint_rounds",
    "merged_latches",
    "swept_responses",
    "merged_copies",
    "collected_nodes",
    "given_branches",
    "shared_clauses",
    "recalled_positions",
    "annealed_moves",
    "parts",
    "guided_solves",
    "symmetries",
    "defined_words",
    "paired_summands",
    "rewritten_products",
    "interpreted_products",
    "term_replies",
    "narrow_width",
    "relaxations",
    "scenarios",
    "patch_examples",
    "cubes",
    "cancelled_cubes",
    "cores",
    "better_moves",
)


class Stats:
    """The time that a solve took, and a counter for each technique as an attribute; 0 if it did not run.

    `examined_by_depth` and `free_by_depth` hold the mean number of examined and of unassigned variables at a node of
    the look-ahead search, over the `nodes_by_depth` nodes that had to choose a variable.

    >>> qbf.solve([[1, 2], [-1]]).stats.expansions
    0
    """

    __module__ = "qbf"

    def __init__(
        self, seconds: float, counters: Mapping[str, int], depths: Sequence[tuple[int, int, int]] = ()
    ) -> None:
        self.seconds = seconds
        self._counters = {**dict.fromkeys(COUNTERS, 0), **counters}
        self.nodes_by_depth = [nodes for nodes, _, _ in depths]
        self.free_by_depth = [free / max(nodes, 1) for nodes, free, _ in depths]
        self.examined_by_depth = [examined / max(nodes, 1) for nodes, _, examined in depths]

    def __getattr__(self, name: str) -> int:
        if name.startswith("_") or name not in self._counters:
            raise AttributeError(f"there is no counter {name!r}; as_dict() lists them")
        return self._counters[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._counters]

    def as_dict(self) -> dict[str, float]:
        """The seconds and every counter, by name."""
        return {"seconds": self.seconds, **self._counters}

    def __repr__(self) -> str:
        counted = "".join(f", {name}={count}" for name, count in self._counters.items() if count)
        return f"Stats(seconds={self.seconds:.3f}{counted})"


class Result:
    """The answer to a formula.

    `value` is True, False, or None with a `reason`: "timeout", "memory" or "interrupted". `assignment` is the winning
    first move: a value for every variable of the outermost block when that block's player wins, and None otherwise.
    `certificate` is the winner's strategy if one was asked for; a false DQBF has a `proof` instead. From the `horn`
    engine, a true formula then also has a `partial_model`, and a false one always has a `refutation`: valuations of the
    universals that refute it.
    `core` comes from `Solver.solve`. The keys are numbers, or for a circuit or an expression its names.

    For a game over time, `certificate` is a `Controller`. `steps` are the fewest in which we force the goal, or the
    opponent a failure, and `plan` lists our moves if we see nothing.

    >>> result = qbf.solve(qbf.Formula([("e", [1]), ("a", [2])], [[1, 2], [1, -2]]))
    >>> result.value, result.assignment
    (True, {1: True})
    """

    __module__ = "qbf"

    certificate: Certificate | None = None
    proof: Proof | None = None
    partial_model: PartialModel | None = None
    refutation: list[dict[Any, bool]] | None = None
    core: list[Any] | None = None
    steps: int | None = None
    plan: list[dict[Any, Any]] | None = None
    _named: Mapping[Any, Any] | None = None  # the move by name, where `assignment` has it by number
    note: str | None = None  # why there is no certificate, if one was asked for and the formula is decided

    def __init__(
        self,
        value: bool | None,
        *,
        stats: Stats,
        engine: str | None = None,
        reason: str | None = None,
        assignment: dict[hints.Any, hints.Any] | None = None,
    ) -> None:
        self.value, self.reason, self.assignment = value, reason, assignment
        self.engine, self.stats = engine, stats

    def __bool__(self) -> bool:
        if self.value is None:
            raise UnknownResultError(f"the result is unknown ({self.reason}), so it is neither true nor false")
        return self.value

    def __getitem__(self, variable: hints.Any) -> hints.Any:
        """The first move's value for a variable, a name or a number, or for any term or array over the move."""
        if is_compound(variable):
            return evaluation.value_under(variable, self)
        name = key_of(variable)
        if self.value is None:
            raise KeyError(f"there is no first move: the result is unknown ({self.reason})")
        if self.assignment is None:
            value = str(self.value).lower()
            raise KeyError(f"there is no first move: the formula is {value}, so the player who begins has lost")
        if name not in self.assignment and name in (self._named or ()):
            return (self._named or {})[name]
        if name not in self.assignment:
            hint = "a later move is a function, which certificate=True gives"
            raise KeyError(f"{name!r} is not a variable of the outermost block; {hint}")
        return self.assignment[name]

    def __contains__(self, variable: object) -> bool:
        return key_of(variable) in (self.assignment or ()) or key_of(variable) in (self._named or ())

    __iter__ = None  # else Python would try the variables 0, 1, 2 and so on

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.assignment = by_variable(self.assignment)

    def __repr__(self) -> str:
        answer = f"unknown ({self.reason})" if self.value is None else f"{str(self.value).lower()} by {self.engine}"
        move = "" if self.assignment is None else f", first move of {len(self.assignment)} variables"
        note = f", {self.note}" if self.note else ""
        return f"<qbf.Result {answer} in {self.stats.seconds:.3f} s{move}{note}>"

    def _repr_html_(self) -> str:
        return tables.result_html(self)


def answer_to_names(result: Result, move: Mapping[Any, Any]) -> None:
    result._named = dict(move)  # noqa: SLF001


def reason_of(stop: BaseException) -> str:
    """For a limit's `Stopped`, or a `MemoryError`."""
    return str(getattr(stop, "reason", "memory"))


def unknown_result(stop: BaseException, limits: Limits, counters: Mapping[str, int] | None = None) -> Result:
    return Result(None, reason=reason_of(stop), stats=Stats(limits.elapsed, counters or {}))
