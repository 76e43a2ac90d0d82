"""Decides what to ask Slurm for."""

import math
import shlex
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from harness._common.console import warn
from harness._common.errors import HarnessError
from harness._slurm import times
from harness._slurm.commands import Partition
from harness._slurm.limits import NO_LIMITS, Limits
from harness._slurm.profile import Array, Profile
from harness._suite.plan import worst_case

_START_UP_S = 30
_WARNING_S = 60
_EARLY_S, _SHORT_S = 60, 300
_LONGEST_PICKED_S = 24 * 3600
_MOST_PICKED_CPUS = 32
_MB_PER_CPU, _MB_FOR_RAY = 1024, 2048


@dataclass(frozen=True)
class Allocation:
    nodes: int
    cpus: int  # physical cores on each node
    time: float
    memory_mb: int | None
    partition: str | None
    picked: list[str]  # the options that the user left open
    whole_nodes: bool = False  # the job uses every core that it is given, and `cpus` is only an estimate
    array: Array | None = None  # of tasks that each get all this

    def __str__(self) -> str:
        memory = {None: "the site's default memory", 0: "all memory"}.get(self.memory_mb, f"{self.memory_mb} MB")
        cores = "all" if self.whole_nodes else self.cpus
        count = f"an array of {self.array.tasks}" if self.array else self.nodes
        return (
            f"{count} × ({cores} cores, {memory}) for {times.spelled(self.time)} in "
            f"{f'partition {self.partition}' if self.partition else 'the partition that the site chooses'}"
            + (f". Picked for you: {', '.join(self.picked)}" if self.picked else "")
        )


def warning_s(time: float) -> int:
    """How long before its limit a job is told to save."""
    return int(min(_WARNING_S, time / 4))


def allocate(
    profile: Profile,
    partition: Partition | None,
    runs: pl.DataFrame,
    offered: Sequence[Partition] = (),
    limits: Limits = NO_LIMITS,
) -> Allocation:
    """`partition` is what the job can count on, and `offered` is all that the site has."""
    nodes, array = profile.nodes or 1, profile.array
    array = array and array._replace(tasks=min(array.tasks, len(runs)))
    machines = array.tasks if array else nodes
    whole_nodes = profile.exclusive and not profile.cpus_per_node
    if not (partition or whole_nodes or profile.cpus_per_node):
        warn(
            "sinfo does not say how many cores the nodes have, so the job asks for only one core on each; "
            "choose with --cpus-per-node, or take whole nodes with --exclusive"
        )
    cores = partition.cores if partition else 1
    cpus = profile.cpus_per_node or min(
        cores if profile.exclusive else min(cores, _MOST_PICKED_CPUS), math.ceil(runs["cores"].sum() / machines)
    )
    longest, total = float(worst_case(runs).to_numpy().max()), float((worst_case(runs) * runs["cores"]).sum())
    ample = 1.25 * longest + 600
    if not (profile.cpus_per_node or whole_nodes):
        cpus = max(1, int(min(cpus, _most_cores(profile, limits, runs, profile.time or ample))))
    widest = int(runs["cores"].to_numpy().max())
    if widest > (profile.cpus_per_node or (cores if partition else widest)):
        raise HarnessError(
            f"a run needs {widest} cores on one node; raise --cpus-per-node, or choose another partition"
        )
    cpus = max(cpus, widest)
    charged = max(cores, cpus) if profile.exclusive else cpus
    limit = partition.seconds if partition else math.inf
    time = profile.time
    if time is None:
        time = min(limit, 60 * math.ceil(max(ample, min(ample + total / machines / cpus, _LONGEST_PICKED_S)) / 60))
        time = min(time, limits.most_time(nodes, charged))
    elif time > limit:
        warn(
            f"--time {times.spelled(time)} is above the partition's limit of "
            f"{times.spelled(limit)}; the job may never start{_elsewhere(offered, time, 'It')}"
        )
    if longest + _START_UP_S + warning_s(time) > time:
        needed = longest + _START_UP_S + _WARNING_S
        advice = "raise --time or lower the suite's timeout"
        if partition and needed > limit:
            advice = (
                f"partition {partition.name} allows at most {times.spelled(limit)}"
                f"{_elsewhere(offered, needed, 'A run') or '. No partition allows enough'}; "
                "otherwise lower the suite's timeout"
            )
        elif cause := limits.why_not_longer(needed, nodes, charged):
            advice = f"{cause}; otherwise lower the suite's timeout"
        raise HarnessError(
            f"a job of {times.spelled(time)} ({time:.0f} s) cannot hold one run "
            f"of {longest:g} s ({times.spelled(longest)}), "
            f"with {_START_UP_S + warning_s(time)} s to start and to save; {advice}"
        )
    if longest + _START_UP_S + warning_s(time) + _EARLY_S > time > _SHORT_S:
        warn(f"a run of {longest:g} s barely fits: Slurm may tell the job to save up to {_EARLY_S} s early")
    memory_mb = _memory(profile, partition, runs, None if whole_nodes else cpus)
    charged_mb = partition.memory_mb if partition and memory_mb == 0 else memory_mb
    if profile.mem is None and (charged_mb or 0) > limits.most_memory_mb(nodes):
        memory_mb = charged_mb = max(1, int(limits.most_memory_mb(nodes)))
        if memory_mb < _MB_FOR_RAY + cpus * _mb_per_run(runs):
            warn(f"your QOS or account allows only {memory_mb} MB on each node, so runs may run out of memory")
    limits.check(nodes, charged, time, charged_mb, array and array.tasks)
    open_options = [
        name for name in ("nodes", "cpus_per_node", "time", "mem")[bool(array) :] if getattr(profile, name) is None
    ]
    return Allocation(
        nodes,
        cpus,
        time,
        memory_mb,
        profile.partition,
        [f"--{name.replace('_', '-')}" for name in open_options],
        whole_nodes,
        array,
    )


def _most_cores(profile: Profile, limits: Limits, runs: pl.DataFrame, time: float) -> float:
    """On each node: those that the limits allow, and that they leave enough memory for."""
    nodes = profile.nodes or 1
    fed = (limits.most_memory_mb(nodes) - _MB_FOR_RAY) / _mb_per_run(runs) if profile.mem is None else math.inf
    return min(limits.most_cores(nodes, min(time, limits.most_time(nodes, 1))), fed)


def _mb_per_run(runs: pl.DataFrame) -> int:
    return int(runs["memory"].fill_null(_MB_PER_CPU).to_numpy().max())


def _elsewhere(offered: Sequence[Partition], time: float, subject: str) -> str:
    fitting = [f"{each.name} ({times.spelled(each.seconds)})" for each in offered if each.seconds >= time]
    return f". {subject} would fit with --partition {' or '.join(fitting)}" if fitting else ""


def _memory(profile: Profile, partition: Partition | None, runs: pl.DataFrame, cpus: int | None) -> int | None:
    if profile.mem is not None:
        return profile.mem
    if any(shlex.split(option)[0].startswith("--mem-per-") for option in profile.sbatch):
        return None
    if partition and partition.memory_mb < _MB_PER_CPU:  # the site does not count memory
        return None
    if cpus is None:  # all the cores, however many, need all the memory
        return 0
    wanted = _MB_FOR_RAY + cpus * _mb_per_run(runs)
    return min(wanted, int(0.9 * partition.memory_mb)) if partition else wanted
