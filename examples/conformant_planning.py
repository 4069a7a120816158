"""Conformant planning: a blind robot stands somewhere in a corridor, and must end up at the charger."""

import qbf

CELLS, CHARGER = 5, 2

place, move = qbf.integer("place", 0, CELLS - 1), qbf.choice("move", ["left", "right"])
target = place + qbf.ite(move == "right", 1, -1)
after = qbf.ite((target >= 0) & (target < CELLS), target, place)  # a move into a wall leaves it where it is
robot = qbf.System(initial=True, moves=[("e", [move])], next={place: after})

plan = qbf.solve(robot.reaches(place == CHARGER, sees=[])).plan or []
print(f"{len(plan)} steps:", *(step[move] for step in plan))
