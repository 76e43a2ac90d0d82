"""Finds the files that a suite's path or pattern names."""

import glob
from collections.abc import Sequence
from pathlib import Path

from solver._readers import parts


def find(pattern: str, roots: Sequence[Path]) -> list[Path]:
    """The instances under the first root that has any. The three files of an RLFAP instance count once."""
    for root in roots:
        exact = root / Path(pattern).expanduser()
        if exact.is_file():
            matches = [exact]
        else:
            # Path.glob takes no absolute pattern, and would read the root's own name as one.
            names = glob.glob(str(Path(pattern).expanduser()), root_dir=root, recursive=True)  # noqa: PTH207
            matches = [root / name for name in sorted(names) if (root / name).is_file()]
        if matches:
            return list(dict.fromkeys(parts(match)[0].absolute() for match in matches))
    return []


def nearby(pattern: str, roots: Sequence[Path]) -> list[str]:
    """Paths that a misspelt one might have meant."""
    folder = Path(pattern).parent
    return [str(folder / file.name) for root in roots if (root / folder).is_dir() for file in (root / folder).iterdir()]
