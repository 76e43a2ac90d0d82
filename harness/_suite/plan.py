"""A plan: everything that a campaign needs from its suite, fixed at one moment."""

import json
import os
import secrets
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import polars as pl

from analysis.schema import LABELS
from analysis.storage import afresh
from harness._common import toml
from harness._common.console import say, warn
from harness._common.errors import HarnessError, did_you_mean
from harness._common.files import PLUGINS, SET_ASIDE, write_whole
from harness._common.installation import shipped
from harness._peers.peer import Peer
from harness._suite import descriptions, locate, peers, plugins
from harness._suite.entries import instances_of
from harness._suite.frozen import Frozen, files_of
from harness._suite.grid import configurations
from harness._suite.idle import warn_of_idle_axes
from harness._suite.instance import Instance
from harness._suite.manifest import Grid, Manifest, PlannedGrid
from harness._suite.program_files import Files
from harness._suite.programs import freeze
from harness._suite.size import Size
from harness._suite.sources import Sources
from solver import PluginError
from solver.options import PluginFile

FORMAT = 3


class NewerPlanError(HarnessError):
    pass


@dataclass(frozen=True)
class Plan:
    suite: str
    instances: list[Instance]
    grids: list[tuple[PlannedGrid, list[int]]]  # each with the places of its instances
    plugins: tuple[Frozen, ...] = ()
    clock: str | None = None  # "wall", or None for CPU time
    source: str | None = None  # the text of the suite

    @property
    def peers(self) -> list[Peer]:
        return [peer for grid, _ in self.grids for peer in grid.peers]

    @cached_property
    def labels(self) -> pl.DataFrame:
        """A row for each instance, in order."""
        rows = [(instance.key, *instance.labels.values()) for instance in self.instances]
        return pl.DataFrame(rows, {"key": pl.String, "instance_hash": pl.String, **LABELS}, orient="row")

    @cached_property
    def runs(self) -> pl.DataFrame:
        """A row for each run. One that several grids name takes the most generous of their limits."""
        directions = pl.Series([instance.direction or "" for instance in self.instances], dtype=pl.String)
        frames = [
            self.labels.select("key", suites_direction=directions)
            .with_row_index("place")[places]
            .join(configurations(grid), how="cross", maintain_order="left_right")
            .with_columns(
                run_id=pl.concat_str("key", "tag", separator="_"),
                timeout=pl.lit(grid.timeout[0], pl.Float64),
                repeats=pl.lit(grid.repeats, pl.Int64),
                memory=pl.lit(grid.memory, pl.Int64),
                clock=pl.lit(self.clock, pl.String),
                judged_by=pl.concat_str("judged_by", pl.col("suites_direction").str.head(3)),
                beside_peers=bool(self.peers),
            )
            .drop("key", "tag", "suites_direction")
            for grid, places in self.grids
        ]
        if len(frames) == 1:
            return frames[0]
        return (
            pl.concat(frames)
            .with_columns(
                pl.col("timeout", "repeats").max().over("run_id"),
                memory=pl.when(pl.col("memory").is_not_null().all().over("run_id")).then(
                    pl.col("memory").max().over("run_id")
                ),
            )
            .unique("run_id", keep="first", maintain_order=True)
        )

    def to_json(self) -> str:
        grids = [(grid.model_dump(exclude_none=True, exclude={"parameters"}), places) for grid, places in self.grids]
        frozen = {"format": FORMAT, "suite": self.suite, "instances": list(map(asdict, self.instances)), "grids": grids}
        return json.dumps(frozen | {"plugins": self.plugins, "clock": self.clock, "source": self.source})

    def write(self, path: Path) -> None:
        """In place of an older plan, and its plug-ins' sources beside it. An unreadable plan is kept in set-aside."""
        if path.is_file():
            try:
                Plan.read(path)
            except NewerPlanError:
                raise
            except HarnessError as error:
                aside = path.parent / SET_ASIDE / f"{path.name}.{secrets.token_hex(2)}.unreadable"
                write_whole(aside, path.read_bytes())
                warn(f"{error}, so it is set aside as {aside}.")
        uses = {use.identity: use for grid, _ in self.grids for use in grid.plugged or ()}
        for name, text in (file for use in uses.values() for file in files_of(use, self.plugins)):
            source = path.parent / PLUGINS / name
            if not source.is_file() or source.read_bytes() != text.encode():
                write_whole(source, text.encode())
        freeze(self.peers, path.parent)
        write_whole(path, self.to_json().encode())

    @staticmethod
    def read(path: Path) -> "Plan":
        return Plan.from_json(afresh(path.read_bytes), path)

    @staticmethod
    def from_json(text: str | bytes, path: Path) -> "Plan":
        try:
            frozen = json.loads(text)
            if frozen["format"] > FORMAT:
                raise NewerPlanError(
                    f"{path} is from a newer release (plan format {frozen['format']}); upgrade to read it"
                )
            _take_in_programs(frozen)
            _anchor(frozen, path.parent.absolute())
            grids = [(PlannedGrid.model_validate(grid), places) for grid, places in frozen["grids"]]
            files = tuple(Frozen(name, tuple(dict(texts).items())) for name, texts in frozen.get("plugins", ()))
            instances = [Instance(**instance) for instance in frozen["instances"]]
            plan = Plan(frozen["suite"], instances, grids, files, frozen.get("clock"), frozen.get("source"))
            if not grids or not all(0 <= place < len(plan.instances) for _, places in grids for place in places):
                raise ValueError
            plan.runs  # noqa: B018 - building it checks the instances' fields and the grids' names
        except (ValueError, KeyError, TypeError, RecursionError, pl.exceptions.PolarsError):
            raise HarnessError(
                f"{path} cannot be read as a plan: it is damaged, or from a newer release or another program"
            ) from None
        return plan


