"""Makes one planned run again by hand, in a folder that stays, so that its command can be pasted or debugged."""

import os
import shlex
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import polars as pl

from analysis.tables import some
from harness._common.console import say
from harness._common.errors import HarnessError
from harness._common.files import PLAN, REPLAYS
from harness._execute.external import environment_of
from harness._execute.inputs import staged
from harness._store.latest import campaign_folder
from harness._suite.instance import Instance
from harness._suite.plan import Plan
from harness._suite.programs import planned_command
from harness._suite.run import Run, runs_of
from solver._api.models import written


def replay(run_id: str, results: Path) -> int:
    """Gives the command's exit code, as a shell would."""
    plan = Plan.read(campaign_folder(results) / PLAN)
    run = _named(run_id, plan, results)
    (results / REPLAYS).mkdir(exist_ok=True)
    folder = Path(
        tempfile.mkdtemp(prefix=f"{run.configuration.columns['heuristic']}-", dir=results / REPLAYS)
    ).absolute()
    copies, work, environment = folder / "inputs", folder / "work", {}
    for made in (copies, work):
        made.mkdir()
    if peer := run.configuration.peer:
        if not peer.judged_by:
            raise HarnessError(
                f"{results / PLAN} is from an earlier release; run its suite again first, which repeats no run"
            )
        planned, environment = planned_command(peer, results, folder / "programs")[0], environment_of(peer)
        command = staged(run.instance, peer, copies).in_place(planned, peer, run)
    else:
        command = _of_the_built_in_solver(run, copies)
    settings = [f"{name}={value}" for name, value in environment.items()]
    say(f"cd {shlex.quote(str(work))}\n{shlex.join([*settings, *command])}")
    with subprocess.Popen(command, cwd=work, env=os.environ | environment, stdin=subprocess.DEVNULL) as process:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # it gets Ctrl-C too, and may have its best to print
    return process.returncode if process.returncode >= 0 else 128 - process.returncode


def _named(run_id: str, plan: Plan, results: Path) -> Run:
    found = plan.runs.filter(run_id=run_id)
    found = found if len(found) else plan.runs.filter(pl.col("run_id").str.contains(run_id, literal=True))
    if found.is_empty():
        raise HarnessError(f"the suite that last ran in {results} has no run {run_id!r}; see the column run_id")
    if len(found) > 1:
        raise HarnessError(f"{run_id!r} is part of several run ids in {results}: {some(found['run_id'].to_list())}")
    return runs_of(plan, found)[0]


def _of_the_built_in_solver(run: Run, folder: Path) -> list[str]:
    instance, own = run.instance, run.configuration
    words = [sys.executable, "-P", "-m", "harness", "solve", str(_file_of(instance, folder))]
    for name, value in (
        own.options | {"seed": run.seed, "timeout": run.limits.timeout, "colors": instance.colors}
    ).items():
        flag = f"--{name.replace('_', '-')}"
        words += [flag] if value is True else [] if value is None or value is False else [f"{flag}={value}"]
    for number, plugin in enumerate(own.plugins):
        for name, text in plugin.sources:
            (source := folder / f"plugin-{number}" / name).parent.mkdir(parents=True, exist_ok=True)
            source.write_text(text, encoding="utf-8")
        words.append(f"--plugin={folder / f'plugin-{number}' / Path(plugin.path).name}")
    return words + [f"--set={name}={value}" for name, value in own.parameters.items()]


def _file_of(instance: Instance, folder: Path) -> Path:
    instance.require_unchanged()
    if instance.path:
        return Path(instance.path)
    (folder / "instance.xml").write_text(written(instance.model()).text)
    return folder / "instance.xml"
