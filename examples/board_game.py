"""Hex on a 3 × 3 board: where can Black open, and connect top and bottom with two more stones?"""

import itertools

import qbf

SIZE = 3
CELLS = list(itertools.product(range(SIZE), range(SIZE)))

black, white = ({(r, c): qbf.boolean(f"{colour}{r}{c}") for r, c in CELLS} for colour in ("black", "white"))
theirs, ours = qbf.choice("theirs", CELLS), qbf.choice("ours", CELLS)
is_free = [qbf.any_of((move == cell) & ~black[cell] & ~white[cell] for cell in CELLS) for move in (theirs, ours)]
moves = [("a", [theirs], is_free[0]), ("e", [ours], is_free[1] & (ours != theirs))]
after = {board[x]: board[x] | (move == x) for board, move in ((white, theirs), (black, ours)) for x in CELLS}

# With three stones, a path takes one cell of each row, each below or below left of the last.
paths = [
    p for p in itertools.product(range(SIZE), repeat=SIZE) if all(a - b in (0, 1) for a, b in itertools.pairwise(p))
]
connected = qbf.any_of(qbf.all_of(black[cell] for cell in enumerate(path)) for path in paths)

games = {cell: qbf.System(dict.fromkeys(after, False) | {black[cell]: True}, moves, after) for cell in CELLS}
print("Winning openings (row, column):", *(x for x in CELLS if qbf.solve(games[x].reaches(connected, within=2))))
