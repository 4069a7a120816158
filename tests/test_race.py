import inspect
import sys

import race
import word_problems


def solver(name, code):
    return ["--solver", f"{name}={sys.executable} -c '{code}'"]


def test_race_counts_answers_and_flags_a_disagreement(saved, capsys):
    folder = saved("p cnf 0 0\n").parent
    assert race.main([str(folder), *solver("yes", "exit(10)"), *solver("broken", "exit(1)")]) == 0
    assert "0 (20.00)" in capsys.readouterr().out
    assert race.main([str(folder), *solver("yes", "exit(10)"), *solver("no", "exit(20)")]) == 1
    assert "DISAGREEMENT" in capsys.readouterr().out


def test_race_ends_a_solver_at_the_limit(saved):
    assert race.run_solver("idle", f"{sys.executable} -c 'while 1: pass'", saved(""), 0.2).answer == "timeout"


def test_a_problem_in_numbers_takes_no_more_lines_than_in_z3():
    assert len(word_problems.PROBLEMS) >= 10
    for problem in word_problems.PROBLEMS:
        ours, theirs = (
            inspect.getsourcelines(each)[0] for each in (problem, vars(word_problems)[f"{problem.__name__}_z3"])
        )
        assert len(ours) <= len(theirs), problem.__name__
