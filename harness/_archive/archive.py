"""Puts an archive together in a scratch folder, checks that its suite gives the same runs, and packs it."""

import gzip
import os
import re
import tarfile
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from contextlib import chdir
from pathlib import Path

import polars as pl

from analysis.storage import read_parts
from analysis.tables import counted, some
from harness._archive import documents, plans
from harness._archive.privacy import SYSTEM, Privacy
from harness._archive.results import copy_results
from harness._archive.suite import Staged, write_suite
from harness._common.console import say, warn
from harness._common.errors import HarnessError
from harness._common.files import OUTPUTS, PARTIAL, PLAN, PROGRAMS, RUNS, cannot_write, write_whole
from harness._common.installation import code_version
from harness._printing.gather import Request
from harness._printing.report import write_report
from harness._store.latest import campaign_folder
from harness._suite.plan import Plan, make_plan
from harness._suite.report_settings import report_table
from harness._suite.sources import Sources

_SUFFIX = re.compile(r"\.(tar\.gz|tgz)$")
_SEARCHED, _SEARCHED_OF_AN_INSTANCE = 2**26, 2**16  # bytes


def archive(
    results: Path, out: Path, *, anonymous: bool, settings: Path | None, included: Sequence[Path], hidden: Sequence[str]
) -> None:
    if not (name := _SUFFIX.sub("", out.name)) or name == out.name or out.is_dir():
        raise HarnessError(f"--out: {out} should be a file whose name ends in .tar.gz")
    plan, (parts, faults) = Plan.read(campaign_folder(results) / PLAN), read_parts(results)
    if faults or not parts:
        raise HarnessError(
            "\n".join([*faults, f"{results} is {'not whole' if faults else 'empty'}; run its suite again"])
        )
    rows = pl.concat(
        part.rows.select("run_id", "host", "code_version", "library_versions", "cpu_model") for part in parts
    )
    folders = {results, *(Path(path).parent for path in _paths_of(plan))}
    privacy = Privacy(
        Path(plan.suite), folders, rows["host"].drop_nulls().unique() if anonymous else None, filter(None, hidden)
    )
    with tempfile.TemporaryDirectory(prefix="archive-") as scratch:
        stage, fetched = Path(scratch, "stage"), Path(scratch, "fetched")
        for folder in (stage, fetched):
            folder.mkdir()
        staged = write_suite(plan, results, stage, fetched, privacy, report_table(settings, [plan])[0], included)
        again, ids = plans.matched(plan, _planned(stage, fetched), privacy)
        write_whole(stage / "results" / PLAN, plans.portable(again, (stage, fetched), privacy).to_json().encode())
        copy_results([part.rows for part in parts], results, stage / "results", ids, privacy)
        staged.programs.keep_installed(stage / "results")
        unplanned = _warn_of_rows(rows, plan, results)
        write_whole(stage / "README.md", documents.readme(again, staged, len(rows), unplanned).encode())
        write_whole(stage / "versions.txt", documents.versions(rows, staged).encode())
        _warn_of_what_is_left(stage, staged, privacy)
        with chdir(stage):
            write_report([Path("results")], Path("report"), Request())
        _pack(stage, name, out)
    if privacy.aliases:
        say(f"Hidden: {some(sorted(privacy.aliases), 12)}{', and e-mail addresses' * anonymous}. --hide adds others.")
    if staged.programs.added:
        say(f"Added beside the programs: {some(staged.programs.added, 20)}. --include adds others.")
    for path in dict.fromkeys(staged.programs.unmoved):
        warn(f"a command names {path}, which is no file. The archive's README asks for a path in its place.")


def _paths_of(plan: Plan) -> list[str]:
    of_instances = (path for one in plan.instances for path in (one.path, *one.files.values()) if path)
    return [*of_instances, *(file.path for peer in plan.peers for file in peer.files)]


def _planned(stage: Path, fetched: Path) -> Plan:
    try:
        return make_plan(stage / "suite.toml", Sources(fetched))
    except HarnessError as error:
        cause = str(error).replace(f"{stage}/", "")
        raise HarnessError(f"the suite would not run from the archive, so none is written:\n  {cause}") from None


def _warn_of_rows(rows: pl.DataFrame, plan: Plan, results: Path) -> int:
    """Gives the number of those that the suite does not make."""
    planned = plan.runs.select("run_id")
    if missing := len(planned.join(rows, on="run_id", how="anti")):
        warn(f"{results} lacks {missing:,} of its {len(planned):,} planned runs.")
    if unplanned := len(rows.join(planned, on="run_id", how="anti")):
        warn(f"the archive's suite will not repeat {counted(unplanned, 'run')} that the suite no longer has.")
    if others := sorted(set(rows["code_version"].drop_nulls()) - {code_version()}):
        warn(f"some runs were made by another version of the harness than this one: {some(others)}.")
    return unplanned


def _warn_of_what_is_left(stage: Path, staged: Staged, privacy: Privacy) -> None:
    """Programs, plug-ins and instances are never changed, since they would then make other runs."""
    holders = defaultdict(list)
    for file in sorted(file for file in stage.rglob("*") if file.is_file()):
        place = file.relative_to(stage)
        if (
            place.parts[:2] not in [("results", name) for name in (RUNS, OUTPUTS, PROGRAMS)]
            and str(place) != "README.md"
        ):
            with file.open("rb") as content:
                start = content.read(_SEARCHED_OF_AN_INSTANCE if file.is_symlink() else _SEARCHED)
            if found := privacy.found_in(os.fsencode(place) + b"\n" + start):
                holders[found].append(place)
    for name, program in staged.programs.installed.items():
        copy = stage / "results" / PROGRAMS / program.hash
        if copy.is_file() and not SYSTEM.match(program.path) and (found := privacy.found_in(copy.read_bytes())):
            holders[found].append(Path(f"the copy of {name}"))
    for found, files in holders.items():
        further = ", and so perhaps in the results and the report" * (Path("suite.toml") in files)
        warn(f"{found!r} is in {some(files, 5)}{further}. It stays in the archive, since the runs depend on those.")


def _pack(stage: Path, name: str, out: Path) -> None:
    def without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.uid, member.gid, member.uname, member.gname, member.mtime = 0, 0, "", "", int(member.mtime)
        member.mode = 0o755 if member.mode & 0o100 else 0o644
        return member

    partial = out.with_name(f".{out.name}.{os.getpid()}{PARTIAL}")
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        with (
            partial.open("wb") as file,
            gzip.GzipFile("", "wb", 6, file) as zipped,
            tarfile.open(fileobj=zipped, mode="w", dereference=True) as tar,
        ):
            tar.add(stage, name, filter=without_owner)
        partial.replace(out)
    except OSError as error:
        raise cannot_write(out, error) from None
    finally:
        if partial.exists():
            partial.unlink()
