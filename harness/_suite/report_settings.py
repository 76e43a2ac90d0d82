"""Finds the `[report]` table that holds for some results."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from harness._common import toml
from harness._common.console import warn
from harness._common.errors import HarnessError
from harness._suite.plan import Plan
from solver import InputError


def report_table(file: Path | None, plans: Iterable[Plan]) -> tuple[dict[str, Any], str]:
    """From the file, or else from the first suite that has one; and how its keys begin in a message."""
    if file:
        table = toml.parsed(file, toml.text_of(file))
        return _of_suite(file, table) if table.keys() & {"report", "instances"} else (table, f"{file}: ")
    return next((found for plan in plans if (found := _of_plan(plan))[0]), ({}, ""))


def _of_plan(plan: Plan) -> tuple[dict[str, Any], str]:
    """The suite as it is now, so that an edit needs no new campaign. If it is gone, as it was then."""
    suite = Path(plan.suite)
    try:
        table = toml.parsed(suite, toml.text_of(suite)) if suite.is_file() else None
    except (HarnessError, InputError, OSError) as error:
        warn(f"{error}. Its [report] table is taken as it was when it last ran.")
        table = None
    return _of_suite(suite, toml.parsed(suite, plan.source or "") if table is None else table)


def _of_suite(path: Path, table: dict[str, Any]) -> tuple[dict[str, Any], str]:
    if not isinstance(found := table.get("report", {}), dict):
        raise HarnessError(f"{path}: report: should be a table")
    return found, f"{path}: report."
