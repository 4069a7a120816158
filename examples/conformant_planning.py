"""Conformant planning: a blind robot stands somewhere in a corridor, and must end up at the charger.

The plan grows by a step at a time in one solver, which remembers the starts that have refuted the shorter ones.
"""

from itertools import count

import qbf

CELLS, CHARGER = 5, 2

start = place = qbf.integer("start", 0, CELLS - 1)
solver, moves = qbf.Solver(), list[qbf.Choice]()
for step in count():
    moves.append(qbf.choice(f"move{step}", ["left", "right"]))
    target = place + qbf.ite(moves[-1] == "right", 1, -1)
    place = qbf.ite((target >= 0) & (target < CELLS), target, place)  # a move into a wall leaves it where it is
    solver.push()
    solver.add(qbf.forall([start], place == CHARGER))
    if plan := solver.solve():
        break
    solver.pop()

print(f"{len(moves)} steps:", *(plan[move] for move in moves))
