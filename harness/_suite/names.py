"""Which files are named like instances, and what their instances are called."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from solver._api.models import COMPRESSION_SUFFIX

_COMPRESSED = f"({COMPRESSION_SUFFIX})?$"
NATIVE = re.compile(rf"\.(xml|xcsp[23]?|col|csp|dimacs){_COMPRESSED}", re.IGNORECASE)
# Formats that only other solvers read.
FOREIGN = re.compile(
    rf"\.([wgikx]?cnf|qdimacs|fzn|mzn|opb|wbo|pb|wcsp|cfn|uai|lp|mps|smt2?|aig|aag){_COMPRESSED}", re.IGNORECASE
)
_EXTENSIONS = re.compile(rf"(\.(xml|xcsp[23]?|col|csp|txt|dimacs))?{_COMPRESSED}", re.IGNORECASE)


def stems(files: Sequence[Path]) -> dict[Path, str]:
    """For each file the shortest of its spellings that no other shares."""
    named = {file: _EXTENSIONS.sub("", file.name, count=1) or file.name for file in files}
    counts = Counter(named.values())
    unclear = [file for file in files if counts[named[file]] > 1]
    bare = {file: FOREIGN.sub("", file.name) for file in files if FOREIGN.search(file.name)}
    counts.update(bare.values())
    named |= {file: stem for file, stem in bare.items() if stem and counts[stem] == 1}
    for depth in range(2, max((len(file.parts) for file in unclear), default=0) + 1):
        named |= {file: str(Path(*file.parts[-depth:])) for file in unclear}
        counts = Counter(named[file] for file in unclear)
        unclear = [file for file in unclear if counts[named[file]] > 1]
    return named
