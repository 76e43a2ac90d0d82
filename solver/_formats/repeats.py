"""Most binary constraints repeat an earlier one on two other variables. Those are posted without being read again."""

import re
from collections.abc import Hashable

from solver._model.draft import Draft

_MOST_WORDS = 32
_NOT_PLAINLY_A_NAME = re.compile(r" [-+.0-9]|[(),]")
_INTEGER = re.compile(r"-?[0-9]+")


class Repeats:
    """For when all variables are declared.

    A constraint is a template and the words that fill it in. The template must name no variable of its own.
    """

    def __init__(self, draft: Draft) -> None:
        self._binaries = draft.binaries
        self._numbers = {} if _NOT_PLAINLY_A_NAME.search(" ".join(["", *draft.numbers])) else draft.numbers
        self._known: dict[Hashable, tuple[int, int, int]] = {}  # the rule, and the places of its variables
        self._pending: tuple[Hashable, list[str], int] | None = None

    def post(self, template: Hashable, words: list[str]) -> bool:
        """Whether it was a repeat. If not, the caller posts it, and then calls `learn`."""
        self._pending, numbers = None, self._numbers
        if len(words) > _MOST_WORDS:
            return False
        pattern = template, *[words.index(word) if word in numbers else word for word in words]
        if (known := self._known.get(pattern)) is None:
            self._pending = pattern, words, len(self._binaries)
            return False
        rule, x, y = known
        self._binaries.post_numbered(rule, numbers[words[x]], numbers[words[y]])
        return True

    def learn(self) -> None:
        """If the last constraint has become one binary constraint on all its variables."""
        if not self._pending or len(self._binaries) != self._pending[2] + 1:
            return
        pattern, words, _ = self._pending
        x, y, rule = self._binaries.last()
        places = {self._numbers[word]: place for place, word in enumerate(words) if word in self._numbers}
        if places.keys() == {x, y} and all(word in self._numbers or _INTEGER.fullmatch(word) for word in words):
            self._known[pattern] = rule, places[x], places[y]
