"""Find one plan that stacks three blocks, wherever they start, and print it."""

from itertools import pairwise, permutations

import qbf

NAMES = ["the table", "A", "B", "C"]
PLACES, BLOCKS = range(len(NAMES)), range(1, len(NAMES))

on = {(x, y): qbf.boolean(f"on{x}{y}") for x, y in permutations(PLACES, 2) if x}
clear = {y: qbf.all_of(~on[x, y] for x in BLOCKS if y and x != y) for y in PLACES}
tried = {(x, a, b): qbf.boolean(f"try{x}{a}{b}") for x, a, b in permutations(PLACES, 3) if x}
done = {(x, a, b): tries & on[x, a] & clear[x] & clear[b] for (x, a, b), tries in tried.items()}
apart = qbf.all_of(qbf.at_most(1, [done[move] for move in done if block in move]) for block in BLOCKS)
leaves, comes = ({(x, y): qbf.any_of(done[m] for m in done if (m[0], m[at]) == (x, y)) for x, y in on} for at in (1, 2))
towers = qbf.all_of(qbf.exactly(1, [on[x, y] for y in PLACES if y != x]) for x in BLOCKS)
towers &= qbf.all_of(qbf.at_most(1, [on[x, y] for x in BLOCKS if x != y]) for y in BLOCKS)
rings = (ring for size in BLOCKS[1:] for ring in permutations(BLOCKS, size))
towers &= qbf.all_of(qbf.any_of(~on[pair] for pair in pairwise([*ring, ring[0]])) for ring in rings)
after = {on[pair]: comes[pair] | (on[pair] & ~leaves[pair]) for pair in on}
world = qbf.System(towers, [("e", list(tried.values()), apart)], after)
plan = qbf.solve(world.reaches(qbf.all_of(on[pair] for pair in pairwise([*BLOCKS, 0])), sees=[])).plan or []

print(f"A on B on C, from all {qbf.count(towers)} initial states, in {len(plan)} steps.")
for number, step in enumerate(plan, 1):
    print(f"Step {number}: wherever possible,")
    for block, source, target in (move for move in tried if step[tried[move]]):
        print(f"  move {NAMES[block]} from {NAMES[source]} to {NAMES[target]}")
