"""Several writers fill one folder with each run once, whatever happens to any of them."""

import os
import random
import signal
import time
from contextlib import nullcontext
from functools import partial

import polars as pl
import pytest

from analysis.schema import completed, one_row_per_run
from benchmarks import writers
from harness._common.errors import HarnessError
from harness._execute.campaign import run_alone, run_in_crew
from harness._execute.driver import Driver
from harness._execute.signals import Signals, Stopped
from harness._store import crew, shares, stock
from harness._store.resume import Redo
from harness._store.store import Store
from harness._suite.plan import make_plan
from tests.support.commands import rows, suite


@pytest.fixture(autouse=True)
def _quick_beats(monkeypatch):
    monkeypatch.setattr(crew, "BEAT_S", 0.2)  # more than the driver waits for a row


def work(folder, plan, after_each=lambda *_: None, alone=False):
    driver = Driver(plan, folder, Signals(()))

    class Watched(writers.MadeUp):
        def row_of(self, run):
            after_each(driver)
            return super().row_of(run)

    run = run_alone if alone else partial(run_in_crew, array="1")
    return bool(run(driver, Redo(), lambda _: nullcontext(Watched(folder))))


def assert_each_once(folder, plan):
    assert sorted(rows(folder)["run_id"]) == sorted(plan.runs["run_id"])


@pytest.mark.parametrize(("instances", "seeds", "tasks"), [(40, 1, 4), (3, 5, 7), (200, 3, 2), (1, 1, 3), (2, 1, 50)])
def test_each_share_has_every_configuration_equally_often_if_the_blocks_suffice(tmp_path, instances, seeds, tasks):
    text = (
        f'heuristics = ["AC", "H1", "H2"]\nseeds = "1..{seeds}"\n[[instances]]\ngenerator = "model_rb"\nvariables = 5\n'
    )
    runs = make_plan(suite(tmp_path, f'{text}seed = "1..{instances}"')).runs
    index = shares.dealt(runs, tasks)
    assert sorted(index["run_id"]) == sorted(runs["run_id"])
    assert index["share"].unique().sort().to_list() == list(range(index["share"].n_unique()))
    assert index["share"].n_unique() >= min(tasks, len(runs))
    counts = index.join(runs, on="run_id").group_by("share", "heuristic").len()
    is_even = counts.group_by("share").agg(even=(pl.len() == 3) & (pl.col("len").n_unique() == 1))["even"].all()
    assert is_even == (instances * seeds >= tasks)


def test_one_task_that_starts_makes_it_all_and_a_late_one_nothing(tmp_path):
    plan = writers.prepared(tmp_path, 200, 8)
    assert [work(tmp_path, plan), work(tmp_path, plan)] == [True, False]
    assert len(writers.made(tmp_path)) == 200
    assert_each_once(tmp_path, plan)


def test_a_later_task_ends_the_campaign_if_the_last_was_cut_off_before_it_had(tmp_path, monkeypatch):
    plan = writers.prepared(tmp_path, 100, 2)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(stock, "tidy", lambda *_: 1 / 0)
        work(tmp_path, plan)
    assert [work(tmp_path, plan), work(tmp_path, plan), len(writers.made(tmp_path))] == [True, False, 100]


def test_a_task_that_is_stopped_saves_and_frees_its_share_at_once(tmp_path):
    def stop(driver):
        driver.signals.received = signal.SIGTERM

    plan = writers.prepared(tmp_path, 200, 1)
    with pytest.raises(Stopped):
        work(tmp_path, plan, stop)
    assert 0 < len(rows(tmp_path)) < 200
    assert work(tmp_path, plan)
    assert len(writers.made(tmp_path)) == 200
    assert_each_once(tmp_path, plan)


def test_a_living_members_share_is_left_alone_and_a_silent_ones_is_taken(tmp_path, monkeypatch):
    plan = writers.prepared(tmp_path, 100, 2)
    with crew.Member(tmp_path) as other:
        share = shares.Shares(tmp_path, other.name).take_new()
        assert not work(tmp_path, plan)
        assert len(rows(tmp_path)) == 100 - len(shares.Shares(tmp_path, "").index.filter(share=share))
        monkeypatch.setattr(crew, "_BEATS_WATCHED", 10**6)  # so that a busy machine does not look like its death
        with pytest.raises(HarnessError, match="is in use by process"):
            work(tmp_path, plan, alone=True)
        other._has_left.set()
        monkeypatch.setattr(crew, "SILENCE_S", 0.5)
        other._beater.join()
        assert work(tmp_path, plan)
        with pytest.raises(crew.Dismissed):
            other.confirm()
    assert_each_once(tmp_path, plan)


def test_a_task_that_was_taken_for_dead_saves_nothing_twice(tmp_path):
    plan, has_slept = writers.prepared(tmp_path, 100, 2), []

    def sleep_while_another_does_it_all(_):
        if not has_slept:
            has_slept.append(True)
            next(tmp_path.glob("shares/crew/*")).unlink()
            assert work(tmp_path, plan)

    assert not work(tmp_path, plan, sleep_while_another_does_it_all)
    assert len(writers.made(tmp_path)) > 100
    assert_each_once(tmp_path, plan)


@pytest.mark.parametrize("seed", range(6))
def test_resuming_and_the_tables_keep_the_same_of_several_rows(tmp_path, seed):
    chance, plan, store, found = random.Random(seed), writers.prepared(tmp_path, 100, 1), Store(tmp_path), []
    for run_id in plan.runs["run_id"][:20]:
        for moment in range(3):
            redone = moment - 1.0 if moment and chance.random() < 0.3 else None
            row = {"status": chance.choice(["SAT", "TIMEOUT", "ERROR"]), "timeout": chance.choice([1.0, 2.0])}
            found.append(row | {"run_id": run_id, "finished_at": float(moment), "redone_from": redone})
            store.add(found[-1])
    store.save()
    counted = dict(one_row_per_run(completed(pl.DataFrame(found)))["run_id", "finished_at"].rows())
    assert dict(stock.tidy(store, plan)["run_id", "finished_at"].rows()) == counted
    assert all(counted[row["run_id"]] != row["redone_from"] for row in found)


def hasty_task(folder):
    crew.BEAT_S, crew.SILENCE_S = 0.2, 1.5
    writers.task(folder, 0.004)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_writers_that_are_killed_or_suspended_at_random_moments(tmp_path, seed):
    chance, plan, started = random.Random(seed), writers.prepared(tmp_path, 3000, 6), []

    def start():
        started.append(writers.processes().Process(target=hasty_task, args=(tmp_path,)))
        started[-1].start()

    for _ in range(4):
        start()
    saved = set()
    for _ in range(12):
        time.sleep(chance.uniform(0.05, 0.7))
        saved |= set(stock.peek(tmp_path, plan)["run_id"])
        if alive := [one for one in started if one.is_alive()]:
            os.kill(chance.choice(alive).pid, chance.choice([signal.SIGKILL] * 3 + [signal.SIGSTOP]))
        start()
    time.sleep(2)
    for one in (one for one in started if one.is_alive()):
        os.kill(one.pid, signal.SIGCONT)
    for one in started:
        one.join()
    assert {one.exitcode for one in started} <= {0, -signal.SIGKILL}
    assert saved <= set(stock.peek(tmp_path, plan)["run_id"])
    work(tmp_path, plan, alone=True)  # the same command again
    assert_each_once(tmp_path, plan)
    assert len(rows(tmp_path)["core"].unique()) > 4
