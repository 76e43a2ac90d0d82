"""The name of this machine's processor, so that times from different ones are not compared unawares."""

import platform
import re
import subprocess
from contextlib import suppress
from functools import cache
from pathlib import Path

CPUINFO = Path("/proc/cpuinfo")
# From Linux's arch/arm64/include/asm/cputype.h. Others are told apart by their numbers.
_IMPLEMENTERS = {
    0x41: "ARM",
    0x43: "Cavium",
    0x46: "Fujitsu",
    0x48: "HiSilicon",
    0x4E: "NVIDIA",
    0x51: "Qualcomm",
    0x61: "Apple",
    0x6D: "Microsoft",
    0xC0: "Ampere",
}
_PARTS = {
    (0x41, 0xD03): "Cortex-A53",
    (0x41, 0xD05): "Cortex-A55",
    (0x41, 0xD08): "Cortex-A72",
    (0x41, 0xD0B): "Cortex-A76",
    (0x41, 0xD0C): "Neoverse-N1",
    (0x41, 0xD40): "Neoverse-V1",
    (0x41, 0xD49): "Neoverse-N2",
    (0x41, 0xD4F): "Neoverse-V2",
    (0x43, 0x0AF): "ThunderX2",
    (0x46, 0x001): "A64FX",
    (0x48, 0xD01): "TSV110",
}


@cache
def cpu_model() -> str:
    with suppress(OSError):
        if model := model_in(CPUINFO.read_text(errors="replace")):
            return model
    with suppress(OSError, subprocess.SubprocessError):
        command = ["sysctl", "-n", "machdep.cpu.brand_string"]
        if model := subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip():
            return model
    return platform.machine()


def model_in(cpuinfo: str) -> str | None:
    """ARM's numbers come first, since its `model name`, if there is one, says only "ARMv8 Processor"."""
    implementers, parts = (
        [int(number, 16) for number in re.findall(rf"^CPU {field}\s*: (0x[0-9a-f]+)", cpuinfo, re.MULTILINE)]
        for field in ("implementer", "part")
    )
    if kinds := sorted(set(zip(implementers, parts, strict=False))):
        return " + ".join(_arm_name(*kind) for kind in kinds)
    named = re.search(r"^(?:model name|cpu)[ \t]*:(.+)", cpuinfo, re.MULTILINE)
    return " ".join(named[1].split()) if named else None


def _arm_name(implementer: int, part: int) -> str:
    maker = _IMPLEMENTERS.get(implementer, f"implementer {implementer:#04x}")
    return f"{maker} {_PARTS.get((implementer, part), f'part {part:#05x}')}"
