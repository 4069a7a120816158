import multiprocessing
import os
import random
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import dask
import pytest
from distributed import Client, LocalCluster

import qbf
from dependent import mixed_dqbf
from qbf._distributed import broadcast, cube_and_conquer, leaf
from qbf._distributed.pool import limits_on_worker
from qbf._solving.hands import Hand, dealt
from qbfcore.util.budget import Budget, Stopped
from reference import assert_correct, assert_wins, mixed_formula, pigeonhole, random_3sat, seeds

# Dask leaves sockets and coroutines to the collector when a worker is killed.
pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning")

LOCAL = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 60}
LOCAL["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}


@pytest.fixture
def parts_only(monkeypatch):
    """Or else the job for the whole formula would win on these small ones."""
    monkeypatch.setattr(cube_and_conquer, "MOST_HANDS", 0)


@pytest.fixture
def short_slices(monkeypatch, parts_only):
    monkeypatch.setattr(cube_and_conquer, "QUICK_TICKS", 1)
    monkeypatch.setattr(cube_and_conquer, "FIRST_TICKS", 2_000_000)


@pytest.fixture(scope="module")
def client():
    with LocalCluster(n_workers=2, threads_per_worker=1, **LOCAL) as cluster, Client(cluster) as connected:
        yield connected


def wait_until(holds):
    for _ in range(3000):
        if holds():
            return
        time.sleep(0.02)
    pytest.fail("it never happened")


@pytest.mark.parametrize("workers", [1, 5])
def test_moves_and_certificates_are_put_together_from_the_leaves(monkeypatch, parts_only, workers):
    def solve_if_small(formula, options, limits, progress, ticks, is_part, hand):
        if ticks is not None and len(formula.clauses) > 3:
            return qbf.Result(None, reason="cancelled", stats=qbf.Stats(0, {}))
        return qbf.solve(formula, options)

    def any_outer_variable(formula, budget):
        flat = leaf.flatten_form(formula, budget)
        return chosen(formula, budget) or (None if flat.dependent or not flat.variables else flat.first_block()[0])

    chosen, split = leaf._branch_variable, 0
    monkeypatch.setattr(leaf, "solve_within", solve_if_small)
    monkeypatch.setattr(leaf, "_branch_variable", any_outer_variable)
    with ThreadPoolExecutor(workers) as executor:
        for seed in seeds(150):
            formula = mixed_formula(seed, most_variables=11) if seed % 4 else mixed_dqbf(seed)
            result = qbf.solve(formula, executor=executor, certificate=True)
            assert_correct(formula, result)
            if result.value or not formula.is_dqbf:
                assert_wins(formula, result)
            split += result.stats.cubes > 2
    assert split > 30


@pytest.mark.parametrize("workers", [1, 2, 5])
def test_the_whole_formula_never_waits_for_its_parts(monkeypatch, workers):
    def parts_never_end(formula, options, limits, progress, ticks, is_part, hand):
        while ticks is not None:
            progress(None)
            time.sleep(0.01)
        return qbf.solve(formula, options)

    monkeypatch.setattr(leaf, "solve_within", parts_never_end)
    with ThreadPoolExecutor(workers) as executor:
        result = qbf.solve(pigeonhole(5), executor=executor, timeout=60)
    assert (result.value, result.stats.cubes) == (False, 1)


def test_one_worker_splits_a_formula_that_does_not_fit(monkeypatch):
    def solve_if_it_fits(formula, options, limits, progress, ticks, is_part, hand):
        if len(formula.clauses) >= len(whole.clauses):
            too_large.append(ticks)
            return qbf.Result(None, reason="memory", stats=qbf.Stats(0, {}))
        return qbf.solve(formula, options)

    whole, too_large = pigeonhole(6), []
    monkeypatch.setattr(leaf, "solve_within", solve_if_it_fits)
    with ThreadPoolExecutor(1) as executor:
        assert qbf.solve(whole, executor=executor).value is False
    assert too_large == [None, cube_and_conquer.QUICK_TICKS]


def test_an_expression_keeps_its_names():
    x, y = qbf.variables("x y")
    with ThreadPoolExecutor(1) as executor:
        result = qbf.solve(qbf.exists([x], qbf.forall([y], x | y)), executor=executor, certificate=True)
    assert result.assignment == result.certificate.evaluate({"y": False}) == {"x": True}


def test_processes_split_a_leaf_that_outlasts_its_slice(short_slices):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        for seed in range(4):
            formula = random_3sat(200, seed)
            result = qbf.solve(formula, executor=executor)
            assert result.value is qbf.solve(formula).value
            assert not result.value or all(
                any(result.assignment[abs(x)] == (x > 0) for x in clause) for clause in formula.clauses
            )
        assert qbf.solve(pigeonhole(8), executor=executor).stats.cubes > 9


def test_a_worker_unpacks_the_formula_once_even_without_the_folder(monkeypatch, short_slices):
    def unpack(label, content):
        sent.append(content is not None)
        return original(label._replace(folder="/nowhere"), content)

    original, sent = broadcast._unpack, []
    monkeypatch.setattr(broadcast, "_unpack", unpack)
    with ThreadPoolExecutor(1) as executor:
        result = qbf.solve(pigeonhole(8), executor=executor)
    assert result.value is False
    assert result.stats.cubes > 2
    assert sent == [False, True]


def test_running_leaves_stop_when_the_caller_does(monkeypatch, parts_only):
    def give_up(progress):
        if progress.ticks:
            raise KeyboardInterrupt

    monkeypatch.setattr(cube_and_conquer, "FIRST_TICKS", 1 << 50)
    with ThreadPoolExecutor(2) as executor, pytest.raises(KeyboardInterrupt):
        qbf.solve(pigeonhole(20), executor=executor, progress=give_up)


def test_limits_give_an_unknown_result():
    with ThreadPoolExecutor(2) as executor:
        assert qbf.solve(pigeonhole(20), executor=executor, timeout=0.3).reason == "timeout"


def test_errors_name_their_cause(monkeypatch):
    with pytest.raises(qbf.OptionError, match="Dask client"):
        qbf.solve(pigeonhole(2), executor=3)
    with ThreadPoolExecutor(1) as executor, pytest.raises(qbf.UnsupportedError, match="krom"):
        qbf.solve(pigeonhole(3), executor=executor, engine="krom")
    with pytest.raises(qbf.Error, match="takes no more work"):
        qbf.solve(pigeonhole(2), executor=executor)
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(qbf.Error, match=r"pip install 'qbf\[dask\]'"):
        qbf.solve(pigeonhole(2), executor="tcp://127.0.0.1:1")


def test_dask_agrees_with_local_solving(client, short_slices):
    cubes = 0
    for seed in range(4):
        formula = qbf.generate.model_a([12, 130], 430 + 25 * seed, k=4, seed=seed) if seed % 2 else pigeonhole(6 + seed)
        result = qbf.solve(formula, executor=client, certificate=seed < 2)
        assert result.value is qbf.solve(formula).value
        assert seed >= 2 or qbf.check(formula, result.certificate)
        cubes += result.stats.cubes
    assert cubes > 10


def test_dask_calls_off_running_leaves(client, monkeypatch, parts_only):
    def give_up(progress):
        if progress.ticks and client.run(lambda dask_worker: len(dask_worker.state.executing)).popitem()[1]:
            raise KeyboardInterrupt

    monkeypatch.setattr(cube_and_conquer, "FIRST_TICKS", 1 << 50)
    with pytest.raises(KeyboardInterrupt):
        qbf.solve(pigeonhole(20), executor=client, progress=give_up)
    wait_until(lambda: not any(client.run(lambda dask_worker: len(dask_worker.state.executing)).values()))


def test_dask_survives_a_killed_worker(client, short_slices):
    def kill_once(progress):
        if progress.ticks and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    victims = [min(client.run(os.getpid).values())]
    assert qbf.solve(pigeonhole(9), executor=client, progress=kill_once).value is False
    assert not victims
    client.wait_for_workers(2)


def test_a_batch_on_dask(client, saved):
    files = [saved("p cnf 1 1\n1 0\n", "a"), saved("p cnf 1 1\nx 0\n", "b"), "missing"]
    rows = qbf.solve_many(files, executor=client)
    assert [(row.value, row.reason) for row in rows] == [(True, None), (None, "error"), (None, "error")]
    assert f"{files[1]}:2:1" in rows[1].error


def test_the_command_line_takes_a_scheduler(client, saved):
    command = [sys.executable, "-m", "qbf", "--scheduler", client.scheduler.address, saved("p cnf 1 1\n-1 0\n")]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (10, "s cnf 1 1 1\nV -1 0\n")


def test_a_file_that_kills_its_worker_fails_no_other(saved, monkeypatch):
    def mortal(name, *rest):
        if name.endswith(b"b"):
            time.sleep(0.2)  # until the next file is queued behind it
            os.kill(os.getpid(), signal.SIGKILL)
        return qbf.Row(os.fsdecode(name), True)

    monkeypatch.setattr("qbf._distributed.batch.solve_file", mortal)
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        LocalCluster(n_workers=1, threads_per_worker=1, **LOCAL) as cluster,
        Client(cluster) as client,
    ):
        rows = qbf.solve_many([saved("", name) for name in "abcdefg"], executor=client)
    assert [row.value for row in rows] == [True, None, *[True] * 5]


