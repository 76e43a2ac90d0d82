"""What the benchmarks share."""

import json
import statistics
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import solver
from harness._machine.cpu_model import cpu_model
from harness._suite.instance import Instance
from harness._suite.plan import make_plan, suite_file
from harness._suite.sources import Sources

HARNESS = str(Path(sys.executable).with_name("harness"))
warnings.filterwarnings("ignore", ".*self-loop")


def heading(title: str) -> None:
    print(f"\n## {title} ({cpu_model()})\n", flush=True)


def row(*cells: object, first: int = 22, width: int = 13) -> None:
    print(f"{cells[0]!s:<{first}}", *(f"{cell!s:>{width}}" for cell in cells[1:]), flush=True)


def spread(values: Sequence[float], digits: int = 2) -> str:
    return f"{statistics.median(values):.{digits}f} ({min(values):.{digits}f}-{max(values):.{digits}f})"


def suite_instances(name: str, folder: Path) -> list[Instance]:
    return make_plan(suite_file(Path(name)), Sources(folder)).instances


@contextmanager
def workspace() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="benchmark-") as folder:
        yield Path(folder)


def flat_file(network: solver.Network) -> str:
    """A network in the C baseline's input format."""
    if network._globals or network._auxiliary:
        raise SystemExit("the C baseline takes binary networks only")
    lines = [f"{len(network.names)} {network.constraint_count} {len(network._relations)}"]
    lines += [str(2**size - 1) for size in network._sizes().tolist()]
    for relation in network._relations:
        lines.append(
            " ".join(map(str, [len(relation.rows), *(int.from_bytes(r.tobytes(), "little") for r in relation.rows)]))
        )
    lines += [f"{x} {y} {r}" for (x, y), r in zip(network._pairs.tolist(), network._relation_of.tolist(), strict=True)]
    return "\n".join(lines)


def run_baseline(program: Path, flat: Path, heuristic: str) -> dict[str, Any]:
    answer: dict[str, Any] = json.loads(subprocess.check_output([program, flat, heuristic]))
    return answer
