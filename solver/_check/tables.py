"""How the checker finds a row in a table."""

from collections.abc import Sequence

import numpy as np

from solver._model.rules import STAR, Values

_SCANS_BEFORE_INDEXING = 16  # an index costs about as much as these


class Listing:
    """The tuples of a table. It is scanned at first, and indexed if the questions go on."""

    def __init__(self, tuples: Values) -> None:
        self.tuples = tuples
        self._indexed: set[bytes] = set()
        self._scanned = tuples
        self._questions = 0

    def __contains__(self, row: Sequence[int]) -> bool:
        self._questions += 1
        if self._questions == _SCANS_BEFORE_INDEXING and self.tuples.size:
            self._index()
        if self._indexed and max(map(abs, row)) < -STAR and np.array(row, np.int64).tobytes() in self._indexed:
            return True
        matching = self._scanned
        for place, value in enumerate(row):
            if not len(matching):
                break
            column = matching[:, place]
            matching = matching[(column == value) | (column == STAR)]
        return len(matching) > 0

    def _index(self) -> None:
        starred = (self.tuples == STAR).any(axis=1)
        plain = np.ascontiguousarray(self.tuples[~starred], np.int64)
        self._indexed = set(plain.view(f"V{8 * plain.shape[1]}").ravel().tolist())
        self._scanned = self.tuples[starred]
