"""Play against an extracted strategy. A turn takes one to three of twelve sticks, and who takes the last wins."""

import sys

import qbf

STICKS, TURNS = 12, 6

takes = qbf.integer("take", 1, 3, shape=TURNS)
left = STICKS - takes.cumsum()

# You move on the even turns, as the universal player. The solver has to prove that it wins whatever you do.
game = left[-1] == 0
for turn in reversed(range(TURNS)):
    if turn % 2:
        game = qbf.exists([takes[turn]], (left[turn] == 0) | game)
    else:
        game = qbf.forall([takes[turn]], (left[turn] > 0) & game)

strategy = qbf.solve(game, certificate=True).certificate
assert strategy is not None  # only an unknown result has none
print(f"I win this game, and my strategy is checked: {qbf.check(game, strategy).valid}.")

sticks, yours = STICKS, dict[qbf.Integer, int]()
for turn, take in enumerate(takes):
    if turn % 2:
        taken = strategy.evaluate(yours)[take]
        print(f"I take {taken}.")
    else:
        answer = ""
        while answer not in ("1", "2", "3"):
            try:
                answer = input(f"{'|' * sticks}  Take 1, 2 or 3? ").strip()
            except (EOFError, KeyboardInterrupt):
                sys.exit("\nAnother time.")
        taken = yours[take] = int(answer)
    sticks -= taken
print(f"{sticks} sticks are left. I win.")
