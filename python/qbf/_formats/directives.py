"""What a DIMACS file says to a model counter: in its header, and in the counting competitions' comments."""

from __future__ import annotations

from qbf._errors import LimitError, UnsupportedError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from qbf._formats.forms import ClauseForm

PROJECTIONS, WEIGHTS = ("p show", "ind"), ("p weight", "weights")
MOST_UNUSED = 1_000_000  # each doubles the count


def directives_among(comments: Iterable[list[bytes]]) -> list[str]:
    """The comments are given by their words. Prose may begin with `ind` or `weights` too, but no number follows."""
    return [
        b" ".join(words).decode("ascii", "replace")
        for words in comments
        if words[:2] in ([b"p", b"show"], [b"p", b"weight"])
        or (words[0] != b"p" and words[1:] and words[1].lstrip(b"-.")[:1].isdigit())
    ]


def shown_variables(form: ClauseForm) -> list[int] | None:
    """Those that the file asks to project on, or None if it does not ask."""
    lines = [line for line in form.directives if line.startswith(PROJECTIONS)]
    shown: list[int] = []
    for line in lines:
        words = line.removeprefix("p ").split()[1:]
        if not all(word.isdigit() and len(word) <= 10 for word in words):
            raise UnsupportedError(f"the line 'c {line:.60}' must list variables, as in 'c p show 1 3 0'")
        shown += filter(None, map(int, words))
    return list(dict.fromkeys(shown)) if lines else None


def require_unweighted(form: ClauseForm) -> None:
    for line in form.directives:
        if line.startswith(WEIGHTS):
            raise UnsupportedError(
                f"the line 'c {line:.60}' asks for a weighted count, and ours is the number of moves: "
                "delete the weights to get that"
            )


def declared_variables(form: ClauseForm) -> range:
    """Without quantifier lines, the header's variables are the formula's, whether a clause has them or not."""
    return range(1, 1 if form.blocks else form.declared + 1)


def unused_variables(form: ClauseForm) -> list[int]:
    """The declared ones that no clause has."""
    declared = declared_variables(form)
    used = {variable for variable in form.free() if variable in declared} if declared else set()
    if len(declared) - len(used) > MOST_UNUSED:
        raise LimitError(
            f"the header declares {len(declared) - len(used):,} variables that no clause has, past the limit of "
            f"{MOST_UNUSED:,}: correct the header, or project on the variables that matter"
        )
    return [variable for variable in declared if variable not in used]
