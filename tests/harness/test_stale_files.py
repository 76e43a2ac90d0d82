"""Readers on NFS, where a file that another host has merged away is "stale" and not missing."""

import errno
import os
from pathlib import Path

import pytest

from analysis import ResultsError, load_results
from harness._store import stock
from harness._store.store import Store
from harness._suite.plan import Plan, make_plan
from tests.support.commands import EASY, ROOT, suite

STALE = OSError(errno.ESTALE, os.strerror(errno.ESTALE))
PLAN = Plan.read(ROOT / "tests/data/release-0.1.0/results/plan.json")
READERS = pytest.mark.parametrize("read", [load_results, lambda folder: stock.peek(folder, PLAN)])


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path / "out")
    for number in range(3):
        store.add({"run_id": str(number), "status": "SAT"})
        store.save()
    return store


def stale_once(monkeypatch, method):
    original, faults = getattr(Path, method), [STALE]

    def flaky(*arguments, **options):
        if faults:
            raise faults.pop()
        return original(*arguments, **options)

    monkeypatch.setattr(Path, method, flaky)


@READERS
def test_a_merge_under_a_reader(store, monkeypatch, read):
    original, old, calls = Path.open, set(store.folder.rglob("*.arrow")), []

    def on_nfs(path, *arguments, **options):
        calls.append(path)
        if len(calls) == 2:
            store.merge()
        if path in old and not path.exists():
            raise STALE
        return original(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", on_nfs)
    assert sorted(read(store.folder)["run_id"]) == ["0", "1", "2"]


@READERS
def test_a_stale_listing(store, monkeypatch, read):
    stale_once(monkeypatch, "rglob")
    assert len(read(store.folder)) == 3


def test_a_plan_that_is_replaced_under_a_reader(tmp_path, monkeypatch):
    make_plan(suite(tmp_path, 'heuristics = "AC"\n' + EASY)).write(tmp_path / "plan.json")
    stale_once(monkeypatch, "read_text")
    assert len(Plan.read(tmp_path / "plan.json").runs) == 2


def test_a_file_that_stays_stale_is_named_and_not_left_out(store, monkeypatch):
    def always(*_):
        raise STALE

    monkeypatch.setattr(Path, "open", always)
    monkeypatch.setattr("analysis._files.stale._PAUSES_S", (0,))
    with pytest.raises(ResultsError, match=r"\.arrow: Stale"):
        load_results(store.folder)
