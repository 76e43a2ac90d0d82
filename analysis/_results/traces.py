"""Reads traces of constraint activity."""

import os
from pathlib import Path

import polars as pl
import pyarrow as pa

from analysis._errors import ResultsError
from analysis._files.stale import afresh, files_under
from analysis._results.loading import load_for_tables
from analysis._results.runs import labelled

FOLDER, SUFFIX = "traces", ".feather"
_FORMAT = 1
RUN = ["instance", "config", "trace"]  # the columns that name a traced run


def load_traces(*paths: str | os.PathLike[str]) -> pl.DataFrame:
    """A row for each constraint of each traced run, from results folders and from single trace files."""
    frames = []
    for path in map(Path, paths):
        if not path.is_dir():
            frames += [_read(path)] if is_trace(path) else []
            continue
        files = {file.name.removesuffix(SUFFIX): file for file in files_under(path, f"{FOLDER}/*{SUFFIX}")}
        runs = (
            labelled(load_for_tables([path])).filter(pl.col("run_id").is_in(list(files))).unique("run_id")
            if files
            else pl.DataFrame()
        )
        for run in sorted(runs.iter_rows(named=True), key=lambda run: (run["instance"], run["run_id"])):
            config = run["config"] + ", restarts" * run["restarts"] + (f", seed {run['seed']}" if run["seed"] else "")
            labels = {"instance": pl.lit(run["instance"]), "config": pl.lit(config), "class": pl.lit(run["class"])}
            frames.append(_read(files[run["run_id"]]).with_columns(**labels))
    if any("scope" in frame for frame in frames):  # which the trace of a binary network lacks
        frames = [frame if "scope" in frame else frame.with_columns(scope=pl.concat_list("x", "y")) for frame in frames]
    return pl.concat(frames, how="diagonal", rechunk=False) if frames else pl.DataFrame()


def is_trace(path: Path) -> bool:
    try:
        with pa.OSFile(str(path)) as file:
            return b"trace_format" in (pa.ipc.open_file(file).schema.metadata or {})
    except (OSError, pa.ArrowException):
        return False


def _read(path: Path) -> pl.DataFrame:
    try:
        table = pa.ipc.open_file(afresh(path.read_bytes)).read_all()
        facts = {key.decode(): value.decode() for key, value in table.schema.metadata.items()}
    except (OSError, pa.ArrowException, AttributeError) as error:
        raise ResultsError(f"{path} is not a sound trace: {error}") from None
    if int(facts["trace_format"]) > _FORMAT:
        raise ResultsError(f"{path} has trace format {facts['trace_format']}, and this release reads up to {_FORMAT}")
    labels = {"instance": facts["instance"], "config": facts["configuration"], "class": "", "trace": str(path)}
    return pl.DataFrame(table).with_columns(**{name: pl.lit(text) for name, text in labels.items()})
