"""What it costs to refuse a file that lies past a limit.

python -m benchmarks.refusals
"""

import bz2
import gzip
import lzma
import os
import subprocess
import time

from benchmarks.common import HARNESS, heading, row, workspace


def _instance(variables: str, constraints: str = "") -> bytes:
    return f"<instance><variables>{variables}</variables><constraints>{constraints}</constraints></instance>".encode()


def main() -> None:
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
    heading("`harness solve` as a whole process")
    row("", "seconds", "MB")
    with workspace() as folder:
        for name, content in files.items():
            (folder / "file").write_bytes(content)
            started = time.perf_counter()
            process = subprocess.Popen(
                [HARNESS, "solve", folder / "file"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            )
            _, status, usage = os.wait4(process.pid, 0)
            if os.waitstatus_to_exitcode(status) != 2:
                raise SystemExit(f"{name}: it was not refused")
            row(name, f"{time.perf_counter() - started:.2f}", usage.ru_maxrss // 1024)


if __name__ == "__main__":
    main()
