"""The archive's README, and its list of versions."""

import re
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import jinja2
import polars as pl

from analysis.tables import counted, markdown_text, printable
from harness._archive.suite import Staged
from harness._common.console import duration
from harness._common.installation import shipped
from harness._peers.command import is_packaged
from harness._suite.plan import Plan, worst_case

_PACKAGES = ("csp-harness", "numba", "llvmlite", "numpy", "ray", "polars", "pyarrow", "cosoco", "ortools", "pycsp3")


def readme(plan: Plan, staged: Staged, rows: int, unplanned: int) -> str:
    launchers = (peer.command[0] for peer in plan.peers if re.fullmatch(r"[\w.+-]+", peer.command[0]))
    installed = dict.fromkeys([*staged.programs.installed, *launchers])
    needs_peers = any(is_packaged(word) or "cpsat" in word for peer in plan.peers for word in peer.command)
    return (
        jinja2.Environment(trim_blocks=True, keep_trailing_newline=True)
        .from_string(Path(__file__).with_name("README.md.jinja").read_text(encoding="utf-8"))
        .render(
            runs=counted(rows, "run"),
            release=version("csp-harness"),
            needs_peers=needs_peers,
            worst_case=duration(float(worst_case(plan.runs).sum())),
            installed=[markdown_text(name) for name in installed if not (shipped("solvers") / name).is_file()],
            pinned=staged.instances.pinned and counted(len(staged.instances.pinned), "instance file"),
            unmoved=staged.programs.unmoved,
            unplanned=unplanned and counted(unplanned, "run"),
        )
    )


def versions(rows: pl.DataFrame, staged: Staged) -> str:
    lines = ["The runs were made with:"]
    for name in ("code_version", "library_versions", "cpu_model"):
        tally = rows[name].drop_nulls().value_counts().sort(name)
        lines += [f"  {name}: {value} ({counted(runs, 'run')})" for value, runs in tally.iter_rows()]
    lines += [f"  {name}: SHA-256 {file.hash}" for name, file in staged.programs.installed.items()]
    lines += ["", "The archive was made with:"]
    for package in _PACKAGES:
        with suppress(PackageNotFoundError):
            lines.append(f"  {package}=={version(package)}")
    return "".join(f"{printable(line)}\n" for line in lines)
