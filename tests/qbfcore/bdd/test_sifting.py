import random

from qbfcore.aig.aig import Aig
from qbfcore.bdd.diagram import diagram_of
from qbfcore.util.budget import Budget
from reference import seeds

NO_LIMIT = 10**8


def either(aig, a, b):
    return aig.conjoin(a ^ 1, b ^ 1) ^ 1


def random_function(aig, inputs, rng):
    edges = list(inputs)
    for _ in range(rng.randint(1, 30)):
        a, b, c = (rng.choice(among) ^ rng.getrandbits(1) for among in (edges, edges[-3:], edges))
        edges.append(either(aig, aig.conjoin(a, b), aig.conjoin(a ^ 1, rng.choice([c, b ^ 1, 0]))))
    return edges[-1]


def size(diagram):
    return len(list(diagram.bottom_up()))


def size_with_one_moved(aig, root, inputs, start, place):
    order = list(inputs)
    order.insert(place, order.pop(start))
    return size(diagram_of(aig, root, order, NO_LIMIT, Budget(), False))


def test_the_survey_gives_the_size_of_the_diagram_built_in_each_order():
    for seed in seeds(150):
        rng, aig = random.Random(seed), Aig()
        inputs = [aig.add_input() for _ in range(rng.randint(1, 11))]
        root = random_function(aig, inputs, rng)
        diagram = diagram_of(aig, root, inputs, NO_LIMIT, Budget(), False)
        for start in range(len(inputs)):
            built = [size_with_one_moved(aig, root, inputs, start, place) for place in range(len(inputs))]
            assert diagram.sizes_by_place(start, NO_LIMIT) == built, (seed, start)


def sum_of_far_pairs(pairs):
    aig, root = Aig(), 0
    inputs = [aig.add_input() for _ in range(2 * pairs)]
    for at in range(pairs):
        root = either(aig, root, aig.conjoin(inputs[at], inputs[pairs + at]))
    return aig, root, inputs


def test_the_survey_ends_where_the_diagram_has_grown_too_much():
    aig, root, inputs = sum_of_far_pairs(4)
    order = [inputs[at + half] for at in range(4) for half in (0, 4)]
    diagram = diagram_of(aig, root, order, NO_LIMIT, Budget(), False)
    assert diagram.sizes_by_place(0, 115) == [8, 8, 10, -1, -1, -1, -1, -1]


def test_sifting_brings_pairs_together_that_would_take_a_trillion_nodes_apart():
    diagram = diagram_of(*sum_of_far_pairs(40), 100_000, Budget())
    assert diagram.count() == 4**40 - 3**40
    assert size(diagram) < 20_000
