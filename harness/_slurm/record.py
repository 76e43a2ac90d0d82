"""What a submission leaves in its results folder."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from harness._common.errors import HarnessError
from harness._common.installation import library_versions, source_hash
from harness._slurm.commands import JobState, job_state
from harness._store.files import write_whole

SCRIPT = "slurm/job.sbatch"
FROZEN_PLAN = "slurm/frozen-plan.json"
LOG = "slurm/job.log"
START = "Starting job"  # how the log opens each time the job runs
_SUBMISSION = "slurm/submission.json"
_JOB = "slurm/job-id"


def installed_code() -> str:
    return f"source {source_hash('harness', 'solver', 'analysis')} with {library_versions()}"


@dataclass(frozen=True)
class Submission:
    code: str
    max_requeues: int
    failed_before: float
    stale: bool

    def write(self, folder: Path) -> None:
        write_whole(folder / _SUBMISSION, json.dumps(asdict(self)).encode())

    @staticmethod
    def read(folder: Path) -> "Submission":
        try:
            return Submission(**json.loads((folder / _SUBMISSION).read_bytes()))
        except (ValueError, TypeError):
            raise HarnessError(f"{folder / _SUBMISSION} is damaged or from another release; submit again") from None


def write_job(folder: Path, job: str) -> None:
    write_whole(folder / _JOB, job.encode())


def latest_job(folder: Path) -> str | None:
    job = (folder / _JOB).read_text(errors="replace").strip() if (folder / _JOB).is_file() else ""
    return job if job.isdigit() else None


def active_job(folder: Path) -> tuple[str, JobState] | None:
    job = latest_job(folder)
    state = job_state(job, folder) if job else None
    return (job, state) if job and state and not state.has_ended else None
