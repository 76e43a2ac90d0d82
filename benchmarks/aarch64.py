"""Compiles the kernel for aarch64, runs it under qemu-user, and compares its outcomes with this machine's.

    python -m benchmarks.aarch64

It needs Debian's qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross. Python stays native: each call of the
kernel is replaced by one of `aarch64.c`, so the emulated solutions also pass through the checker.
"""

import ctypes
import dataclasses
import io
import shutil
import struct
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from unittest.mock import patch

import llvmlite.binding as llvm
import numpy as np

import solver
from benchmarks.common import heading, row, workspace
from solver._compiler import loader, target
from solver._compiler.block import Block
from solver._compiler.program import Variant
from solver._engine.inputs.shapes import Shape, shape_of
from solver.options import COUNTERS

COMPILER, EMULATOR = "aarch64-linux-gnu-gcc", "qemu-aarch64"
CPU = target.Cpu("aarch64-unknown-linux-gnu", "apple-m1", "", vectors=True)
CONFIGS = {name: solver.Config(heuristic=name) for name in ("AC", "maxRPC", "H12or")} | {
    "best": solver.Config.preset("best")
}


def _random(variables: int, values: int, density: float, *tightnesses: float) -> list[tuple[str, dict[str, Any]]]:
    common = {"variables": variables, "values": values, "density": density}
    return [("model_b", common | {"tightness": tightness}) for tightness in tightnesses]


NETWORKS: dict[Shape, list[tuple[str, dict[str, Any]]]] = {
    Shape.DIFFERENT: [("mycielski", {"order": 4, "colors": 4}), ("queen", {"size": 6, "colors": 7})],
    Shape.LANES_16: _random(30, 10, 0.5, 0.27, 0.33) + _random(70, 4, 1.0, 0.06),  # the last has two words of slots
    Shape.LANES_32: _random(20, 24, 0.5, 0.47, 0.54),
    Shape.LANES_64: _random(14, 50, 0.6, 0.6, 0.68),
    Shape.WIDE: _random(12, 100, 0.6, 0.7, 0.78),
}


class Emulator:
    """Stands in for the loader."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.programs: dict[Variant, Path] = {}
        self.calls = 0

    @contextmanager
    def in_use(self) -> Iterator[None]:
        with patch.object(loader, "loaded", self._loaded):
            yield

    @contextmanager
    def _loaded(self, variant: Variant) -> Iterator[loader.Entry]:
        if variant not in self.programs:
            self.programs[variant] = _build(variant, self.folder / f"variant-{len(self.programs)}")
        yield lambda k: self._call(self.programs[variant], k)

    def _call(self, program: Path, k: Block) -> int:
        self.calls += 1
        arrays = {field.place: k.arrays[name] for name, field in k.fields.items() if name in k.arrays}
        dump = [struct.pack("<q", len(k.cells)), k.cells.tobytes()]
        for place, array in arrays.items():
            dump += [struct.pack("<qq", place, array.nbytes), array.tobytes()]
        answer = io.BytesIO(subprocess.check_output([EMULATOR, "-cpu", "max", program], input=b"".join(dump)))
        (result,) = struct.unpack("<q", answer.read(8))
        k.cells[:] = np.frombuffer(answer.read(k.cells.nbytes), np.int64)
        for place, array in arrays.items():
            k.cells[place] = array.ctypes.data
            if array.flags.writeable:
                ctypes.memmove(array.ctypes.data, answer.read(array.nbytes), array.nbytes)
            else:
                answer.read(array.nbytes)
        return int(result)


def _build(variant: Variant, program: Path) -> Path:
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    loader.bitcode(variant.program)  # for this machine, before the target changes
    code = program.with_suffix(".o")
    with patch.object(target, "cpu", lambda: CPU), patch.object(target, "vectors", target.vectors.__wrapped__):
        code.write_bytes(loader.machine_code(variant))
    subprocess.run([COMPILER, "-static", "-o", program, Path(__file__).with_suffix(".c"), code], check=True)
    return program


def _outcome(generator: str, parameters: dict[str, Any], config: solver.Config) -> solver.Outcome:
    """On a new network, so that each side finds its own triangles."""
    outcome = solver.solve(solver.generate(generator, **parameters), config)
    return dataclasses.replace(outcome, cpu_s=0, setup_s=0)


def main() -> None:
    if missing := [name for name in (COMPILER, EMULATOR) if not shutil.which(name)]:
        sys.exit(f"{' and '.join(missing)} not found: install qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross")
    heading(f"Counters for {CPU.name} under qemu, against native ones")
    row("shape, search", "status", *(name.split("_")[0] for name in COUNTERS), "outcome", width=10)
    same = []
    with workspace() as folder:
        emulator = Emulator(folder)
        for shape, networks in NETWORKS.items():
            for generator, parameters in networks:
                assert shape_of(solver.generate(generator, **parameters)) == shape
                for name, config in CONFIGS.items():
                    native, calls = _outcome(generator, parameters, config), emulator.calls
                    with emulator.in_use():
                        emulated = _outcome(generator, parameters, config)
                    assert emulator.calls > calls, "the emulator was not used"
                    same.append(emulated == native)
                    counters = [getattr(emulated, counter) for counter in COUNTERS]
                    verdict = "equal" if same[-1] else f"DIFFERS from {native}"
                    row(f"{shape.name}, {name}", emulated.status, *counters, verdict, width=10)
    print(f"\n{sum(same)} of {len(same)} outcomes are equal, from {len(emulator.programs)} variants.")
    sys.exit(not all(same))


if __name__ == "__main__":
    main()
