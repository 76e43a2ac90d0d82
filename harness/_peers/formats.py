"""An instance as it was published: unpacking it, and what can be told about it without reading all of it."""

import codecs
import mmap
import re
import shutil
from pathlib import Path

from solver import InputError
from solver._api.models import COMPRESSION_SUFFIX, decompressing

_GLANCE = 2**16  # the bytes that are looked at, at either end of a file
_XML_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_DIRECTIONS = {b"min": "minimise", b"max": "maximise"}


def decompressed(path: Path, folder: Path) -> Path:
    """A plain copy in the folder, named as the file less its compression suffix. Raises `InputError`."""
    target = folder / re.sub(f"(?i)(?<=.){COMPRESSION_SUFFIX}$", "", path.name)
    try:
        with decompressing(path) as source, target.open("wb") as copy:
            shutil.copyfileobj(source, copy, 2**20)
    except OSError as error:
        raise InputError(f"{path}: cannot be unpacked into {folder}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return target


def format_of(file: Path) -> str | None:
    """One of xcsp3, xcsp2, cnf, wcnf and opb. The name counts only where the content has no header."""
    head = _head(file)
    if head.startswith(b"<"):
        match = re.search(rb"<instance\b[^>]*>\s*<(\w+)", _XML_COMMENT.sub(b"", head))
        return match and ("xcsp2" if match[1] in (b"presentation", b"domains") else "xcsp3")
    if header := re.match(rb"p\s+(w?cnf)\s", head):
        return header[1].decode()
    if re.match(rb"(min|max|soft)\s*:|[+-]?\d+\s+~?x\d", head):
        return "opb"
    if re.match(rb"(h|\d+)[ \t][-\d \t]*0\s", head + b"\n"):
        return "wcnf" if file.suffix.lower() == ".wcnf" or re.search(rb"(?m)^h[ \t]", head) else None
    return None


def is_xcsp3(file: Path) -> bool:
    return format_of(file) == "xcsp3"


def direction_of(file: Path) -> str | None:
    """Whether the file says to minimise or to maximise, if it has an objective."""
    match format_of(file):
        case "xcsp3":
            return _xcsp3_direction(file)
        case "xcsp2":
            weighted = rb"""<presentation\b[^>]*\btype\s*=\s*["']WCSP"""
            return "minimise" if re.search(weighted, _XML_COMMENT.sub(b"", _head(file))) else None
        case "wcnf":
            return "minimise"
        case "opb":
            goal = re.match(rb"(min|max|soft)\s*:", _head(file))
            return goal and _DIRECTIONS.get(goal[1], "minimise")
        case "cnf":
            return None
    return _flatzinc_direction(file)


def _head(file: Path) -> bytes:
    """The start of the file, after any comment lines of DIMACS and OPB."""
    with file.open("rb") as stream:
        while line := stream.readline(_GLANCE):
            line = line.removeprefix(codecs.BOM_UTF8).lstrip()
            if line and not line.startswith((b"c", b"*")):
                return line + stream.read(_GLANCE)
            while line and not line.endswith(b"\n"):
                line = stream.readline(_GLANCE)
    return b""


def _xcsp3_direction(file: Path) -> str | None:
    """Of the first objective."""
    with file.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as text:
        at = len(text)
        while (at := text.rfind(b"<objectives", 0, at)) >= 0:
            comment = text.rfind(b"<!--", 0, at)
            if comment < 0 or text.find(b"-->", comment, at) >= 0:
                goal = re.search(rb"<(min|max)imize\b", _XML_COMMENT.sub(b"", text[at : at + _GLANCE]))
                return goal and _DIRECTIONS[goal[1]]
    return None


def _flatzinc_direction(file: Path) -> str | None:
    """The `solve` item comes last, and its goal ends it, after annotations of any length."""
    with file.open("rb") as stream:
        stream.seek(max(0, file.stat().st_size - _GLANCE))
        tail = re.sub(rb'"[^"\n]*"|%.*', b"", stream.read()).rstrip()
    goal = re.search(rb"\b(min|max)imize\s+[^;]+;\Z", tail)
    return goal and _DIRECTIONS[goal[1]]
