"""Why a job waits, in plain words."""

import re

from harness._slurm.commands import JobState

_AGAIN = "`harness cancel`, and submit again with"
# The first pattern that matches the start of Slurm's reason counts. Those with a remedy never clear by themselves.
_REASONS: list[tuple[str, str, str | None]] = [
    ("Priority", "jobs of higher priority are ahead of it", None),
    ("Resources", "it waits for nodes to become free", None),
    ("BeginTime", "its start is put off, as it is for about two minutes after a requeue", None),
    ("Cleaning|Prolog", "its nodes are being made ready", None),
    ("DependencyNeverSatisfied", "a job that it depends on has not ended as required", f"{_AGAIN}out the dependency"),
    ("Dependency", "it waits for another job", None),
    ("JobArrayTaskLimit", "as many of its tasks are running as --array allows at once", None),
    ("Licenses", "it waits for a licence", None),
    ("JobHeldUser", "it is on hold", "`scontrol release` with its number frees it"),
    ("JobHeldAdmin", "an administrator has put it on hold", "ask the site's administrators"),
    ("JobHoldMaxRequeue|.*held", "Slurm has put it on hold after a failure", "try `scontrol release` with its number"),
    ("PartitionTimeLimit", "it asks for more time than the partition allows", f"{_AGAIN} a lower --time"),
    ("PartitionNodeLimit", "the partition does not allow that many nodes, or that few", f"{_AGAIN} other --nodes"),
    ("Partition(Down|Inactive)", "the partition is closed until an administrator opens it", None),
    ("PartitionConfig", "it asks for what the partition does not offer", f"{_AGAIN} less, or another --partition"),
    ("BadConstraints", "no node has what it asks for", f"{_AGAIN} less, or another --constraint"),
    ("MaxMemPerLimit", "it asks for more memory than the partition allows", f"{_AGAIN} a lower --mem"),
    ("InvalidAccount|AccountNotAllowed", "its account may not be used here", f"{_AGAIN} another --account"),
    ("InvalidQOS|QOSNotAllowed|Job's QOS not", "its QOS may not be used here", f"{_AGAIN} another --qos"),
    ("Job's account not", "its account may not use this partition", f"{_AGAIN} another --account"),
    ("ReservationDeleted", "its reservation is gone", f"{_AGAIN}out the reservation"),
    ("Reservation", "its reservation has not begun, or is full", None),
    ("ReqNodeNotAvail.*maintenance", "it would run into a maintenance; with a lower --time it may start before", None),
    ("ReqNodeNotAvail|NodeDown|Nodes required", "the nodes that it needs are down, drained or reserved", None),
    ("QOSMin", "it asks for less than its QOS requires", f"{_AGAIN} more, or another --qos"),
    (r"\w+MaxWall", "it asks for more time than {owner} allows", f"{_AGAIN} a lower --time or another {{option}}"),
    (
        r"\w+Max\w+Per(Job|Node)",
        "it asks for more {resource} than {owner} allows one job",
        f"{_AGAIN} less, or another {{option}}",
    ),
    (
        r"\w+Grp(Wall|\w+(?<!Run)Minutes)|QOSUsageThreshold",
        "{owner} has too little of its budget left; it waits until the site renews that, unless a smaller job fits",
        None,
    ),
    (r"\w*(Grp|Max)(Submit)?Job|(Association|QOS)JobLimit", "{owner} allows no more jobs until others end", None),
    (
        r"(Assoc|QOS)|Max\w+Per(Account|User)|AccountingPolicy",
        "with the jobs that are running, it would take more {resource} than {owner} allows. It starts when they end, "
        "but never if it is over that limit on its own; `harness doctor` lists the limits",
        None,
    ),
]
_RESOURCES = {"minutes|runmins": "computing time", "cpu": "CPUs", "mem": "memory", "node(?!$)": "nodes"}


def why(job: JobState) -> str:
    """In brackets, to follow the job's state. Empty unless it is pending and Slurm has a reason yet."""
    return f" ({explain(job.reason)})" if job.state == "PENDING" and job.reason not in ("", "None") else ""


def tasks_of(array: JobState) -> str:
    return ", ".join(f"{count:,} {state}" for state, count in array.tasks) + why(array)


def explain(reason: str) -> str:
    """Slurm's own words come first, since the site's manual and its staff use those."""
    found = next((entry for entry in _REASONS if re.match(entry[0], reason.replace("_", " "))), None)
    if not found:
        return reason
    _, cause, remedy = found
    owner, option = ("its account", "--account") if reason.startswith("Assoc") else ("its QOS", "--qos")
    resource = next((words for part, words in _RESOURCES.items() if re.search(part, reason.lower())), "resources")
    text = f"{cause}. It will never start by itself: {remedy}" if remedy else cause
    return f"{reason}: {text.format(owner=owner, option=option, resource=resource)}"
