"""What a submission leaves in its results folder."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from analysis.storage import afresh
from harness._common.errors import HarnessError
from harness._common.files import write_whole
from harness._common.installation import source_hash
from harness._slurm.commands import JobState, job_state
from harness._store.resume import Redo

SCRIPT = "slurm/job.sbatch"
FROZEN_PLAN = "slurm/frozen-plan.json"
LOG = "slurm/job.log"
TASK_LOG = "slurm/job-{job}_{task}.log"  # of an array
START = "Starting job"  # how the log opens each time the job runs
_SUBMISSION = "slurm/submission.json"
_JOB = "slurm/job-id"


def installed_code() -> str:
    """Ours alone. Python and the libraries may differ between the login node and the others; each row names its own."""
    return f"source {source_hash('harness', 'solver', 'analysis')}"


@dataclass(frozen=True)
class Submission:
    code: str
    max_requeues: int
    failed_before: float
    stale: bool
    is_array: bool = False

    @property
    def redo(self) -> Redo:
        return Redo(self.failed_before, self.stale)

    def check_code(self) -> None:
        submitted = self.code.partition(" with ")[0]  # earlier releases went on to name the libraries
        if submitted != installed_code():
            raise HarnessError(
                f"the installed code has changed since the job was submitted, from {submitted} to "
                f"{installed_code()}. Nothing was run with it; submit again to go on with the new code."
            )

    def write(self, folder: Path) -> None:
        write_whole(folder / _SUBMISSION, json.dumps(asdict(self)).encode())

    @staticmethod
    def read(folder: Path) -> "Submission":
        try:
            return Submission(**json.loads(afresh((folder / _SUBMISSION).read_bytes)))
        except (ValueError, TypeError):
            raise HarnessError(f"{folder / _SUBMISSION} is damaged or from another release; submit again") from None


def write_job(folder: Path, job: str) -> None:
    write_whole(folder / _JOB, job.encode())


def latest_job(folder: Path) -> str | None:
    path = folder / _JOB
    job = afresh(lambda: path.read_text(errors="replace").strip() if path.is_file() else "")
    return job if job.isdigit() else None


def active_job(folder: Path) -> tuple[str, JobState] | None:
    job = latest_job(folder)
    state = job_state(job, folder) if job else None
    return (job, state) if job and state and not state.has_ended else None
