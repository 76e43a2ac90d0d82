"""Copies the rows of a results folder, with their output, kept files and traces, through the privacy filter."""

import bz2
import gzip
import lzma
import shutil
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import ModuleType

import polars as pl

from analysis import storage
from analysis.schema import SCHEMA
from harness._archive.privacy import Privacy
from harness._common.console import warn
from harness._common.errors import HarnessError
from harness._common.files import KEPT, PLUGINS, write_whole
from harness._store import outputs
from harness._store.store import Store
from harness._store.writer import trace_of

_FREE_TEXT = ("command", "executed", "error", "output", "facts", "parameters", "tags")
_PACKERS: dict[str, ModuleType] = {".gz": gzip, ".bz2": bz2, ".xz": lzma}
_LABELS = ("instance", "class", "host")


def copy_results(parts: list[pl.DataFrame], source: Path, target: Path, ids: pl.DataFrame, privacy: Privacy) -> None:
    """`ids` has the `new_id` and `new_parameters` of the planned runs."""
    parts = [_scrubbed(rows, ids, privacy) for rows in parts]
    store, streams = Store(target), outputs.Outputs(target)
    store.layout = storage.layout_of(*parts)
    for rows in parts:
        places = [at and _output(source, at, run, streams, privacy) for run, at in rows["run_id", "output_at"].rows()]
        streams.save()
        store.bring_back(rows.with_columns(output_at=pl.Series(places, dtype=pl.String)))
        for name in rows["kept"].drop_nulls():
            _kept(source / KEPT / Path(name).name, target / KEPT / Path(name).name, privacy)
        for run_id in rows.filter("traced")["run_id"]:
            with suppress(FileNotFoundError):
                write_whole(trace_of(target, run_id), trace_of(source, run_id).read_bytes())
    for identity in {identity for rows in parts for identity in rows["identity"].drop_nulls().unique()}:
        if (plugin := source / PLUGINS / Path(identity).name).is_dir():
            shutil.copytree(plugin, target / PLUGINS / plugin.name, ignore=shutil.ignore_patterns("__pycache__"))


def _scrubbed(rows: pl.DataFrame, ids: pl.DataFrame, privacy: Privacy) -> pl.DataFrame:
    def changed(name: str, change: Callable[[str], str]) -> pl.Series:
        return rows[name].replace({text: change(text) for text in rows[name].drop_nulls().unique()})

    return (
        rows.with_columns(
            *(changed(name, privacy.scrubbed) for name in _FREE_TEXT),
            *(changed(name, privacy.nameless) for name in _LABELS),
            job=pl.when(not privacy.is_anonymous).then("job"),
        )
        .join(ids, on="run_id", how="left", maintain_order="left")
        .with_columns(run_id=pl.coalesce("new_id", "run_id"), parameters=pl.coalesce("new_parameters", "parameters"))
        .select(*SCHEMA)
    )


def _output(source: Path, at: str, run_id: str, streams: outputs.Outputs, privacy: Privacy) -> str | None:
    """Each piece of a stream keeps its time."""
    try:
        output = outputs.read(source, at)
    except HarnessError as error:
        warn(f"{error}, so the output of {run_id} is left out.")
        return None
    texts, times = [], []
    for text, pieces in zip(output[:2], output.times or [[[len(text), 0]] for text in output[:2]], strict=True):
        scrubbed = [(seconds, privacy.scrubbed(piece)) for seconds, piece in outputs.pieces_of(text, pieces)]
        texts.append("".join(piece for _, piece in scrubbed))
        times.append([[len(piece), seconds] for seconds, piece in scrubbed])
    return streams.add(outputs.compressed(run_id, *texts, output.times and times))


def _kept(source: Path, target: Path, privacy: Privacy) -> None:
    for file in (file for file in source.rglob("*") if file.is_file()):
        name = privacy.nameless(str(file.relative_to(source)))
        write_whole(target / name, _scrubbed_file(file.read_bytes(), _PACKERS.get(file.suffix), privacy))


def _scrubbed_file(content: bytes, packer: ModuleType | None, privacy: Privacy) -> bytes:
    """What is not text stays as it is."""
    with suppress(ValueError, OSError, EOFError, lzma.LZMAError, zlib.error):
        if "\0" not in (text := (packer.decompress(content) if packer else content).decode()):
            scrubbed = privacy.scrubbed(text).encode()
            return bytes(packer.compress(scrubbed)) if packer else scrubbed
    return content
