"""Hex on a 3 × 3 board: where can Black open, and connect top and bottom within five moves?"""

import itertools

import qbf

SIZE, MOVES = 3, 5

moves = qbf.choice("move", itertools.product(range(SIZE), repeat=2), shape=MOVES)

# With three stones, a path takes one cell of each row, each below or below left of the last.
paths = [
    p for p in itertools.product(range(SIZE), repeat=SIZE) if all(a - b in (0, 1) for a, b in itertools.pairwise(p))
]
game = qbf.any_of(qbf.all_of(move.isin(enumerate(path)) for move in moves[::2]) for path in paths)

for turn in reversed(range(MOVES)):
    move, legal = moves[turn], qbf.distinct(moves[: turn + 1])
    game = qbf.forall(move, qbf.implies(legal, game)) if turn % 2 else qbf.exists(move, legal & game)

print("Winning openings (row, column):", *sorted(won[moves[0]] for won in qbf.solutions(game)))
