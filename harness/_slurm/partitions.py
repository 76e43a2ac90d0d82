"""What the site's partitions offer to a job."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from harness._common.errors import HarnessError
from harness._slurm import commands
from harness._slurm.commands import Partition


def listed(clusters: str | None, *, hidden: bool = False) -> list[Partition]:
    """Empty if Slurm does not say; sbatch then has the last word."""
    found: dict[str, Partition] = {}
    for node in _nodes(clusters, hidden):
        found[node.name] = _smaller(found.get(node.name, node), node.cores, node.memory_mb)._replace(
            default=node.default or found.get(node.name, node).default
        )
    for name, cores, memory_mb in _unreserved(clusters) if found else ():
        if name in found:
            found[name] = _smaller(found[name], cores, memory_mb)
    return list(found.values())


def expected(wanted: str | None, clusters: str | None, offered: Sequence[Partition]) -> Partition | None:
    """What the job can count on: the wanted partitions, else the default one, else any, as the site will choose."""
    if wanted := wanted or os.environ.get("SBATCH_PARTITION"):
        names = wanted.split(",")
        own = [each for each in offered if each.name in names]
        own = own or [each for each in listed(clusters, hidden=True) if each.name in names]
    else:
        own = [each for each in offered if each.default] or list(offered)
    if not own:
        return None
    return Partition(
        ",".join(each.name for each in own),
        min(each.cores for each in own),
        min(each.memory_mb for each in own),
        max(own, key=lambda each: each.seconds).time_limit,
        all(each.default for each in own),
    )


def _smaller(partition: Partition, cores: int, memory_mb: int) -> Partition:
    return partition._replace(cores=max(1, min(partition.cores, cores)), memory_mb=min(partition.memory_mb, memory_mb))


def _answer(*command: str, clusters: str | None) -> list[str]:
    try:
        return commands.run(*command, clusters=clusters).splitlines()
    except HarnessError:
        return []


def _nodes(clusters: str | None, hidden: bool) -> Iterator[Partition]:
    options = "--noheader", "--Node", "--exact", "--format=%P|%c|%Z|%m|%l|%X|%Y", *["--all"] * hidden
    for line in _answer("sinfo", *options, clusters=clusters):
        with suppress(ValueError, ZeroDivisionError):  # a partition without nodes, or a site's banner
            name, cpus, threads, memory, limit, *layout = line.strip().split("|")
            cores = int(cpus) // commands.cpus_per_core(threads, cpus, *layout)
            yield Partition(name.rstrip("*"), cores, int(memory), limit, name.endswith("*"))


def _unreserved(clusters: str | None) -> Iterator[tuple[str, int, int]]:
    """Each node's partitions, cores and memory. Unlike sinfo, this leaves out what the site keeps for the system."""
    for cluster in clusters.split(",") if clusters else [None]:  # scontrol takes one at a time
        caps = _caps(cluster)
        for line in _answer("scontrol", "--oneliner", "show", "nodes", clusters=cluster):
            facts = dict(reversed(re.findall(r"(\w+)=(\S+)", line)))  # free text comes last
            with suppress(KeyError, ValueError, ZeroDivisionError):
                layout = [facts[name] for name in ("Sockets", "CoresPerSocket") if name in facts]
                cpus = int(facts["CPUTot"])
                threads = commands.cpus_per_core(facts["ThreadsPerCore"], facts["CPUTot"], *layout)
                kept = {cpu // threads for cpu in _numbers(facts.get("CPUSpecList", ""))}
                cores = cpus // threads - max(len(kept), int(facts.get("CoreSpecCount", 0)))
                cores = min(cores, int(facts.get("CPUEfctv", cpus)) // threads)
                memory_mb = int(facts["RealMemory"]) - int(facts.get("MemSpecLimit", 0))
                for name in facts["Partitions"].split(","):
                    most_cpus, most_mb = (caps.get((name, cap), 2**62) for cap in ("MaxCPUsPerNode", "MaxMemPerNode"))
                    yield name, min(cores, most_cpus // threads), min(memory_mb, most_mb)


def _caps(cluster: str | None) -> dict[tuple[str, str], int]:
    """By partition and setting, for those that are not UNLIMITED."""
    return {
        (partition[1], setting): int(amount)
        for line in _answer("scontrol", "--oneliner", "show", "partitions", clusters=cluster)
        if (partition := re.match(r"PartitionName=(\S+)", line))
        for setting, amount in re.findall(r"\b(Max\w+PerNode)=([1-9]\d*)\b", line)
    }


def _numbers(ranges: str) -> Iterator[int]:
    for first, last in re.findall(r"(\d+)(?:-(\d+))?", ranges):
        yield from range(int(first), int(last or first) + 1)
