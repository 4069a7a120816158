import pytest

import qbf
from qbf._cli import main
from reference import blocks_of, evaluate, mixed_formula, random_3sat, seeds, valuations


def test_solutions_are_the_winning_moves_each_once():
    for seed in seeds(150):
        formula = mixed_formula(seed, most_variables=9)
        kind, block = blocks_of(formula)[0]
        project = block if seed % 3 else block[::2]
        wins = [move for move in valuations(project) if evaluate(formula, move) == (kind == "e")]
        found = list(qbf.solutions(formula, None if seed % 3 else project))
        assert sorted(sorted(move.items()) for move in found) == sorted(sorted(move.items()) for move in wins)


def test_solutions_stop_at_the_limit_and_raise_at_a_timeout():
    assert len(list(qbf.solutions(qbf.Formula([("e", range(1, 50))]), limit=3))) == 3
    with pytest.raises(qbf.UnknownResultError, match="timeout"):
        list(qbf.solutions(random_3sat(900, 0, ratio=4.4), timeout=0.05))


def test_all_prints_one_move_a_line(saved, capsys):
    assert main(["--all", str(saved("p cnf 2 2\n1 2 0\n-1 -2 0\n"))]) == 10
    assert sorted(capsys.readouterr().out.splitlines()) == ["V -1 2 0", "V 1 -2 0", "s cnf 1 2 2"]
