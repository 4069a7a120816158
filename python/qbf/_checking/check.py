"""Checking a strategy or a proof: first its structure, and then that a circuit cannot be true."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, SupportsFloat

from qbf._checking.oracle import LOADED_CLAUSES, SAT_SOLVERS, Oracle
from qbf._checking.problem import Problem
from qbf._checking.proofs import expansion_of
from qbf._checking.refuting import Refutation
from qbf._checking.steps import Doubts, failed_step, flaw_of_steps
from qbf._checking.strategies import Loss, losing_play
from qbf._checking.structure import in_numbers
from qbf._checking.watch import Watch
from qbf._display.progress import Progress, Reporting
from qbf._errors import Error, OptionError
from qbf._formats.forms import Functions, Steps, Valuations
from qbf._formats.output import require_apart, write_chunks
from qbf._formats.table import read_data
from qbf._formula.circuit import rules_of
from qbf._formula.formula import Formula, game_form_of
from qbf._formula.sources import as_formula
from qbf._hints import Destination
from qbf._lazy import later
from qbf._options.options import Options
from qbf._results.certificate import Certificate, functions_of
from qbf._results.proof import Proof, data_of
from qbf._results.verdict import Verdict, proved, unfinished
from qbfcore.check.encoding import Encoding
from qbfcore.check.graph import Graph
from qbfcore.util.budget import Budget, Limits, Stopped

if TYPE_CHECKING:
    from qbf._checking import blame, controllers, policies
else:
    blame = later("qbf._checking.blame")
    controllers = later("qbf._checking.controllers")
    policies = later("qbf._checking.policies")

SATISFIABLE = b"c The certificate is invalid by its structure, so this question is satisfiable.\np cnf 1 1\n1 0\n"


def check(
    formula: object,
    certificate: object,
    *,
    solver: str = "auto",
    dimacs: Destination | None = None,
    timeout: SupportsFloat | None = None,
    progress: Callable[[Progress], object] | bool | None = None,
) -> Verdict:
    """Whether a `Certificate` is a winning strategy for the `formula`, or a `Proof` shows it false.

    `certificate` is either, or its file, or a policy of your own: a mapping from each of one player's variables to a
    value, or to a term over what that player has seen. For a game over time it is a `Controller`, or the
    AIGER file that one has written.

    `solver` is "cadical" (from PySAT), "own", or "auto" for the first that is installed. `dimacs` also writes the
    question out, for any other solver: it is unsatisfiable exactly when the verdict is valid. After `timeout` seconds
    the verdict's `valid` is None. `progress` is called with a `Progress` now and then, on the calling thread; True
    shows a bar.

    >>> x, y = qbf.variables("x y")
    >>> game = qbf.forall([x], qbf.exists([y], x ^ y))
    >>> qbf.check(game, qbf.solve(game, certificate=True).certificate)
    <qbf.Verdict valid>
    >>> qbf.check(game, {y: True}).counterexample
    {'x': True}
    """
    if solver not in SAT_SOLVERS:
        raise OptionError(f"solver must be one of {', '.join(SAT_SOLVERS)}, not {solver!r}")
    require_apart(dimacs, formula, certificate)
    seconds = Options(timeout=timeout).timeout
    with Reporting(progress, "checking", seconds) as report:
        return check_under(formula, certificate, solver, dimacs, Watch(Limits(seconds), report))


def check_under(formula: object, certificate: object, solver: str, dimacs: Destination | None, watch: Watch) -> Verdict:
    """`check`, under limits that the caller has set."""
    oracle = Oracle(solver, watch.budget)
    try:
        source = as_formula(formula, watch.budget)
        if game_form_of(source) is not None:
            return _check_controller(source, certificate, oracle, dimacs, watch)
        if isinstance(certificate, Mapping):
            return _check_policy(source, policies.Policy(source, certificate, watch.budget), oracle, dimacs, watch)
        evidence = _evidence(certificate, watch.budget)
        if isinstance(evidence, Valuations):
            return _check_rows(source, evidence, oracle, dimacs, watch)
        if isinstance(evidence, Steps):
            return _check_steps(source, evidence, oracle, dimacs, watch)
        return _check_strategy(source, evidence, oracle, dimacs, watch)
    except Stopped as stop:
        return unfinished(stop.reason, oracle.name)


def _evidence(given: Any, budget: Budget) -> Functions | Valuations | Steps:
    if isinstance(given, (str, os.PathLike)) or hasattr(given, "read"):
        data: Functions | Valuations | Steps = read_data(given, budget, "certificate", "proof")[0]
        return data
    if not isinstance(given, (Certificate, Proof)):
        raise Error(f"expected a certificate or a path, not {given!r}: solve with certificate=True to get one")
    return functions_of(given) if isinstance(given, Certificate) else data_of(given)


def _malformed(reason: str, dimacs: Destination | None) -> Verdict:
    if dimacs is not None:
        write_chunks(dimacs, [SATISFIABLE])
    return Verdict(reason)


def _write_question(graph: Graph, root: int, dimacs: Destination) -> None:
    encoding, question = Encoding(graph, [root]), Formula()
    while clauses := encoding.next_clauses(LOADED_CLAUSES):
        question.add_clauses(clauses)
    question.add_clause([encoding.literal(root)])
    question.write(dimacs)


def _check_rows(
    formula: Formula, proof: Valuations, oracle: Oracle, dimacs: Destination | None, watch: Watch
) -> Verdict:
    watch.step = "expanding"
    expansion = watch.run(lambda: expansion_of(Problem(formula, watch.budget), proof))
    if isinstance(expansion, str):
        return _malformed(expansion, dimacs)
    if dimacs is not None:
        _write_question(*expansion, dimacs)
    if watch.run(lambda: Refutation(*expansion, (), oracle, watch).run()) is None:
        return proved(False, oracle.name)
    return Verdict("the existentials have an answer to all of the proof's valuations", solver=oracle.name)


def _check_steps(formula: Formula, proof: Steps, oracle: Oracle, dimacs: Destination | None, watch: Watch) -> Verdict:
    problem = watch.run(lambda: Problem(formula, watch.budget))
    if flaw := watch.run(lambda: flaw_of_steps(problem, proof)):
        return _malformed(flaw, dimacs)
    if dimacs is not None:
        doubts = Doubts(problem, proof)
        _write_question(doubts.graph, doubts.of_any_step(), dimacs)
    if step := watch.run(lambda: failed_step(problem, proof, oracle, watch)):
        return Verdict(f"the claim of step {step} does not follow", solver=oracle.name)
    return proved(False, oracle.name)


def _check_strategy(
    formula: Formula, given: Functions, oracle: Oracle, dimacs: Destination | None, watch: Watch
) -> Verdict:
    problem = watch.run(lambda: Problem(formula, watch.budget))
    strategy = watch.run(lambda: in_numbers(formula, problem, given))
    if isinstance(strategy, str):
        return _malformed(strategy, dimacs)
    if dimacs is not None:
        loss = Loss(problem, strategy)
        _write_question(loss.graph, loss.root, dimacs)
    play = watch.run(lambda: losing_play(problem, strategy, oracle, watch))
    if play is None:
        return proved(bool(strategy.claim), oracle.name)
    outcome = "falsifies a clause" if strategy.claim else "satisfies every clause"
    named = {problem.names.get(variable, variable): value for variable, value in play.items()}
    named = named if problem.naming is None else problem.naming.in_words(named)
    verdict = Verdict(f"the opponent has a play that {outcome}", named, oracle.name)
    if rules_of(formula) is not None:
        verdict.broken = blame.broken_rules(formula, strategy, play, problem.names, watch.budget)
    if verdict.broken:
        verdict.reason = f"the opponent has a play that breaks {', '.join(map(repr, verdict.broken))}"
    return verdict


def _check_controller(
    game: Formula, given: object, oracle: Oracle, dimacs: Destination | None, watch: Watch
) -> Verdict:
    doubts = watch.run(lambda: controllers.doubts_of(game, given, watch.budget))
    if isinstance(doubts, str):
        return _malformed(doubts, dimacs)
    if dimacs is not None:
        _write_question(doubts.graph, doubts.of_any_claim(), dimacs)
    return watch.run(lambda: doubts.verdict(oracle, watch))


def _check_policy(
    formula: Formula, policy: policies.Policy, oracle: Oracle, dimacs: Destination | None, watch: Watch
) -> Verdict:
    if (name := policy.missing()) is not None:
        return _malformed(f"the policy gives {name} no value", dimacs)
    functions = policy.functions()
    for name, is_within in policy.ranges().items():
        verdict = check_under(is_within, {}, oracle.name, None, watch)
        if verdict.valid is False:
            verdict.reason = _malformed(f"the policy gives {name} a value outside its range", dimacs).reason
        if not verdict.valid:
            return verdict
    return _check_strategy(formula, functions, oracle, dimacs, watch)
