"""An instance as it was published: unpacking it, and what can be told about it without reading all of it."""

import re
import shutil
from pathlib import Path
from typing import TextIO

from solver import InputError
from solver._api.models import COMPRESSION_SUFFIX, decompressing

GLANCE = 2**16  # the bytes that are looked at, at either end of a file
XML_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)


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
    head = head_of(file)
    if head.startswith(b"<"):
        match = re.search(rb"<instance\b[^>]*>\s*<(\w+)", XML_COMMENT.sub(b"", head))
        return match and ("xcsp2" if match[1] in (b"presentation", b"domains") else "xcsp3")
    if header := re.match(rb"p\s+(w?cnf)\s", head):
        return header[1].decode()
    if file.suffix.lower() != ".lp" and re.match(rb"(min|max|soft)\s*:|[+-]?\d+\s+~?x\d", head):
        return "opb"
    if re.match(rb"(h|\d+)[ \t][-\d \t]*0\s", head + b"\n"):
        return "wcnf" if file.suffix.lower() == ".wcnf" or re.search(rb"(?m)^h[ \t]", head) else None
    return None


def is_xcsp3(file: Path) -> bool:
    return format_of(file) == "xcsp3"


def opened(file: Path) -> TextIO:
    """As text, with any kind of line end."""
    return file.open(encoding="utf-8-sig", errors="replace")


def head_of(file: Path) -> bytes:
    """The start of the file, after any comment lines of DIMACS and OPB."""
    with opened(file) as stream:
        while line := stream.readline(GLANCE):
            line = line.lstrip()
            if line and not line.startswith(("c", "*")):
                return (line + stream.read(GLANCE)).encode()
            while line and not line.endswith("\n"):
                line = stream.readline(GLANCE)
    return b""
