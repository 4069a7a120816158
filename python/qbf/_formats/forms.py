"""The plain data that formats read and write."""

from __future__ import annotations

from qbfcore.formula.clause_store import ClauseStore

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping, Sequence
    from typing import Any

    Doubt = tuple[str, int | None]  # what is doubtful about a file, and its line
    Blocks = Sequence[tuple[str, Sequence[int]]]
    Gate = tuple[int, str, Sequence[int]]  # its number, its kind and its operands
    # More gates, numbered after a strategy's; then the edges of the lemma, of the moves, and of the cases.
    Hints = tuple[Sequence[int], int, Sequence[int], Sequence[int]]
    # A claim; the earlier steps that it rests on, counted from 1; and moves, each a universal's edge and its function.
    Step = tuple[int, tuple[int, ...], tuple[tuple[int, int], ...]]

MAX_VARIABLE = 2**31 - 1


class HeaderFault(tuple[str, "int | None"]):
    """A doubt that would change the value, and that only a right header settles: an error unless that is ignored."""

    __slots__ = ()


class ClauseForm:
    """A prefix and clauses in the user's numbers, known to be valid. It takes over the store.

    `reads` holds the existentials that have a dependency set of their own, and `declared` a header's count of
    variables. `directives` are a file's comments to a model counter. `comments` are for a file that is written.
    """

    def __init__(
        self,
        blocks: Iterable[tuple[str, Sequence[int]]] = (),
        store: ClauseStore | None = None,
        reads: Mapping[int, tuple[int, ...]] | None = None,
        declared: int = 0,
        directives: Sequence[str] = (),
    ) -> None:
        self.blocks: list[tuple[str, list[int]]] = []
        self.store, self.reads, self.declared = store or ClauseStore(), dict(reads or {}), declared
        self.directives = directives
        self.comments: Iterable[str] = ()
        for kind, variables in blocks:
            self.append(kind, variables)

    def append(self, kind: str, variables: Sequence[int]) -> None:
        """An empty block is dropped, and neighbours of one kind merge."""
        if variables and self.blocks and self.blocks[-1][0] == kind:
            self.blocks[-1][1].extend(variables)
        elif variables:
            self.blocks.append((kind, list(variables)))

    def copy(self) -> ClauseForm:
        return ClauseForm(self.blocks, self.store.copy(), self.reads, self.declared, self.directives)

    def free(self) -> list[int]:
        return self.store.variables_outside(variables for _, variables in self.blocks)

    def universals(self) -> list[int]:
        return [variable for kind, block in self.blocks if kind == "a" for variable in block]

    def variable_count(self) -> int:
        quantified = max((max(variables) for _, variables in self.blocks), default=0)
        return max(self.declared, self.store.largest_variable, quantified)


class GateForm:
    """A prenex circuit to be written, over signed numbers. A number without one of the `names` is its own name.

    A gate comes after those that it reads. `reads` holds the existentials that have a dependency set of their own.
    """

    def __init__(
        self, names: Mapping[int, Any], free: Sequence[Any], blocks: Blocks, gates: Iterable[Gate], output: int
    ) -> None:
        self.names, self.free, self.blocks, self.gates, self.output = names, free, blocks, gates, output
        self.reads: Mapping[int, Sequence[int]] = {}


class GraphForm:
    """A prenex and-inverter graph to be written, numbered as in AIGER. Each input has a name and a level."""

    def __init__(self, names: Sequence[Any], levels: Sequence[int], gates: Sequence[int], output: int) -> None:
        self.names, self.levels, self.gates, self.output = names, levels, gates, output


class ScriptForm:
    """The text of a script that has been read. Whoever knows the classes of terms makes them."""

    def __init__(self, chunks: Sequence[bytes]) -> None:
        self.chunks = chunks


class TermForm:
    """A term to be written, with its free variables, and the names of all."""

    def __init__(self, root: Any, free: Sequence[Any], names: Sequence[Any]) -> None:
        self.root, self.free, self.names = root, free, names


