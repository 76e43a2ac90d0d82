"""Whether Slurm would take a job, and the proof by a real one."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import analysis
from harness._common.errors import HarnessError
from harness._doctor.finding import Finding
from harness._slurm import limits, partitions, record, submit, trial
from harness._slurm.allocation import allocate
from harness._slurm.cancel import cancel
from harness._slurm.profile import Profile
from harness._slurm.script import batch_script
from harness._slurm.status import status
from harness._store.resume import Redo
from harness._suite.plan import Plan, make_plan
from solver import kernels

_SUITE = 'heuristics = "AC"\ntimeout = 5\n[[instances]]\ngenerator = "queen"\nsize = 5\ncolors = 4\nexpect = "UNSAT"\n'
_CHOOSE = "choose --partition, --account or --qos as your site's guide says, and keep them in a --profile"


def site(profile: Profile) -> Iterator[Finding]:
    if lacking := [name for name in ("squeue", "scancel", "scontrol", "srun") if not shutil.which(name)]:
        yield Finding("problem", "Slurm", f"there is no {' or '.join(lacking)}", "load the site's Slurm module")
    offered = partitions.listed(profile.clusters)
    partition = partitions.expected(profile.partition, profile.clusters, offered)
    if offered:
        yield Finding("ok", "partitions", ", ".join(f"{one.name} (up to {one.time_limit})" for one in offered))
    else:
        remedy = "give `submit` --cpus-per-node, --time and --mem"
        yield Finding("warning", "partitions", "sinfo lists none, so a job's size cannot be picked for you", remedy)
    held = limits.describe(profile, partition.name if partition else None)
    yield Finding("ok", "limits", "; ".join(held) or "none from a QOS or an account can be seen")
    with tempfile.TemporaryDirectory() as scratch:
        try:
            plan, small = _plan(Path(scratch)), _small_job(profile)
            trial.ask(batch_script(plan, Path.cwd(), allocate(small, partition, plan.runs, offered), small))
        except HarnessError as error:
            remedy = _CHOOSE if offered else f"{_CHOOSE}; if this is no login node, only `harness local` works here"
            yield Finding("problem", "Slurm", f"it would not take a small job: {' '.join(str(error).split())}", remedy)
        else:
            yield Finding("ok", "Slurm", "it would take a small job")


def proof(profile: Profile, results: Path) -> Finding:
    """Its folder is kept only if it fails."""
    kernels.translate()  # which might not fit into the job
    results.mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix="doctor-", dir=results)).absolute()
    try:
        submit.submit(_plan(folder), folder, _small_job(profile), Redo())
        submit.wait(folder)
    except KeyboardInterrupt:
        cancel(folder)
        raise
    except HarnessError as error:
        return Finding("problem", "job", " ".join(str(error).split()), _CHOOSE)
    if not (folder / record.LOG).exists():
        remedy = "give --out a folder that the compute nodes share"
        return Finding("problem", "job", f"it wrote no log in {folder}, so it never started or cannot see it", remedy)
    rows = analysis.load_results(folder).to_dicts() if any(folder.rglob("*.arrow")) else []
    if [row["status"] for row in rows] != ["UNSAT"]:
        cause = rows[0]["error"] if rows else " ".join(status(folder).text.split())
        return Finding("problem", "job", f"it gave no answer: {cause}", f"read {folder / record.LOG}")
    shutil.rmtree(folder, ignore_errors=True)
    return Finding("ok", "job", f"it started Ray and solved an instance on {rows[0]['host']} ({rows[0]['cpu_model']})")


def _plan(folder: Path) -> Plan:
    (folder / "doctor.toml").write_text(_SUITE)
    return make_plan(folder / "doctor.toml")


def _small_job(profile: Profile) -> Profile:
    """With the site's settings, and two nodes if the profile has several. Its limit allows for a slow start."""
    size = {"nodes": min(profile.nodes or 1, 2), "cpus_per_node": 1, "mem": None, "time": 240.0}
    return profile.model_copy(update=size | {"array": None, "exclusive": False, "max_requeues": 0})
