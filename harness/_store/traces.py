"""A trace as an Arrow file: a row for each constraint. docs/analysis.md describes its columns."""

from pathlib import Path

import numpy as np
import pyarrow as pa

from harness._common.console import warn
from harness._common.files import write_whole
from solver.kernels import Trace

FORMAT = 1


def encode(trace: Trace, instance: str, configuration: str) -> bytes:
    columns = {
        "constraint": np.arange(len(trace.scopes)),
        "x": pa.array([scope[0] for scope in trace.scopes], pa.string()),
        "y": pa.array([scope[1] for scope in trace.scopes], pa.string()),
        "revisions": trace.revisions,
    }
    if any(len(scope) > 2 for scope in trace.scopes):
        columns["scope"] = pa.array(trace.scopes, pa.large_list(pa.string()))
    cut = np.zeros(len(trace.scopes), np.bool_)
    for name, events in (("fruitful", trace.fruitful), ("wipeouts", trace.wipeouts)):
        columns[name] = events.totals
        columns[f"{name}_at"] = pa.LargeListArray.from_arrays(events.starts, events.revisions)
        cut |= np.diff(events.starts) < events.totals
    metadata = {"trace_format": str(FORMAT), "instance": instance, "configuration": configuration}
    table = pa.table(
        columns | {"cut": cut}, metadata={key: value.encode(errors="replace") for key, value in metadata.items()}
    )
    sink = pa.BufferOutputStream()
    with pa.ipc.new_file(
        sink, table.schema, options=pa.ipc.IpcWriteOptions(compression="zstd", use_threads=False)
    ) as writer:
        writer.write_table(table)
    return bytes(sink.getvalue())


def save(path: Path, trace: Trace, instance: str, configuration: str) -> None:
    write_whole(path, encode(trace, instance, configuration))
    if any(len(events.revisions) < events.totals.sum() for events in (trace.fruitful, trace.wipeouts)):
        warn(f"{path} is cut: its totals are exact, but its lists hold only the start of the run")
