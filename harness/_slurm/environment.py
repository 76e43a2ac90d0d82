"""Slurm's commands take options from the environment, above those of a script. This keeps out the ones that harm."""

import os
import re

# Filters that would hide the job, prompts, and other spellings of the answers.
_OF_QUERIES = re.compile(r"(SQUEUE|SCANCEL|SINFO|SCONTROL|SACCT)_|SLURM_(CLUSTERS|TIME_FORMAT|BITSTR_LEN)$")
# How to reach Slurm. The other SLURM_ names are options of srun, or describe an allocation that the user is in.
_OF_THE_SITE = re.compile(r"SLURM_(CONF|JWT|SACK_|SPANK_)")
# These change the job's shape, or how it starts and ends, whatever the script says.
_NEVER = {
    *("ARRAY_INX", "WAIT", "NO_REQUEUE", "CLUSTERS", "ERROR", "INPUT", "EXPORT", "OVERCOMMIT", "OVERSUBSCRIBE"),
    *("HINT", "DISTRIBUTION", "CPUS_PER_TASK", "CPUS_PER_GPU", "TRES_PER_TASK", "SEGMENT_SIZE"),
}
# The options that a variable overrides, where its name does not say so.
_MEMORY = "mem(-per-[cg]pu)?"
_OVERRIDDEN = {
    "TIMELIMIT": "time",
    **dict.fromkeys(("MEM_PER_NODE", "MEM_PER_CPU", "MEM_PER_GPU"), _MEMORY),
    **dict.fromkeys(("CORE_SPEC", "THREAD_SPEC"), "(core|thread)-spec"),
    **dict.fromkeys(("REQ_SWITCH", "WAIT4SWITCH"), "switches"),
    "BURST_BUFFER": "bb",
    "CPU_FREQ_REQ": "cpu-freq",
    "EXCLUSIVE": "(exclusive|oversubscribe)",
}


def for_queries() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if not _OF_QUERIES.match(name)}


def for_sbatch(script: str) -> dict[str, str]:
    """The job and its steps inherit it. A default that the script leaves open, such as SBATCH_ACCOUNT, stays."""
    return {name: value for name, value in for_queries().items() if not _harms(name, script)}


def _harms(name: str, script: str) -> bool:
    command, _, setting = name.partition("_")
    if command == "SBATCH":
        option = _OVERRIDDEN.get(setting) or re.escape(setting.lower().replace("_", "-"))
        return setting in _NEVER or bool(re.search(rf'^#SBATCH "?--{option}([= ]|$)', script, re.MULTILINE))
    return command in ("SLURM", "SRUN") and not _OF_THE_SITE.match(name)
