"""Model RB listings: a line ``x y: (a b) (a b) ...`` for each constraint, with the pairs that it forbids.

The format has no header, so the numbers of variables and values are taken from the largest that occur.
"""

import re

import numpy as np

from solver._errors import InputError
from solver._formats.source import Source
from solver._model.draft import Draft
from solver._model.rules import Table

_NUMBER = "[0-9]{1,9}"
_START = re.compile(rf"({_NUMBER})\s+({_NUMBER})\s*:")
_PAIR = re.compile(rf"\(\s*{_NUMBER}\s+{_NUMBER}\s*\)")


def recognises(source: Source) -> bool:
    return bool(_START.match(source.first_line()))


def read(source: Source) -> Draft:
    constraints = []
    for _, line in source.lines():
        start = _START.match(line)
        if not start or _PAIR.sub("", line[start.end() :]).strip():
            raise InputError("expected 'x y: (a b) (a b) ...'")
        pairs = np.array(re.findall(_NUMBER, line[start.end() :]), np.int64).reshape(-1, 2)
        constraints.append((Table(pairs, supports=False), int(start[1]), int(start[2])))
    draft = Draft()
    draft.variables(
        count=1 + max(max(x, y) for _, x, y in constraints),
        size=1 + max(int(table.pairs.max(initial=0)) for table, _, _ in constraints),
    )
    for constraint in constraints:
        draft.post(*constraint)
    return draft