def test_each_task_is_in_some_hand_and_each_hand_knows_its_place():
    for seed in seeds(200):
        rng = random.Random(seed)
        count, shares = rng.randint(1, 4), [rng.choice([0.2, 1, 5, 25]) for _ in range(rng.randint(1, 7))]
        for holders in zip(*(dealt(Hand(place, count), shares) for place in range(count)), strict=True):
            places = [hand.place for hand in holders if hand.place is not None]
            assert places and places == [*range(holders[0].count)], seed
    assert [hand.place for hand in dealt(Hand(1, 2), [5, 4, 1])] == [None, 0, 0]


def test_workers_that_divide_the_portfolio_agree_with_one(monkeypatch):
    monkeypatch.setattr("qbf._solving.qbf_plan.SMALL_LITERALS", 0)
    with ThreadPoolExecutor(3) as executor:
        for seed in seeds(60):
            formula = mixed_formula(seed, most_variables=11)
            result = qbf.solve(formula, executor=executor, certificate=True)
            assert_correct(formula, result)
            assert_wins(formula, result)


def test_a_worker_that_joins_late_gets_cubes(monkeypatch):
    def whole_never_ends(label, order, content):
        while not order.cube and order.ticks is None and not broadcast.is_cancelled_on_dask():
            time.sleep(0.02)
        return leaf.solve_leaf(label, order, content)

    monkeypatch.setattr(cube_and_conquer, "solve_leaf", whole_never_ends)
    with LocalCluster(n_workers=1, threads_per_worker=1, **LOCAL) as cluster, Client(cluster) as client:
        result = qbf.solve(pigeonhole(7), executor=client, progress=lambda _: cluster.scale(2), timeout=120)
    assert result.value is False


