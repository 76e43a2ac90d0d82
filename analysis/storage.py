"""For programs that write result folders: the files' format, and the columns that are spread out of JSON."""

from analysis._files.arrow_files import DamagedFileError, ForeignFileError, Part, encode, read, replaced
from analysis._files.load import read_parts
from analysis._files.spread import Layout, kinds_of, layout_of
from analysis._files.stale import afresh, files_under
from analysis._results.traces import FOLDER as TRACE_FOLDER
from analysis._results.traces import SUFFIX as TRACE_SUFFIX

__all__ = [
    "TRACE_FOLDER",
    "TRACE_SUFFIX",
    "DamagedFileError",
    "ForeignFileError",
    "Layout",
    "Part",
    "afresh",
    "encode",
    "files_under",
    "kinds_of",
    "layout_of",
    "read",
    "read_parts",
    "replaced",
]
