"""The driver inside a job: python -m harness._slurm.job RESULTS ADDRESS SCRATCH WARNED NODE=PID..."""

import os
import re
import signal
import sys
import threading
import time
from contextlib import AbstractContextManager, suppress
from pathlib import Path

import polars as pl

from harness._cluster.cluster import STUCK_S
from harness._cluster.node import TOKEN_VARIABLE
from harness._common.console import report_errors, say
from harness._common.errors import HarnessError
from harness._common.job import slurm_job
from harness._execute.campaign import run_alone, run_in_crew
from harness._execute.driver import Driver
from harness._execute.executor import Executor
from harness._execute.on_ray import on_ray
from harness._execute.signals import Signals, Stopped
from harness._printing.summary import print_summary
from harness._slurm import commands, record
from harness._slurm.nodes import Nodes
from harness._store.resume import Completion
from harness._suite.plan import Plan

_NEWS_S = 3  # for the end of the head's srun to follow that of its Ray


def main(results: str, address: str, scratch: str, warned: str, *steps: str) -> int:
    """`warned` names the signal that came while the batch script was starting the nodes, or is "no"."""
    os.environ.pop(TOKEN_VARIABLE)
    nodes = Nodes({name: int(process) for name, _, process in (step.rpartition("=") for step in steps)})
    return _Job(Path(results), nodes).run(address, Path(scratch), warned)


class _Job:
    def __init__(self, folder: Path, nodes: Nodes) -> None:
        self._folder, self._nodes = folder, nodes
        self._id, self._requeues = str(slurm_job()), int(os.environ.get("SLURM_RESTART_COUNT", 0))
        self._driver: Driver | None = None
        self._ending = threading.Lock()  # taken for good by the thread that ends the job

    def run(self, address: str, scratch: Path, warned: str) -> int:
        say(f"{record.START} {self._id} at {time.strftime('%Y-%m-%d %H:%M:%S')}, after {self._requeues} requeues")
        stopped_by = None
        signals = Signals()
        try:
            self._nodes.watch(self._after_the_head)
            if warned != "no":
                raise Stopped(signal.SIGTERM if warned == "TERM" else signal.SIGUSR1)
            completion = self._work(address, scratch, signals)
        except Stopped as stop:
            is_relayed = stop.number == signal.SIGUSR1 and self._nodes.were_signalled()
            stopped_by = signal.SIGTERM if is_relayed else stop.number
        except Exception:  # a Ray that is being ended fails in many ways
            signals.disarm()
            if not self._nodes.were_signalled(_NEWS_S):
                raise
            stopped_by = signal.SIGTERM
        finally:
            signals.disarm()
            self._ending.acquire()
            self._nodes.dismiss(self._id)
        if stopped_by is not None:
            return self._after_stop(stopped_by)
        if completion is None:
            say("What is left is in the hands of other tasks.")
            return 0
        say("The campaign is complete.")
        return completion.exit_code(is_sound=print_summary([self._folder]))

    def _work(self, address: str, scratch: Path, signals: Signals) -> Completion | None:
        """Of an array, only the task that finds all done goes on to merge the files and sum up."""

        def executors(runs: pl.DataFrame) -> AbstractContextManager[Executor]:
            return on_ray(self._nodes.cluster(address, scratch, self._folder), self._folder, signals, runs)

        submission = record.Submission.read(self._folder)
        submission.check_code()
        plan, redo = Plan.read(self._folder / record.FROZEN_PLAN), submission.redo
        self._driver = Driver(plan, self._folder, signals, self._nodes.lost_at)
        if not submission.is_array:
            return run_alone(self._driver, redo, executors)
        array = self._id.partition("_")[0]
        if completion := run_in_crew(self._driver, redo, executors, array):
            with suppress(HarnessError):  # they would only start and end
                commands.run("scancel", "--state=PENDING", array)
        return completion

    def _after_the_head(self) -> None:
        """Pass any signal to the steps on to the main thread, and do its work if it waits for the Ray that has gone."""
        if were_signalled := self._nodes.were_signalled():
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGUSR1)  # ray.init takes SIGTERM for itself
        time.sleep(STUCK_S)
        if not self._ending.acquire(blocking=False):
            return
        try:
            with report_errors():
                if self._driver:
                    self._driver.abandon()
                self._nodes.dismiss(self._id)
                if not were_signalled:
                    raise self._nodes.head_lost()
                self._after_stop(signal.SIGTERM)
        finally:
            os._exit(128 + signal.SIGTERM if were_signalled else 2)

    def _after_stop(self, number: int) -> int:
        """Requeue at the time limit and on preemption, but never a job that somebody has cancelled."""
        say(f"Stopped by {signal.Signals(number).name}. Finished runs are saved; those cut off will be run again.")
        facts = dict(re.findall(r"\b(JobState|PreemptTime)=(\S+)", _insisting("scontrol", "show", "job", self._id)))
        if facts.get("JobState") != "RUNNING":
            return 128 + number  # Slurm has already ended it, or requeued it
        if number == signal.SIGINT:
            commands.run("scancel", self._id)
            return _await_the_end()
        is_out_of_time = number == signal.SIGUSR1 and facts.get("PreemptTime", "None") == "None"
        if is_out_of_time and not (self._driver and self._driver.recorded):
            raise HarnessError("this job made no progress, so it is not requeued; submit again with a longer --time")
        if self._requeues >= (most := record.Submission.read(self._folder).max_requeues):
            raise HarnessError(f"the job has reached its limit of {most} requeues; submit again to go on")
        say("Requeueing.")
        _insisting("scontrol", "requeue", self._id)
        return _await_the_end()


def _insisting(*command: str) -> str:
    """A busy controller must not end the campaign."""
    for pause in (1, 2, 4, 8, 15):
        try:
            return commands.run(*command, timeout=20)
        except HarnessError as error:
            if not re.search(
                r"timed out|no answer|unable to contact|temporarily|zero bytes", str(error), re.IGNORECASE
            ):
                raise
            time.sleep(pause)
    return commands.run(*command)


def _await_the_end() -> int:
    """Exiting first would race with Slurm for the job's final state."""
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        time.sleep(30)
    else:  # it cannot let Slurm's SIGTERM through
        time.sleep(2)
    return 0


if __name__ == "__main__":
    with report_errors():
        sys.exit(main(*sys.argv[1:]))