def test_a_leaf_that_kills_its_workers_is_split(monkeypatch, parts_only):
    def mortal(label, order, content):
        if not order.cube and order.ticks:
            os.kill(os.getpid(), signal.SIGKILL)
        return leaf.solve_leaf(label, order, content)

    monkeypatch.setattr(cube_and_conquer, "solve_leaf", mortal)
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        LocalCluster(n_workers=1, threads_per_worker=1, **LOCAL) as cluster,
        Client(cluster) as client,
    ):
        assert qbf.solve(pigeonhole(6), executor=client, timeout=120).value is False


def test_a_job_stops_before_its_worker_would_be_killed():
    def grow():
        budget = Budget(limits_on_worker(qbf.Options(), is_on_dask=True))
        hoard = []
        with pytest.raises(Stopped, match="memory"):
            while len(hoard) < 100:
                hoard.append(b"x" * (10 << 20))
                time.sleep(0.02)
                budget.check()
        return len(hoard)

    with LocalCluster(n_workers=1, memory_limit="600MiB", **LOCAL) as cluster, Client(cluster) as client:
        assert 0 < client.submit(grow).result() < 45


def test_a_lost_scheduler_is_an_error_of_ours(saved):
    files = [saved("p cnf 1 1\n1 0\n", f"{at}.cnf") for at in range(20)]
    with LocalCluster(n_workers=1, threads_per_worker=1, **LOCAL) as cluster:
        client = Client(cluster.scheduler_address, timeout=2, set_as_default=False)
        with client, pytest.raises(qbf.Error, match=r"scheduler is lost|no more work"):
            qbf.solve_many(files, executor=client, progress=lambda _: cluster.close())
