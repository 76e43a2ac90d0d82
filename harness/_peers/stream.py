"""What a solver printed on one stream, with the time of each line, and how a long one is thinned."""

import re
from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

Piece = tuple[float, str]  # whole lines, and when they came
LONGEST_SOLUTION = 2**26
CUT = re.compile(r"\[\d+ bytes cut[],]")
_MOST_OF_A_KIND = 2**20
_COLOUR = re.compile(r"\x1b(?:\[[0-?]*[ -/]*[@-~]|\(B)")
# A line end before each, since the search for one is many times as fast as `^`.
_CONVENTIONAL = re.compile(r"\n(?:[svod][ \t]|_objective|-----|=====|%%%mzn).*")
_KINDS = {
    re.compile(r"\n[s=].*"): _MOST_OF_A_KIND,
    re.compile(r"\n[d%].*"): _MOST_OF_A_KIND,
    re.compile(r"\n[o_-].*"): _MOST_OF_A_KIND,
    re.compile(r"\nv.*"): LONGEST_SOLUTION,
}


def plain(text: str) -> str:
    """Without colours, and with one kind of line end."""
    text = _COLOUR.sub("", text) if "\x1b" in text else text
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def text_of(pieces: Iterable[Piece]) -> str:
    return "".join(text for _, text in pieces)


class Lines:
    """A stream as it is read: its plain `text`, and when each place in that was printed."""

    def __init__(self, pieces: Sequence[Piece], *, drops_unfinished: bool = False) -> None:
        texts = [plain(text) for _, text in pieces]
        self._times, self._ends = [seconds for seconds, _ in pieces], list(accumulate(map(len, texts)))
        self.text = "".join(texts)
        if drops_unfinished:
            self.text = self.text[: self.text.rfind("\n") + 1]

    def found(self, pattern: str) -> Iterator[tuple[float, re.Match[str]]]:
        for match in re.finditer(pattern, self.text, re.MULTILINE):
            yield self._times[bisect_right(self._ends, match.end() - 1)] if self._times else 0.0, match


class Thinned:
    """Keeps a stream's two ends, and in between the latest lines of each kind that conventions or patterns read."""

    def __init__(self, each_end: int, patterns: Iterable[str] = ()) -> None:
        self.cut = 0  # characters
        self.lacks_solutions = False
        self._each_end, self._room, self._tail_size, self._passed = each_end, each_end, 0, 0
        self._patterns = [re.compile(pattern, re.MULTILINE) for pattern in patterns]
        self._head: list[Piece] = []
        self._tail: deque[Piece] = deque()
        self._middle: dict[re.Pattern[str], deque[tuple[int, float, str]]] = defaultdict(deque)
        self._sizes: dict[re.Pattern[str], int] = defaultdict(int)

    def add(self, seconds: float, text: str) -> None:
        if self._room:
            fits = len(text) if len(text) <= self._room else text.rfind("\n", 0, self._room) + 1
            self._head.append((seconds, text[:fits]))
            self._room, text = self._room - fits if fits == len(text) else 0, text[fits:]
        if text:
            self._tail.append((seconds, text))
            self._tail_size += len(text)
        while (excess := self._tail_size - self._each_end) > 0:
            seconds, text = self._tail.popleft()
            leaving = text.find("\n", excess - 1) + 1 or len(text)
            if leaving < len(text):
                self._tail.appendleft((seconds, text[leaving:]))
            self._tail_size -= leaving
            self._sift(seconds, text[:leaving])

    def _sift(self, seconds: float, text: str) -> None:
        self.cut, self._passed, text = self.cut + len(text), self._passed + 1, plain(text)
        conventional = "".join(_CONVENTIONAL.findall("\n" + text))
        for kind, most in _KINDS.items():
            self._keep(kind, most, seconds, "".join(kind.findall(conventional))[1:])
        for pattern in self._patterns:
            spans = dict.fromkeys(_whole_lines(text, match) for match in pattern.finditer(text))
            lines = (text[start:end] for start, end in spans)
            own = (line for line in lines if "\n" in line or not _CONVENTIONAL.match("\n" + line))
            self._keep(pattern, LONGEST_SOLUTION, seconds, "\n".join(own))

    def _keep(self, kind: re.Pattern[str], most: int, seconds: float, lines: str) -> None:
        if lines:
            self._middle[kind].append((self._passed, seconds, lines + "\n"))
            self._sizes[kind] += len(lines) + 1
        while self._sizes[kind] > most and len(self._middle[kind]) > 1:
            self._sizes[kind] -= len(self._middle[kind].popleft()[2])
            self.lacks_solutions |= most == LONGEST_SOLUTION

    def pieces(self) -> list[Piece]:
        middle = [(seconds, text) for _, seconds, text in sorted(one for kept in self._middle.values() for one in kept)]
        note = [(self._head[-1][0], f"[{self.cut} bytes cut, but for the lines that are read]\n")] if self.cut else []
        return [*self._head, *note, *middle, *self._tail]


def _whole_lines(text: str, match: re.Match[str]) -> tuple[int, int]:
    end = text.find("\n", max(match.start(), match.end() - 1))
    return text.rfind("\n", 0, match.start()) + 1, end if end >= 0 else len(text)
