"""An instance of a plan: where it comes from, and what its rows are labelled with."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path
from typing import Any

import solver
from analysis.schema import LABELS, packed
from solver._api.models import generated, read
from solver._model.model import Model
from solver.instances import content_hash

KEY_DIGITS = 16


@dataclass(frozen=True, kw_only=True)
class Instance:
    name: str
    class_: str
    random: bool
    expect: str | None
    hash: str  # of its content
    key: str  # how its run ids begin
    path: str | None = None
    colors: int | None = None
    generator: str | None = None
    parameters: dict[str, float] = field(default_factory=dict)
    direction: str | None = None  # the suite's, which overrides the file's
    best_known: float | None = None
    files: dict[str, str] = field(default_factory=dict)  # further inputs, by their placeholders
    tags: dict[str, bool | int | float | str] = field(default_factory=dict)  # the suite's

    @cached_property
    def labels(self) -> dict[str, Any]:
        """As its rows have them. Its tags include its generator's parameters or its colours."""
        tags = packed(self.parameters | ({"colors": self.colors} if self.colors else {}) | self.tags)
        stated = (self.name, self.class_, self.random, self.expect, tags, self.best_known)
        return {"instance_hash": self.hash, **dict(zip(LABELS, stated, strict=True))}

    def is_named(self, pattern: str) -> bool:
        """By its name or its class, as a grid would."""
        return any(word == pattern or fnmatchcase(word, pattern) for word in (self.name, self.class_))

    def network(self) -> solver.Network:
        if self.generator:
            return solver.generate(self.generator, **self.parameters)
        assert self.path is not None
        network = solver.load(self.path, colors=self.colors)
        self.require_unchanged()
        return network

    def model(self) -> Model:
        if self.generator:
            return generated(self.generator, self.parameters)
        assert self.path is not None
        model = read(Path(self.path), self.colors)
        self.require_unchanged()
        return model

    def require_unchanged(self) -> None:
        if self.path and file_hash(Path(self.path), self.colors, self.files) != self.hash:
            raise solver.InputError(
                f"{' or '.join([self.path, *self.files.values()])}: the file has changed since the campaign was planned"
            )


def digest(*content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def file_hash(path: Path, colors: int | None, files: Mapping[str, str] | None = None) -> str:
    own = content_hash(path) if colors is None else digest(content_hash(path), colors)
    return digest(own, {name: content_hash(Path(file)) for name, file in files.items()}) if files else own
