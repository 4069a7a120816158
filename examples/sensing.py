"""Planning with sensing: how many steps does it take to name the heavy one among nine coins, with a balance?"""

import qbf

COINS = 9

heavy, guess = qbf.integer("heavy", 0, COINS - 1), qbf.integer("guess", 0, COINS - 1)
pans, tilt, named = qbf.integer("pan", -1, 1, shape=COINS), qbf.integer("tilt", -1, 1), qbf.boolean("named")
balance = qbf.System(
    initial={tilt: 0, named: False},
    moves=[("e", [pans, guess], pans.sum() == 0)],
    next={heavy: heavy, tilt: pans[heavy], named: guess == heavy},
)

steps = qbf.solve(balance.reaches(named, sees=[tilt])).steps or 0
print(f"{steps - 1} weighings, and then the answer")
