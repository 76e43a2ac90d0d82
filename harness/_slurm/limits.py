"""What the site's QOS and associations allow one job. Over these, Slurm mostly takes the job and never starts it."""

import math
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from harness._common.console import warn
from harness._common.errors import HarnessError
from harness._common.units import megabytes
from harness._slurm import accounting, times
from harness._slurm.profile import Profile

_IN_ALL = {"cpu": "CPUs", "mem": "MB", "node": "nodes"}
_MINUTES = {"cpu": "CPU minutes", "node": "node minutes"}
# For each of sacctmgr's fields, the unit of each resource in it that the harness asks for.
_UNITS = {
    **dict.fromkeys(("MaxTRES", "MaxTRESPerUser", "MaxTRESPerAccount", "GrpTRES"), _IN_ALL),
    **dict.fromkeys(("MaxTRESMins", "GrpTRESRunMins", "MaxTRESRunMinsPerUser", "MaxTRESRunMinsPerAccount"), _MINUTES),
    "MaxTRESPerNode": {"cpu": "CPUs on a node", "mem": "MB on a node"},
}
_TIME, _JOBS = "time", "submitted jobs"
_OF_JOBS = ("MaxSubmitJobs", "MaxSubmitJobsPerAccount", "GrpSubmitJobs")
_OPTIONS = {
    _TIME: "--time",
    _JOBS: "--array",
    "nodes": "--nodes",
    "CPUs": "--cpus-per-node or --nodes (--exclusive takes every core)",
    "CPUs on a node": "--cpus-per-node",
    "MB": "--mem or --nodes",
    "MB on a node": "--mem",
    "CPU minutes": "--time or --cpus-per-node",
    "node minutes": "--time or --nodes",
}


class Limit(NamedTuple):
    amount: float
    unit: str
    owner: str
    setting: str

    def __str__(self) -> str:
        return f"{self.owner} allows {_spelled(self.amount, self.unit)} ({self.setting})"


@dataclass(frozen=True)
class Limits:
    tightest: dict[str, Limit] = field(default_factory=dict)  # by unit
    other_qos: dict[str, float] = field(default_factory=dict)  # with the time that each allows
    certain: bool = False  # the user named the QOS; otherwise the site may give the job another
    threads: int = 1  # the job asks for cores, but each of their threads counts as a CPU
    most_tasks: Limit | None = None  # of any array at this site
    queued: int = 0  # the user's jobs, where that matters

    def most_cores(self, nodes: int, time: float | None) -> float:
        """On each node."""
        in_time = self._most("CPU minutes") * 60 / time if time and time < math.inf else math.inf
        return min(self._most("CPUs on a node"), min(self._most("CPUs"), in_time) / nodes) / self.threads

    def most_memory_mb(self, nodes: int) -> float:
        """On each node."""
        return min(self._most("MB on a node"), self._most("MB") / nodes)

    def most_time(self, nodes: int, cores: int) -> float:
        minutes = min(self._most("CPU minutes") / (nodes * cores * self.threads), self._most("node minutes") / nodes)
        return min(self._most(_TIME), 60 * max(1, int(minutes)) if minutes < math.inf else math.inf)

    def check(self, nodes: int, cores: int, time: float, memory_mb: int | None, tasks: int | None = None) -> None:
        """Refuses a job that is over a limit, or warns of it if the site may yet route it elsewhere."""
        if tasks and (most := self.most_tasks) and tasks > most.amount:
            remedy = f"lower --array to {most.amount:.0f}" if most.amount else "leave out --array"
            raise HarnessError(f"the array has {tasks:,} tasks, but {most}; {remedy}. Fewer tasks make the same runs")
        cpus = cores * self.threads
        asked = {_TIME: time, "nodes": nodes, "CPUs": nodes * cpus, "CPUs on a node": cpus}
        asked |= {"MB": nodes * (memory_mb or 0), "MB on a node": memory_mb or 0}
        asked |= {"CPU minutes": nodes * cpus * time / 60, "node minutes": nodes * time / 60}
        asked[_JOBS] = self.queued + tasks if tasks else 0  # all count at once, whatever the throttle
        faults = [
            f"the job asks for {_spelled(asked[unit], unit)}, but {limit}; lower {_OPTIONS[unit]}"
            + (self._other_qos_for(time) if unit == _TIME else "")
            + (f" to {max(0, limit.amount - self.queued):.0f}" if unit == _JOBS else "")
            + f", as {self.queued:,} of those are yours already" * bool(unit == _JOBS and self.queued)
            for unit, limit in self.tightest.items()
            if asked[unit] > limit.amount
        ]
        if faults and self.certain:
            raise HarnessError("\n".join(faults))
        for fault in faults:
            warn(f"{fault}. It will never start, unless the site gives it another QOS")

    def why_not_longer(self, needed: float, nodes: int, cores: int) -> str:
        """Empty unless a limit keeps the job from having the time needed."""
        spans = {_TIME: needed, "node minutes": nodes * needed / 60}
        spans["CPU minutes"] = spans["node minutes"] * cores * self.threads
        causes = [str(self.tightest[unit]) for unit, span in spans.items() if self._most(unit) < span]
        return f"{causes[0]}{self._other_qos_for(needed)}" if causes else ""

    def _other_qos_for(self, time: float) -> str:
        names = [name for name, allowed in self.other_qos.items() if allowed >= time]
        return f"; --qos {' or '.join(names)} allows enough time" if names else ""

    def _most(self, unit: str) -> float:
        return self.tightest[unit].amount if unit in self.tightest else math.inf


