"""A site profile: the options of `harness submit`, kept in a file."""

import os
import re
import shlex
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError

from harness._common import toml
from harness._common.errors import HarnessError
from harness._common.units import megabytes
from harness._slurm import times

# The job depends on these, and sets them itself.
_OWN = re.compile(
    r"(--(array|chdir|cpus-per-task|error|no-requeue|nodes|ntasks|ntasks-per-node|open-mode|output|signal|time|mem|wait"
    r"|wrap)(=|$)|-[aDceNnotW])"
)
# Options of sbatch that have a key too, since the harness acts on them.
_KEYS = {
    "partition": "--partition|-p",
    "account": "--account|-A",
    "qos": "--qos|-q",
    "constraint": "--constraint|-C",
    "clusters": "--clusters?|-M",
}


def plain(text: str) -> str:
    """sbatch reads its directives line by line, and a backslash changes how it reads a file name."""
    if found := re.search(r"[\x00-\x1f\x7f\\\ud800-\udfff]", text):
        raise ValueError(f"{text!r} contains {found[0]!r}, which cannot go into a batch script")
    return text


def _sbatch_option(text: str) -> str:
    if not plain(text).startswith("-") or len(shlex.split(text)) > 2:
        raise ValueError(f"each entry should be one option, such as '--mail-type=END', not {text!r}")
    if _OWN.match(shlex.split(text)[0]):
        raise ValueError(
            f"{text!r} is the harness's to set; array, nodes, cpus_per_node, time and mem have their own keys"
        )
    return text


def _time(value: object) -> float:
    return times.seconds(str(value))


class Array(NamedTuple):
    tasks: int
    at_once: int | None = None


def _array(value: object) -> Array:
    found = re.fullmatch(r"([1-9]\d{0,6})(?:%([1-9]\d{0,6}))?", str(value))
    if not found:
        raise ValueError(f"should be a number of tasks, such as 50, or 50%10 for ten at a time, not {value!r}")
    return Array(int(found[1]), int(found[2]) if found[2] else None)


def _lines(value: object) -> object:
    return [value] if isinstance(value, str) else value


Word = Annotated[str, Field(min_length=1), AfterValidator(plain)]
Count = Annotated[int, Field(ge=1)]


class Profile(toml.Section):
    array: Annotated[Array, BeforeValidator(_array)] | None = None
    nodes: Count | None = None
    cpus_per_node: Count | None = None
    time: Annotated[float, Field(allow_inf_nan=True), BeforeValidator(_time)] | None = None  # in seconds
    mem: Annotated[int, BeforeValidator(lambda amount: 0 if amount in (0, "0") else megabytes(amount))] | None = None
    partition: Word | None = None
    account: Word | None = None
    qos: Word | None = None
    constraint: Word | None = None
    clusters: Word | None = None
    exclusive: bool = False
    setup: Annotated[list[str], BeforeValidator(_lines)] = []
    sbatch: Annotated[list[Annotated[str, AfterValidator(_sbatch_option)]], BeforeValidator(_lines)] = []
    max_requeues: Annotated[int, Field(ge=0)] = 20


def combined(file: Path | None, flags: dict[str, Any]) -> Profile:
    """The file's settings, under those of the command line."""
    try:
        given = Profile.model_validate(
            {name: value for name, value in flags.items() if value is not None and value is not False}
        )
    except ValidationError as error:
        fault = error.errors()[0]
        raise HarnessError("--" * bool(fault["loc"]) + toml.describe(fault)) from None
    base = _keyed(toml.read(file, Profile)) if file else Profile()
    profile = _keyed(base.model_copy(update={name: getattr(given, name) for name in given.model_fields_set}))
    if profile.array and (profile.nodes or 1) > 1:
        if not given.array or given.nodes:
            raise HarnessError("each task of an array has one node; leave out --nodes or `nodes`, and raise the array")
        profile = profile.model_copy(update={"nodes": 1})  # the flag goes before the profile
    return profile.model_copy(update=_from_the_environment(profile))


def _keyed(profile: Profile) -> Profile:
    """With each `sbatch` entry that has a key of its own moved to that key."""
    keys: dict[str, object] = {}
    others = []
    for entry in profile.sbatch:
        text = "=".join(shlex.split(entry))
        found = {
            key: match[2]
            for key, option in _KEYS.items()
            if (match := re.fullmatch(rf"({option})(?:=|(?<=^-.))(.+)", text))
        }
        keys |= {"exclusive": True} if text == "--exclusive" else found
        if not found and text != "--exclusive":
            others.append(entry)
    return profile.model_copy(update=keys | {"sbatch": others})


def _from_the_environment(profile: Profile) -> dict[str, object]:
    """The defaults of sbatch that the script has to know of."""
    keys: dict[str, object] = {}
    for name in ("SBATCH_CLUSTERS", "SLURM_CLUSTERS"):  # the later one wins, as in sbatch
        if os.environ.get(name) and not profile.clusters:
            try:
                keys["clusters"] = plain(os.environ[name])
            except ValueError as error:
                raise HarnessError(f"{name}: {error}") from None
    sharing = any(re.match(r"--exclusive|--oversubscribe|-s", entry) for entry in profile.sbatch)
    if os.environ.get("SBATCH_EXCLUSIVE") in ("", "exclusive") and not sharing:
        keys["exclusive"] = True
    return keys