def _take_in_programs(frozen: dict[str, Any]) -> None:
    """Format 2 kept the files of other solvers in a list of its own."""
    programs = {(name, command): rest for name, command, *rest in frozen.get("programs", ())}
    for peer in (peer for grid, _ in frozen["grids"] if programs for peer in grid["peers"]):
        if found := programs.get((peer["name"], json.dumps(peer["command"]))):
            peer.update(zip(("identity", "program", "files"), found, strict=True))


def _anchor(frozen: dict[str, Any], folder: Path) -> None:
    """The paths of an archive's plan start at its folder."""

    def anchored(path: str) -> str:
        return os.path.normpath(folder / path)

    if Path(frozen["suite"]).is_absolute():
        return
    frozen["suite"] = anchored(frozen["suite"])
    for one in (one for one in frozen["instances"] if one["path"]):
        places = [anchored(one["path"]), str(Sources().target / one["path"].removeprefix("../"))]  # if it is downloaded
        one |= {
            "path": next(filter(os.path.isfile, places), places[0]),
            "files": {key: anchored(path) for key, path in one["files"].items()},
        }
    for peer in (peer for grid, _ in frozen["grids"] for peer in grid["peers"]):
        peer["files"] = [[*file[:3], anchored(file[3]), *file[4:]] for file in peer["files"]]


def worst_case(runs: pl.DataFrame) -> pl.Series:
    """The seconds that each run can take."""
    return runs["timeout"] * runs["repeats"]


def suite_file(name: Path) -> Path:
    """A file, or else a built-in suite, as `quick` or `suites/quick.toml`."""
    if name.is_file():
        return name
    built_in = {file.stem: file for file in shipped("suites").glob("*.toml")}
    if str(name) in (name.stem, f"suites/{name.stem}.toml") and name.stem in built_in:
        return built_in[name.stem]
    known = [*built_in, *map(str, name.parent.glob("*.toml"))]
    raise HarnessError(f"{name}: no such suite{did_you_mean(name, known)}")


def make_plan(
    suite: Path, sources: Sources | None = None, *, source: str | None = None, given: Sequence[PluginFile] = ()
) -> Plan:
    """With a `source`, the path only names the suite and its folder. `given` are plug-ins that have no file."""
    source = toml.text_of(suite) if source is None else source
    manifest = toml.validated(suite, toml.parsed(suite, source), Manifest)
    files = [*(PluginFile(suite.parent / name) for name in manifest.plugins), *given]
    grids = _planned_grids(suite, manifest, files)
    size = Size(suite, grids)
    warn_of_idle_axes(suite, manifest, grids)
    sources = sources or Sources()
    promised = sources.supply(suite, manifest)
    if promised:
        say(
            f"{len(promised)} of the suite's files are not here yet; `harness "
            "fetch`, `local` and `submit` download them."
        )
    any_format = any(not peer.needs_reader for grid in grids for peer in grid.peers)
    reading = {pattern for grid in grids if _needs_reader(grid) for pattern in grid.instances}
    finder = locate.Finder(sources.roots(suite), promised, any_format)
    instances = instances_of(suite, manifest, finder, lambda one: any(one.is_named(name) for name in reading), size)
    chosen = [(grid, _places(f"{suite}: grids[{number}]", grid, instances)) for number, grid in enumerate(grids, 1)]
    plugins.require_compilable(grids, files)
    is_plugged = any(grid.plugged for grid in grids)
    for grid, places in chosen:
        try:
            peers.require_inputs(grid, [instances[place] for place in places])
        except ValueError as error:
            raise HarnessError(f"{suite}: {error}") from None
    frozen = tuple(map(Frozen.of, files)) if is_plugged else ()
    return Plan(str(suite.absolute()), instances, chosen, frozen, "wall" if manifest.clock == "wall" else None, source)


def _planned_grids(suite: Path, manifest: Manifest, files: list[PluginFile]) -> list[PlannedGrid]:
    try:
        plugins.settle_names(manifest, files)
        descriptions.settle_names(manifest)
        plugins.require_known_parameters(manifest, files)
        programs = Files(suite.parent)
        grids = [
            PlannedGrid.model_construct(
                **dict(grid),
                peers=peers.resolved(grid, manifest, programs),
                plugged=plugins.plugged(grid, files),
            )
            for grid in manifest.all_grids()
        ]
        peers.require_own_names(grids)
    except PluginError:
        raise
    except ValueError as error:
        raise HarnessError(f"{suite}: {error}") from None
    return grids


def _needs_reader(grid: PlannedGrid) -> bool:
    return bool(grid.heuristics or grid.preset) or any(peer.needs_reader for peer in grid.peers)


def _places(where: str, grid: Grid, instances: list[Instance]) -> list[int]:
    places: set[int] = set()
    for pattern in grid.instances:
        found = [place for place, instance in enumerate(instances) if instance.is_named(pattern)]
        if not found:
            known = [word for instance in instances for word in (instance.name, instance.class_)]
            raise HarnessError(f"{where}.instances: no name or class matches {pattern!r}{did_you_mean(pattern, known)}")
        places.update(found)
    return sorted(places)