NO_LIMITS = Limits()


def read(profile: Profile, partition: str | None) -> Limits:
    """Only that on arrays, where there is no accounting or it does not answer."""
    qos, account = profile.qos or os.environ.get("SBATCH_QOS"), profile.account or os.environ.get("SBATCH_ACCOUNT")
    config = accounting.configuration(profile.clusters)
    if not (records := accounting.read(config, account, qos, partition, profile.clusters)):
        return Limits(most_tasks=_most_tasks(config))
    # Of each setting, a QOS that has it overrides the next QOS and all associations.
    prevailing: dict[tuple[str, str], Limit] = {}
    for row in records.qos:
        for limit in _limits_in(row, f"QOS {row['Name']}"):
            prevailing.setdefault((limit.setting, limit.unit), limit)
    # The user's association shows the limits that it inherits, but for those of groups, which hold at every level.
    inherited = [
        limit
        for row in records.associations
        for limit in _limits_in(row, f"{'your share of ' if row['User'] else ''}account {row['Account']}")
        if (limit.setting, limit.unit) not in prevailing and (row["User"] or limit.setting.startswith("Grp"))
    ]
    tightest = {limit.unit: limit for limit in sorted([*prevailing.values(), *inherited], reverse=True)}
    queued = accounting.queued_jobs(profile.clusters) if profile.array and _JOBS in tightest else 0
    return Limits(tightest, _times_under_other_qos(records), bool(qos), records.threads, _most_tasks(config), queued)


def _most_tasks(config: accounting.Row) -> Limit | None:
    """Tasks are numbered from 0, so there may be as many as MaxArraySize. The job table must keep room for one more."""
    scheduler = re.search(r"max_array_tasks=(\d+)", config.get("SchedulerParameters", ""), re.IGNORECASE)
    stated = {name: config.get(name, "") for name in ("MaxArraySize", "MaxJobCount")}
    stated["max_array_tasks"] = scheduler[1] if scheduler else ""
    found = (
        Limit(int(text) - (name == "MaxJobCount"), "tasks in an array", "the site", name)
        for name, text in stated.items()
        if text.isdecimal()
    )
    return min(found, default=None)


def describe(profile: Profile, partition: str | None) -> list[str]:
    """A line for each limit that holds for this profile in this partition."""
    return sorted(map(str, read(profile, partition).tightest.values()))


def _times_under_other_qos(records: accounting.Records) -> dict[str, float]:
    def allowed(qos: accounting.Row) -> float:
        rows = [qos, records.partition_qos] if "OverPartQOS" in qos["Flags"] else [records.partition_qos, qos]
        found = (limit for row in [*rows, *records.associations[:1]] if row for limit in _limits_in(row, ""))
        return next((limit.amount for limit in found if limit.unit == _TIME), math.inf)

    return {qos["Name"]: allowed(qos) for qos in records.other_qos}


def _limits_in(row: accounting.Row, owner: str) -> Iterator[Limit]:
    with suppress(ValueError):
        yield Limit(times.seconds(row["MaxWall"]), _TIME, owner, "MaxWall")
    yield from (Limit(int(row[one]), _JOBS, owner, one) for one in _OF_JOBS if row.get(one, "").isdecimal())
    for setting, units in _UNITS.items():
        for resource, _, amount in (entry.partition("=") for entry in row.get(setting, "").split(",")):
            with suppress(ValueError, KeyError):
                number = megabytes(amount) if resource == "mem" and amount != "0" else int(amount)
                yield Limit(number, units[resource], owner, setting)


def _spelled(amount: float, unit: str) -> str:
    if unit == _TIME:
        return f"a time of {times.spelled(amount)}"
    return f"{amount:,.0f} {unit.replace('CPUs', 'CPU').replace('nodes', 'node') if amount == 1 else unit}"
