"""The Slurm job that this process belongs to."""

import os


def slurm_job() -> str | None:
    """As Slurm's commands take it. The SLURM_JOB_ID of an array's last task is the whole array's."""
    array, task = os.environ.get("SLURM_ARRAY_JOB_ID"), os.environ.get("SLURM_ARRAY_TASK_ID")
    return f"{array}_{task}" if array and task else os.environ.get("SLURM_JOB_ID")
