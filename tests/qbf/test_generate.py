import pickle

import pytest

import qbf
from qbf.generate import blocks_world, dqhorn, model_a, random_ksat


@pytest.mark.parametrize(
    "make",
    [
        lambda seed: random_ksat(20, 50, seed=seed),
        lambda seed: model_a([3, 4, 5], 30, seed=seed),
        lambda seed: dqhorn(5, 10, 30, seed=seed),
        lambda seed: blocks_world(3, 2, initial_states=4, seed=seed),
    ],
)
def test_the_seed_decides_the_formula(make):
    assert make(1) == make(1) != make(2)


def test_model_a_has_two_existentials_in_each_clause():
    formula = model_a([10, 3, 10, 3], 200)
    assert [(kind, len(block)) for kind, block in formula.prefix] == [("a", 10), ("e", 3), ("a", 10), ("e", 3)]
    existentials = {*formula.prefix[1][1], *formula.prefix[3][1]}
    assert all(len({abs(literal) for literal in clause} & existentials) >= 2 for clause in formula.clauses)


def test_dqhorn_is_horn():
    formula = dqhorn(6, 20, 300, k=4, free=2, dependencies=2)
    assert all(sum(literal > 0 for literal in clause) <= 1 for clause in formula.clauses)
    assert (len(formula.dependencies(7)), formula.free) == (2, [27, 28])


@pytest.mark.parametrize(
    "make",
    [lambda: random_ksat(2, 5), lambda: model_a([5, 1], 5), lambda: blocks_world(40, 1), lambda: dqhorn(1, 0, 1)],
)
def test_impossible_sizes_are_refused(make):
    with pytest.raises(qbf.Error, match=r"must be|needs|limit"):
        make()


def test_blocks_world_has_each_state_once():
    worlds = [blocks_world(blocks, 0) for blocks in (2, 3, 4, 5)]
    assert [len(set(world.initial_states)) for world in worlds] == [3, 13, 73, 501]
    assert [len(world.initial_states) for world in worlds] == [3, 13, 73, 501]


@pytest.mark.parametrize(("blocks", "steps"), [(2, 2), (3, 4), (4, 6)])
def test_the_plan_reaches_the_goal_from_every_initial_state(blocks, steps):
    world = pickle.loads(pickle.dumps(blocks_world(blocks, steps)))
    plan = world.plan(qbf.solve(world).assignment)
    for start in world.initial_states:
        state = list(start)
        for enabled in plan:
            moves = [
                (block, source, target)
                for block, source, target in enabled
                if state[block - 1] == source and block not in state and (not target or target not in state)
            ]
            touched = [block for move in moves for block in move if block]
            assert len(touched) == len(set(touched))
            for block, _, target in moves:
                state[block - 1] = target
        assert tuple(state) == world.goal


def test_too_few_steps_have_no_plan():
    assert qbf.solve(blocks_world(3, 3)).value is False
