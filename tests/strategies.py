"""Two small games, and strategies for them."""

import io

import qbf
from reference import blocks_of, satisfies, valuations

COPY = qbf.Formula([("a", [1]), ("e", [2]), ("a", [3]), ("e", [4])], [[1, -2], [-1, 2], [3, -4], [-3, 4]])
DODGE = qbf.Formula([("e", [1]), ("a", [2]), ("e", [3])], [[1, -3], [-1, 3], [2, -3], [-2, 3]])


def aiger(outputs=(2, 4), claim="Skolem"):
    text = f"aag 2 2 0 2 0\n2\n4\n{outputs[0]}\n{outputs[1]}\ni0 1\ni1 3\no0 2\no1 4\nc\n{claim}\n"
    return qbf.read_certificate(io.StringIO(text))


def strategy(formula):
    return qbf.solve(formula, certificate=True).certificate


def random_strategy(rng, inputs, outputs, steps=12):
    """With choices and exclusive ors, and with gates that are constant, repeated or unused."""
    gates, edges = [], list(range(2 * len(inputs) + 2))

    def conjoin(left, right):
        gates.extend([left, right])
        return 2 * len(inputs) + len(gates)

    for _ in range(steps):
        a, b, c = (rng.choice(edges[2:] if inputs and rng.random() < 0.95 else edges) for _ in "abc")
        other = rng.choice([None, b ^ 1, c])
        made = conjoin(a, b) if other is None else conjoin(conjoin(a, b) ^ 1, conjoin(other, a ^ 1) ^ 1)
        edges += [made, made ^ 1]
    drivers = {name: rng.choice(edges if rng.random() < 0.3 else edges[-10:]) for name in outputs}
    return qbf.Certificate(rng.choice([True, False, None]), inputs, gates, drivers)


def wins_by_definition(formula, certificate):
    """It beats every play, and no answer changes with a variable that it may not see."""
    order = [(kind, variable) for kind, block in blocks_of(formula) for variable in block]
    own = [variable for kind, variable in order if (kind == "e") == certificate.value]
    others = [variable for _, variable in order if variable not in own]
    if sorted(own) != sorted(certificate.outputs) or (formula.is_dqbf and not certificate.value):
        return False
    earlier = {variable: [x for _, x in order[:at] if x in others] for at, (_, variable) in enumerate(order)}
    sees = {x: formula.dependencies(x) if formula.is_dqbf else earlier[x] for x in own}
    answers = {}
    for play in valuations(others):
        values = certificate.evaluate({variable: play[variable] for variable in certificate.inputs})
        if satisfies({**play, **values}, formula.clauses) != certificate.value:
            return False
        if any(answers.setdefault((x, *map(play.get, sees[x])), values[x]) != values[x] for x in own):
            return False
    return True


def with_a_flipped_edge(certificate, rng):
    gates, outputs = list(certificate._gates), dict(certificate._edges)
    if gates and rng.random() < 0.7:
        gates[rng.randrange(len(gates))] ^= 1
    elif outputs:
        outputs[rng.choice(list(outputs))] ^= 1
    return qbf.Certificate(certificate.value, certificate.inputs, gates, outputs)
