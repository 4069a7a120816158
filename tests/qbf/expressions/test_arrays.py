"""Arrays of terms, against NumPy's arrays of their values."""

import pickle
import subprocess
import sys

import numpy as np
import pytest

import qbf
from reference import seeds

grid, on = qbf.integer("cell", -2, 4, shape=(2, 3)), qbf.boolean("on", shape=3)
i, j, bytes_ = qbf.integer("i", 0, 1), qbf.integer("j", 0, 2), qbf.bitvec("byte", 8, shape=3)
EXPRESSIONS = [
    "grid + 1",
    "10 - grid * grid",
    "grid // 2 + grid % 3 - abs(-grid) ** 2",
    "grid + [1, 2, 3]",
    "np.arange(3) * grid",
    "j + grid",
    "grid << 2",
    "grid > 0",
    "j == grid",
    "np.array([[0], [1]]) <= grid",
    "(grid != 1) & on | ~on ^ (i == 0)",
    "(i == 0) & on",
    "grid.sum()",
    "grid.sum(axis=1)",
    "np.sum(grid, axis=0, keepdims=True)",
    "on.sum()",
    "grid.max(axis=0) - grid.min()",
    "np.maximum(grid, j)",
    "(grid > 0).all(axis=1)",
    "np.any(grid > 3)",
    "grid.cumsum(axis=1)",
    "grid.prod(axis=0)",
    "[3, 5, 7] @ on",
    "grid @ grid.T",
    "np.dot(grid, [1, 0, 2]) > 1",
    "np.where(on, grid, 9)",
    "np.concatenate([grid, grid[::-1]]) == 1",
    "np.roll(grid, 1, axis=1).reshape(3, 2)[1:, 0] < 2",
    "np.diff(grid)",
    "grid[i, j]",
    "grid[i]",
    "grid[:, j]",
    "grid[-1, j] + grid[i, 1:].sum()",
    "on[j]",
    "grid[0][grid[1] % 3]",
    "bytes_ + bytes_[0]",
    "bytes_[1] ^ bytes_",
    "bytes_.sum(dtype=np.uint8)",
    "bytes_[j] > bytes_",
]


@pytest.mark.parametrize("text", EXPRESSIONS)
@pytest.mark.filterwarnings("ignore:overflow")
def test_an_array_of_terms_works_as_one_of_values(text):
    terms = {"grid": grid, "on": on, "i": i, "j": j, "bytes_": bytes_}
    for seed in seeds(4):
        rng = np.random.default_rng(seed)
        values = {"grid": rng.integers(-2, 5, (2, 3)), "on": rng.random(3) < 0.5, "i": int(rng.integers(2))}
        values |= {"j": int(rng.integers(3)), "bytes_": rng.integers(0, 256, 3, np.uint8)}
        result = qbf.solve(qbf.all_of(terms[name] == value for name, value in values.items()))
        expected = eval(text, {"np": np}, values)
        assert np.array(result[eval(text, {"np": np}, terms)]).tolist() == np.array(expected).tolist()


def test_an_array_goes_wherever_a_list_does():
    square = qbf.integer("s", 0, 1, shape=(2, 2))
    assert qbf.count(qbf.exists(square, qbf.any_of(square > 0))) == 15
    assert qbf.count(qbf.exactly(1, square == 1) & qbf.at_most(5, {on: [3, 3, 2]})) == 4 * 6
    assert qbf.count(qbf.distinct(qbf.integer("d", 1, 4, shape=(2, 2)))) == 24
    assert qbf.count(qbf.all_of(qbf.implies(on[:2], square[0] == 1)), project=square[0]) == 4
    assert qbf.solve(qbf.forall([square, i], qbf.exists(on, qbf.all_of(qbf.iff(on[:2], square[i] == 1)))))
    assert qbf.count(qbf.Circuit(on[0], free=square)) == 16
    assert qbf.solve(qbf.all_of(qbf.lookup([7, 9], square) == [9, 7]))[square].tolist() == [[1, 0]] * 2
    assert qbf.maximize(qbf.all_of(grid.sum(axis=0) <= 3), grid).objective == 9
    assert qbf.minimize(qbf.any_of(on), {on: [5, 2, 4]})[on].tolist() == [False, True, False]
    assert qbf.solve(qbf.all_of({on: [True, False, True]}))[on].tolist() == [True, False, True]
    assert qbf.Solver(qbf.any_of(on)).solve({on: [0, 0, 1]})[on].tolist() == [False, False, True]
    assert qbf.solve(qbf.all_of(qbf.substitute(grid, {grid: [1, 2, j]}) == [1, 2, 2]))[j] == 2
    assert qbf.solve(qbf.all_of(qbf.Array([[i, j], [j, 1]]).sum(axis=0) == [2, 3])).assignment == {"i": 0, "j": 2}


def test_values_keep_their_kind():
    colours, wide = qbf.choice("c", ["red", (1, 2)], shape=2), qbf.integer("w", -1, 2**63, shape=2)
    result = qbf.solve(qbf.all_of(colours.isin([(1, 2)]), wide == [-1, 2**63], on))
    assert result[colours].tolist() == [(1, 2)] * 2 and result[wide].tolist() == [-1, 2**63]
    assert result[on].dtype == bool and type(result[on]) is np.ndarray


def test_in_place_operators_and_pickles():
    total = grid[0].copy()
    total += grid[1]
    again = pickle.loads(pickle.dumps(total))
    assert isinstance(again, qbf.Array) and repr(again[2]) == "cell[0,2] + cell[1,2]"


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: grid + on[:2], "shapes do not fit"),
        (lambda: grid @ grid, "shapes do not fit"),
        (lambda: grid.sum(axis=2), "shapes do not fit"),
        (lambda: qbf.Array([[i], [i, j]]), "shapes do not fit"),
        (lambda: grid[j], "from 0 to 2, and the table has 2 entries"),
        (lambda: grid[i, j, i], "the 2 indices"),
        (lambda: grid[grid > 0], "no mask"),
        (lambda: bool(on), "no truth value"),
        (lambda: np.sqrt(grid), "sqrt does not work on terms"),
        (lambda: grid * 0.5, "only integers"),
        (lambda: qbf.boolean("b", shape=(2, -1)), "a shape is"),
        (lambda: qbf.boolean("b", shape=2.0), "a shape is"),
        (lambda: qbf.boolean("b", shape=(10**5, 10**5)), "up to 10,000,000"),
        (lambda: qbf.solve(on), "qbf.all_of"),
    ],
)
def test_a_mistake_is_named(mistake, message):
    with pytest.raises(qbf.Error, match=message):
        mistake()


def test_numpy_is_loaded_only_for_a_shape():
    script = "import qbf, sys; qbf.minimize(qbf.integer('n', 0, 3) > 1, ['n']); assert 'numpy' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
