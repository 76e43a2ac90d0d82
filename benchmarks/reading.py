"""What it costs to refuse a file that lies past a limit, and to read one whose domains are wide.

python -m benchmarks.reading [FILE...]
"""

import bz2
import gzip
import lzma
import os
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.common import HARNESS, heading, row, workspace


def _instance(variables: str, constraints: str = "") -> bytes:
    return f"<instance><variables>{variables}</variables><constraints>{constraints}</constraints></instance>".encode()


def _measure(name: str, command: str, file: Path, exit_codes: tuple[int, ...]) -> None:
    started = time.perf_counter()
    process = subprocess.Popen([HARNESS, command, file], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if (code := os.waitstatus_to_exitcode(status)) not in exit_codes:
        raise SystemExit(f"{name}: `harness {command}` ended with exit code {code}")
    row(name, f"{time.perf_counter() - started:.2f}", usage.ru_maxrss // 1024)


def _refusals(folder: Path) -> None:
    blanks = b" " * 2**24
    laughs = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(9))
    files = {
        "gzip, 1 GiB": gzip.compress(blanks) * 64,
        "bzip2, 1 GiB": bz2.compress(blanks) * 64,
        "xz, 1 GiB": lzma.compress(blanks, preset=1) * 64,
        "nesting": _instance("", "<block>" * 10**6),
        "domain": _instance('<var id="x"> 0..999999999999 </var>'),
        "tables": _instance('<array id="x" size="[2]"> 1..999999 </array>', "<allDifferent> x[] </allDifferent>"),
        "entities": f'<!DOCTYPE instance [<!ENTITY e0 "0 ">{laughs}]>'.encode() + _instance('<var id="x">&e9;</var>'),
    }
    heading("`harness solve` refusing a file, as a whole process")
    row("", "seconds", "MB")
    for name, content in files.items():
        (folder / "file").write_bytes(content)
        _measure(name, "solve", folder / "file", (2,))


def _readings(folder: Path, files: list[Path]) -> None:
    tasks = "<origins> x[] </origins><lengths> 9x1000 </lengths><heights> 1x1000 </heights>"
    constraints = f"<cumulative>{tasks}<condition> (le,3) </condition></cumulative><precedence> x[] </precedence>"
    heading("`harness info` on 1,000 tasks with ever wider domains, and on the files named")
    row("", "seconds", "MB")
    for digits in (3, 6, 9, 18):
        (folder / "file").write_bytes(_instance(f'<array id="x" size="[1000]"> 1..{10**digits} </array>', constraints))
        _measure(f"10^{digits} values", "info", folder / "file", (0,))
    for file in files:
        _measure(file.stem, "info", file, (0, 2))


def main() -> None:
    with workspace() as folder:
        _readings(folder, list(map(Path, sys.argv[1:])))
        _refusals(folder)


if __name__ == "__main__":
    main()
