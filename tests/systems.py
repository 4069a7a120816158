"""Random systems, and their games on explicit states."""

import itertools
import random

import qbf
from qbf._solving.over_time.plan import GamePlan

COLOURS = ["red", "green", "blue"]


def only(monkeypatch, method):
    """The other methods for games give up at once."""
    for other in {"_whole", "_fused", "_by_parts", "_abstracted", "_learnt", "_unrolled"} - {method}:
        monkeypatch.setattr(GamePlan, other, lambda *_: None)


class RandomSystem:
    """Each function is a table, given both as a term and for Python."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.variables, self.values = {}, {}
        self.state = [self.declare(f"s{at}") for at in range(rng.randint(1, 3))]
        self.blocks, known = [], list(self.state)
        for at in range(rng.randint(0, 3)):
            known.append(name := self.declare(f"m{at}"))
            legal = self.table([name, *rng.sample(known[:-1], 1)], [True] * rng.choice([3, 50]) + [False])
            self.blocks.append((rng.choice("ae"), name, legal))
        self.known = known
        self.next = {name: self.table(self.some(known), self.next_values(name)) for name in self.state}
        self.initial = [each for each in self.states() if rng.random() < 0.2 * (seed % 2)] or [
            rng.choice(self.states())
        ]
        self.system = qbf.System(
            qbf.any_of(qbf.all_of(self.variables[x] == value for x, value in each.items()) for each in self.initial),
            [(kind, [self.variables[name]], legal[0]) for kind, name, legal in self.blocks],
            {self.variables[name]: term for name, (term, _) in self.next.items()},
        )

    def declare(self, name):
        self.variables[name], self.values[name] = self.rng.choice(
            [
                (qbf.boolean(name), [False, True]),
                (qbf.integer(name, -1, 1), [-1, 0, 1]),
                (qbf.bitvec(name, 2), [0, 1, 2, 3]),
                (qbf.choice(name, COLOURS), COLOURS),
            ]
        )
        return name

    def next_values(self, name):
        values = self.values[name]
        return values * 6 + [2] * (values == [-1, 0, 1]) + ["grey"] * (values == COLOURS)

    def some(self, names):
        return self.rng.sample(names, self.rng.randint(1, min(2, len(names))))

    def table(self, names, values):
        rows = {key: self.rng.choice(values) for key in itertools.product(*map(self.values.get, names))}
        term = next(iter(rows.values()))
        for key, value in rows.items():
            term = qbf.ite(
                qbf.all_of(self.variables[x] == each for x, each in zip(names, key, strict=True)), value, term
            )
        term = qbf.to_bitvec(term, 2) if 3 in values else term
        return term, lambda play: rows[tuple(play[name] for name in names)]

    def states(self):
        return [dict(zip(self.state, key, strict=True)) for key in itertools.product(*map(self.values.get, self.state))]

    def after(self, play):
        state = {name: function(play) for name, (_, function) in self.next.items()}
        return state if all(value in self.values[name] for name, value in state.items()) else None

    def forces(self, play, region, last=lambda play: True, at=0):
        if at == len(self.blocks):
            return last(play) and self.after(play) in region
        kind, name, (_, legal) = self.blocks[at]
        plays = filter(legal, ({**play, name: value} for value in self.values[name]))
        return (any if kind == "e" else all)(self.forces(each, region, last, at + 1) for each in plays)

    def rounds(self, start, step):
        regions = [[*filter(start, self.states())]]
        while (region := [each for each in self.states() if step(each, regions[-1])]) != regions[-1]:
            regions.append(region)
        return [all(each in region for each in self.initial) for region in regions]

    def beliefs_after(self, states, moves):
        """Where these moves of ours may lead, or None if they may lose."""
        plays = states
        for kind, name, (_, legal) in self.blocks:
            plays = [{**play, name: x} for play in plays for x in ([moves[name]] if kind == "e" else self.values[name])]
            if kind == "e" and not all(map(legal, plays)):
                return None
            plays = [*filter(legal, plays)]
        after = [*map(self.after, plays)]
        return None if None in after else [each for each in self.states() if each in after]

    def has_plan(self, states, steps, goal, avoid, see):
        if states is None or any(map(avoid, states)):
            return False
        if not steps:
            return all(map(goal, states))
        ours = [name for kind, name, _ in self.blocks if kind == "e"]
        choices = [dict(zip(ours, key, strict=True)) for key in itertools.product(*map(self.values.get, ours))]
        groups = ([each for each in states if see(each) == seen] for seen in {*map(see, states)})
        return all(
            any(self.has_plan(self.beliefs_after(group, moves), steps - 1, goal, avoid, see) for moves in choices)
            for group in groups
        )
