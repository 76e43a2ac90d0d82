"""The two ways to finish a plan: alone, holding the folder's claim, or as one of a crew."""

import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

import polars as pl

from analysis import storage
from harness._common.console import say, warn
from harness._common.files import PLAN
from harness._execute.driver import Driver
from harness._execute.executor import Executor, Executors
from harness._execute.signals import Stopped
from harness._execute.supply import Shared, Whole
from harness._store import claim, crew, resume, stock
from harness._store.claim import Claim
from harness._store.resume import Completion, Redo
from harness._store.shares import Shares, is_finished, mark_finished
from harness._store.store import Store
from harness._store.writer import Writer

_SUBMITTING_S = 120  # `submit` may still hold the claim when its first task starts
_LEAVING_S = 120  # for the other members to notice that all is done


def run_alone(driver: Driver, redo: Redo, executors: Executors, patience_s: float = 0) -> Completion:
    """Finish the plan, or raise `Stopped` with every finished run saved. An executor starts only if runs are left."""
    plan, store, stored = driver.plan, Store(driver.folder), pl.DataFrame()

    def take_stock(redo: Redo) -> Completion:
        nonlocal stored
        with driver.writing:
            stored = stock.tidy(store, plan)
            return resume.completion(plan, stored, redo)

    driver.signals.install()
    with Claim(driver.folder) as held, ExitStack() as stack:
        crew.require_none(driver.folder, patience_s)
        plan.write(driver.folder / PLAN)
        completion = take_stock(redo)
        resume.announce(driver.folder, completion)
        executor = stack.enter_context(executors(completion.left)) if len(completion.left) else None
        while executor and len(completion.left):
            with driver.signals.deferred():
                supply = Whole(_to_make(completion, driver.folder), len(plan.instances), held)
                try:
                    driver.work_off(supply, executor, store, completion)
                except Stopped:
                    take_stock(Redo())
                    raise
                completion = take_stock(Redo())  # finds more to do if a file was damaged or a row dropped
        with driver.signals.deferred(), driver.writing:
            store.merge()
        resume.warn_of_unmatched(plan, stored)
        return completion


def run_in_crew(driver: Driver, redo: Redo, executors: Executors, array: str) -> Completion | None:
    """Make shares of the plan until none is to be had. The member that then tidies the folder gets the completion.

    Any that finds all shares done may do that, so the end does not hang on one member either.
    """
    if _make_shares(driver, redo, executors) and not is_finished(driver.folder, array):
        with suppress(claim.InUseError):
            completion = run_alone(driver, Redo(), executors, _LEAVING_S)
            mark_finished(driver.folder, array)
            return completion
    return None


def _make_shares(driver: Driver, redo: Redo, executors: Executors) -> bool:
    """Whether all are done."""
    driver.signals.install()
    with ExitStack() as stack:
        started: list[Executor] = []

        def start(runs: pl.DataFrame) -> Executor:
            if not started:
                started.append(stack.enter_context(executors(runs)))
            return started[0]

        while True:
            try:
                with crew.Member(driver.folder) as member:
                    return _as_a_member(driver, redo, member, start)
            except crew.Dismissed:
                warn("the other tasks heard nothing from this one and took its runs, so it begins again with others.")
                started[0].cancel()


def _as_a_member(driver: Driver, redo: Redo, member: crew.Member, start: Callable[[pl.DataFrame], Executor]) -> bool:
    plan, folder = driver.plan, driver.folder

    def look() -> tuple[pl.DataFrame, Completion]:
        stored = stock.peek(folder, plan)
        return stored, resume.completion(plan, stored, redo)

    _await_the_claim(folder, shares := Shares(folder, member.name))
    if shares.are_done():
        return True
    stored, completion = look()
    say(f"{len(completion.left):,} of the campaign's {completion.done + len(completion.left):,} runs are left.")
    runs = _to_make(completion, folder)
    supply = Shared(shares, member, crew.Watch(folder), runs, lambda: _to_make(look()[1], folder))
    writer = Writer(folder, storage.layout_of(stored, plan.runs, plan.labels))
    executor = start(runs if len(runs) else plan.runs.head(1))
    with driver.signals.deferred():
        driver.work_off(supply, executor, writer, completion)
        with driver.writing:
            writer.merge()
    return shares.are_done()


def _await_the_claim(folder: Path, shares: Shares) -> None:
    """A member looks for the claim once it has joined, and the claim's holder for members, so one sees the other."""
    deadline = time.monotonic() + _SUBMITTING_S
    while not shares.are_done() and (holder := claim.holder(folder)):
        if time.monotonic() > deadline:
            raise claim.in_use(folder, holder)
        time.sleep(1)


def _to_make(completion: Completion, folder: Path) -> pl.DataFrame:
    return stock.with_stored(completion.left, completion.unjudged, folder)
