"""A run as a value: all that it takes to make it, and to label its row."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import polars as pl

import solver
from analysis.schema import SCHEMA, unpacked
from harness._peers.peer import Peer, peer_of
from harness._suite.frozen import Frozen, thawed
from harness._suite.grid import COLUMNS
from harness._suite.instance import Instance
from harness._suite.plan import Plan
from solver.options import OPTIONS, PRESETS

_OF_A_CONFIGURATION = [*(name for name in COLUMNS if name != "seed"), "beside_peers"]


class Limits(NamedTuple):
    timeout: float
    repeats: int = 1
    memory: int | None = None
    clock: str | None = None  # "wall", or None for CPU time


@dataclass(frozen=True, eq=False)
class Configuration:
    """The built-in solver with its options and plug-ins, or another solver. Many runs share one."""

    columns: Mapping[str, Any]  # as its rows have them
    peer: Peer | None = None
    plugins: tuple[Frozen, ...] = ()
    is_beside_peers: bool = False  # so that its whole cost is measured too

    @cached_property
    def key(self) -> str:
        return repr((*self.columns.values(), self.is_beside_peers))

    @property
    def cores(self) -> int:
        return self.peer.cores if self.peer else 1

    @property
    def is_traced(self) -> bool:
        return bool(self.columns.get("traced"))

    @property
    def parameters(self) -> dict[str, Any]:
        return unpacked(self.columns["parameters"])

    @property
    def options(self) -> dict[str, Any]:
        stated = {name: value for name, value in self.columns.items() if name in OPTIONS and value is not None}
        return PRESETS.get(self.columns.get("preset") or "", {}) | stated | unpacked(self.columns["options"])


@dataclass(frozen=True, slots=True)
class Run:
    id: str
    instance: Instance
    configuration: Configuration
    seed: int
    limits: Limits
    redone_from: float | None = None  # when the row was made that its own is to replace
    stored: str | None = None  # that row as JSON, if it needs only a new verdict

    def config(self) -> solver.Config:
        own = self.configuration
        plugins = list(map(thawed, own.plugins))
        return solver.Config(**own.options, seed=self.seed, plugins=plugins, parameters=own.parameters)

    def labels(self) -> dict[str, Any]:
        """The columns of its row that are known beforehand."""
        own = {"run_id": self.id, "seed": self.seed, **self.limits._asdict()}
        return {**self.configuration.columns, **own, **self.instance.labels}


def runs_of(plan: Plan, rows: pl.DataFrame) -> list[Run]:
    """`rows` are some of `plan.runs`, perhaps with `redone_from` and `stored`."""
    configurations = rows.select(_OF_A_CONFIGURATION).rows()
    made = {
        values: _configuration(plan, dict(zip(_OF_A_CONFIGURATION, values, strict=True)))
        for values in set(configurations)
    }
    further = (pl.col(name) if name in rows else pl.lit(None).alias(name) for name in ("redone_from", "stored"))
    return [
        Run(run_id, plan.instances[place], made[configuration], seed, Limits(*limits), redone_from, stored)
        for configuration, (run_id, place, seed, redone_from, stored, *limits) in zip(
            configurations, rows.select("run_id", "place", "seed", *further, *Limits._fields).iter_rows(), strict=True
        )
    ]


def _configuration(plan: Plan, row: dict[str, Any]) -> Configuration:
    columns = {name: value for name, value in row.items() if name in SCHEMA}
    peer = peer_of(row["peer"]) if row["external"] else None
    return Configuration(columns, peer, plan.plugins if row["plugged"] else (), row["beside_peers"])