class Functions:
    """A strategy, with edges numbered as in AIGER: the constant, the inputs, then the gates, with two edges each.

    `claim` is the value that it is for, if that is known. `hints` may shorten its check, and are never believed.
    `words` has the names of each word's bits, for a format that has words. `latches` has the first values of so
    many of the last inputs, whose next values are the last outputs. `evidence` is what a check needs beside
    them, if they are for a game over time.
    """

    words: Mapping[str, tuple[str, ...]] = {}
    latches: Sequence[bool] = ()
    evidence: Mapping[str, Any] | None = None

    def __init__(
        self,
        claim: bool | None,
        inputs: Sequence[Any],
        gates: Sequence[int],
        outputs: Mapping[Any, int],
        hints: Hints | None = None,
    ) -> None:
        self.claim, self.inputs, self.gates, self.outputs, self.hints = claim, inputs, gates, outputs, hints


class Valuations:
    """Of universals. Each row has a letter for each of them: 0, 1, or - for both values."""

    def __init__(self, universals: Sequence[Any], rows: Sequence[str]) -> None:
        self.universals, self.rows = universals, rows


class Steps:
    """A proof in steps, whose edges are numbered as in AIGER: the constant, the variables, then the gates."""

    def __init__(self, variables: Sequence[Any], gates: Sequence[int], steps: Sequence[Step]) -> None:
        self.variables, self.gates, self.steps = variables, gates, steps


class GameForm:
    """A game over time, with edges numbered as in AIGER over the inputs in `names`.

    `successors` has the next value of each latch. `blocks` are the moves of a step, and say whether they are ours.
    With a set of states W, a step is good for us if it is `won`, or else `allowed` and leads into W. What is won is
    allowed. In a safety game we must stay in `start` by good steps, and otherwise force the play there: `within` so
    many steps, and knowing only the bits that are `seen`, unless these are None. The opponent picks an `initial` state.
    """

    within: int | None = None
    seen: Mapping[Any, int] | None = None  # by the names that they have as the inputs of a plan
    file: Any = None  # what it was read from

    def __init__(
        self,
        names: Sequence[Any],
        gates: Sequence[int],
        successors: Mapping[int, int],
        blocks: Sequence[tuple[bool, Sequence[int]]],
        edges: Sequence[int],
        is_safety: bool,
    ) -> None:
        self.names, self.gates, self.successors, self.blocks = names, gates, successors, blocks
        (self.initial, self.start, self.won, self.allowed), self.is_safety = edges, is_safety

    @property
    def inputs(self) -> range:
        return range(2, 2 * len(self.names) + 2, 2)

    def moves(self, ours: bool) -> list[int]:
        return [edge for is_ours, block in self.blocks if is_ours == ours for edge in block]


class GameStrategy:
    """The winner's function for each of its moves, with edges numbered as in AIGER over the inputs of the game.

    `regions` are an invariant, or the states of each rank from 0 up. If the opponent wins, it `picks` these latches to
    be true at first. `order` may shorten the check. If it was read from a file, that keeps some latches of the state as
    its `memory`, each with a first value and a next one.
    """

    memory: Sequence[tuple[int, bool, int]] = ()

    def __init__(
        self,
        value: bool,
        gates: Sequence[int],
        functions: Mapping[int, int],
        regions: Sequence[int],
        picks: Sequence[int],
        order: Sequence[int],
    ) -> None:
        self.value, self.gates, self.functions = value, gates, functions
        self.regions, self.picks, self.order = regions, picks, order


class PlanStrategy:
    """For a game in which we see only a part. Ours is a `circuit` with latches, from the bits that we see to our moves,
    which reaches the goal after so many `steps`.

    The opponent's beats every plan of up to so many. Its inputs are our moves in each step. For each length from 0 up,
    its outputs are what we see in each step, the first state, and its own moves in each step.
    """

    def __init__(self, value: bool, steps: int, circuit: Functions) -> None:
        self.value, self.steps, self.circuit = value, steps, circuit
