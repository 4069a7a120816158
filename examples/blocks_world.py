"""Find one plan that stacks three blocks, wherever they start, and print it."""

import itertools

import qbf

NAMES = ["the table", "A", "B", "C"]
BLOCKS = range(1, len(NAMES))

on = {block: qbf.integer(f"on{block}", 0, len(BLOCKS)) for block in BLOCKS}
clear = {0: qbf.all_of([])} | {block: qbf.all_of(each != block for each in on.values()) for block in BLOCKS}
tried = {(x, a, b): qbf.boolean(f"try{x}{a}{b}") for x, a, b in itertools.permutations(range(len(NAMES)), 3) if x}
done = {(x, a, b): tries & (on[x] == a) & clear[x] & clear[b] for (x, a, b), tries in tried.items()}
apart = qbf.all_of(qbf.at_most(1, [done[move] for move in done if block in move]) for block in BLOCKS)
after = {on[x]: on[x] + sum((b - a) * done[y, a, b] for y, a, b in done if y == x) for x in BLOCKS}
below = list(on.values())
for _ in BLOCKS:
    below = [qbf.lookup([0, *on.values()], each) for each in below]
towers = qbf.all_of(each == 0 for each in below) & qbf.all_of(sum(x == b for x in on.values()) <= 1 for b in BLOCKS)
world = qbf.System(towers, [("e", list(tried.values()), apart)], after)
plan = qbf.solve(world.reaches(qbf.all_of(on[x] == (x + 1) % len(NAMES) for x in BLOCKS), sees=[])).plan or []

print(f"A on B on C, from all {qbf.count(towers)} initial states, in {len(plan)} steps.")
for number, step in enumerate(plan, 1):
    print(f"Step {number}: wherever possible,")
    for block, source, target in (move for move in tried if step[tried[move]]):
        print(f"  move {NAMES[block]} from {NAMES[source]} to {NAMES[target]}")
