"""Reads the QOS and the associations that a job would be charged to, where the site keeps and enforces them."""

import os
import pwd
import re
from contextlib import suppress
from dataclasses import dataclass

from harness._common.errors import HarnessError
from harness._slurm import commands

Row = dict[str, str]

_PATIENCE_S = 10
_SHARED = ("MaxWall", "MaxTRES", "MaxTRESPerNode", "MaxTRESMins", "GrpTRES", "GrpTRESRunMins")
_SUBMITTED = ("MaxSubmitJobs", "GrpSubmitJobs")  # a QOS's first is for each user
_ASSOCIATION = ("Account", "User", "Partition", "ParentName", "QOS", "DefaultQOS", *_SHARED, *_SUBMITTED)
_QOS = ("Name", "Flags", "MaxTRESPerUser", "MaxTRESPerAccount", "MaxSubmitJobsPerAccount", *_SHARED, *_SUBMITTED)
_NEWER = ("Name", "MaxTRESRunMinsPerUser", "MaxTRESRunMinsPerAccount")  # asked apart, in case sacctmgr refuses them


@dataclass(frozen=True)
class Records:
    qos: list[Row]  # the partition's and the job's, the one that prevails first
    associations: list[Row]  # the user's, and then each account above it
    partition_qos: Row | None
    other_qos: list[Row]  # those that the user could ask for instead
    threads: int  # of a core, each of which Slurm counts as a CPU


def configuration(cluster: str | None) -> Row:
    """Empty if Slurm does not tell in time."""
    with suppress(HarnessError):
        return dict(re.findall(r"(?m)^(\w+) *= *(\S*)", _ask("scontrol", "show", "config", cluster=cluster)))
    return {}


def queued_jobs(cluster: str | None) -> int:
    """The user's, with each task of an array."""
    with suppress(HarnessError):
        return len(
            _ask("squeue", "--noheader", "--array", f"--user={os.getuid()}", "--format=%i", cluster=cluster).split()
        )
    return 0


def read(
    config: Row, account: str | None, qos: str | None, partition: str | None, cluster: str | None
) -> Records | None:
    """None if no limits are enforced, or if Slurm does not tell in time."""
    try:
        if not {"limits", "safe", "all"} & set(config.get("AccountingStorageEnforce", "").split(",")):
            return None
        every_qos = {row["Name"].lower(): row for row in _rows(_QOS, "qos")}
    except HarnessError:
        return None
    with suppress(HarnessError):
        for row in _rows(_NEWER, "qos"):
            every_qos.get(row["Name"].lower(), {}).update(row)
    associations = _associations(config.get("ClusterName", ""), account, partition)
    own = associations[0] if associations else {}
    allowed = own["QOS"].split(",") if own else []
    name = (qos or own.get("DefaultQOS") or (allowed[0] if len(allowed) == 1 else "normal")).split(",")[0].lower()
    # Without the association, the default QOS would be a guess.
    job_qos = _absolute(every_qos.get(name) if qos or own else None, None, cluster)
    partition_qos = _absolute(every_qos.get(_qos_of(partition, cluster)), partition, cluster)
    order = [partition_qos, job_qos]
    if job_qos and "OverPartQOS" in job_qos["Flags"]:
        order.reverse()
    others = [every_qos[other] for other in allowed if other != name and other in every_qos]
    return Records([row for row in order if row], associations, partition_qos, others, _threads(partition, cluster))


def _absolute(qos: Row | None, partition: str | None, cluster: str | None) -> Row | None:
    """Under Flags=Relative, each limit on resources is a percentage of what the partition, or else the cluster, has.

    That holds for those on a node and in minutes too. Where the totals are not known, such limits are left out.
    """
    if not qos or "Relative" not in qos["Flags"]:
        return qos
    totals = _totals(partition, cluster)

    def amounts(text: str) -> str:
        stated = re.findall(r"(?:^|,)(cpu|mem|node)=(\d+)M?(?=,|$)", text)
        return ",".join(f"{name}={min(int(share), 100) * totals[name] // 100}" for name, share in stated if totals)

    return {field: amounts(text) if "TRES" in field else text for field, text in qos.items()}


def _totals(partition: str | None, cluster: str | None) -> dict[str, int]:
    with suppress(HarnessError):
        where = f"--partition={partition}" if partition else "--all"
        answer = _ask("sinfo", "--noheader", "--Node", "--format=%N|%c|%m", where, cluster=cluster)
        if nodes := set(re.findall(r"(?m)^(\S+)\|(\d+)\|(\d+)", answer)):  # each comes once for each of its partitions
            return {"node": len(nodes), "cpu": sum(int(n[1]) for n in nodes), "mem": sum(int(n[2]) for n in nodes)}
    return {}


def _associations(cluster: str, account: str | None, partition: str | None) -> list[Row]:
    """As far up as the site lets its users see."""
    chain: list[Row] = []
    with suppress(HarnessError, KeyError, IndexError):
        user, where = pwd.getpwuid(os.getuid()).pw_name, ("assoc", "where", f"cluster={cluster}")
        account = account or _rows(("DefaultAccount",), "user", user, f"cluster={cluster}")[0]["DefaultAccount"]
        rows = _rows(_ASSOCIATION, *where, f"account={account}")
        own = {row["Partition"]: row for row in rows if row["User"] == user}
        chain.append(own.get(partition or "") or own[""])
        while (above := next((row for row in rows if not row["User"]), None)) and above not in chain:
            chain.append(above)
            if above["ParentName"]:
                rows = _rows(_ASSOCIATION, *where, f"account={above['ParentName']}")
    return chain


def _qos_of(partition: str | None, cluster: str | None) -> str:
    """Of several partitions, the job may get any, so the limits of none are sure to hold."""
    with suppress(HarnessError):
        if partition and "," not in partition:
            found = re.search(r"\sQoS=(\S+)", _ask("scontrol", "show", "partition", partition, cluster=cluster))
            return found[1].lower() if found else ""
    return ""


def _threads(partition: str | None, cluster: str | None) -> int:
    where = [f"--partition={partition}"] if partition else []
    with suppress(HarnessError, ValueError):
        answer = _ask("sinfo", "--noheader", "--exact", "--format=%Z,%c,%X,%Y", *where, cluster=cluster)
        return max([1, *(commands.cpus_per_core(*word.split(",")) for word in answer.split() if word[0].isdecimal())])
    return 1


def _rows(fields: tuple[str, ...], *what: str) -> list[Row]:
    lines = _ask("sacctmgr", "--noheader", "--parsable2", "show", *what, f"format={','.join(fields)}").splitlines()
    return [dict(zip(fields, line.split("|"), strict=True)) for line in lines if line.count("|") == len(fields) - 1]


def _ask(*command: str, cluster: str | None = None) -> str:
    return commands.run(*command, timeout=_PATIENCE_S, clusters=cluster)
