"""[[instances]] tables become instances: patterns and lists are expanded, and each gets a name and a hash."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import prod
from pathlib import Path

from harness._common.errors import HarnessError
from harness._suite.instance import Instance, digest, file_hash
from harness._suite.locate import Finder
from harness._suite.manifest import Entry, listed
from solver import InputError
from solver.instances import RANDOM, completed

MOST_INSTANCES = 200_000
_EXTENSIONS = re.compile(r"(\.(xml|xcsp[23]?|col|csp|txt|dimacs))?(\.(gz|bz2|xz|lzma))?$", re.IGNORECASE)
_KEY_DIGITS = 16


def instances_of(suite: Path, entries: Sequence[Entry], finder: Finder) -> list[Instance]:
    found: list[Instance] = []
    faults = []
    for number, entry in enumerate(entries, 1):
        try:
            made = list(_generated(entry, len(found)) if entry.generator else _from_files(entry, finder))
            found += made
        except ValueError as error:
            faults.append(f"{suite}: instances[{number}]: {error}")
    if faults:
        raise HarnessError("\n".join(faults))
    return _told_apart(suite, found)


def _generated(entry: Entry, so_far: int) -> Iterator[Instance]:
    generator = str(entry.generator)
    given = dict(entry.model_extra or {}) | ({"colors": entry.colors} if entry.colors else {})
    axes = {name: listed(value) for name, value in given.items()}
    if so_far + prod(map(len, axes.values())) > MOST_INSTANCES:
        raise ValueError(f"a suite holds at most {MOST_INSTANCES:,} instances")
    for values in product(*axes.values()):
        chosen = dict(zip(axes, values, strict=True))
        parameters = completed(generator, chosen)
        shown = [name for name in parameters if name in axes and (len(axes[name]) > 1 or not entry.name)]
        content = digest(generator, parameters)
        yield Instance(
            name="-".join([entry.name or generator, *(f"{'s' * (name == 'seed')}{chosen[name]}" for name in shown)]),
            class_=entry.class_ or generator,
            random=generator in RANDOM if entry.random is None else entry.random,
            expect=entry.expect,
            hash=content,
            key=content[:_KEY_DIGITS],
            generator=generator,
            parameters=parameters,
        )


def _from_files(entry: Entry, finder: Finder) -> Iterator[Instance]:
    files = finder.find(str(entry.path))
    stems = Counter(_stem(file) for file in files)
    palette: list[int | None] = [*entry.colors] if entry.colors else [None]
    for file, colors in product(files, palette):
        if colors is None and re.search(r"\.col(\.\w+)?$", file.name.lower()):
            raise InputError(f"colors: {file} is a graph, and needs a number of colours")
        stem = _stem(file) if stems[_stem(file)] == 1 else f"{file.parent.name}/{file.name}"
        words = [entry.name, stem if len(files) > 1 or not entry.name else None]
        words.append(str(colors) if colors and (len(palette) > 1 or not entry.name) else None)
        content = _hash_or_path(file, colors)
        yield Instance(
            name="-".join(filter(None, words)).encode(errors="replace").decode(),
            class_=entry.class_ or file.resolve().parent.name.encode(errors="replace").decode(),
            random=bool(entry.random),
            expect=entry.expect,
            hash=content,
            key=content[:_KEY_DIGITS],
            path=str(file),
            colors=colors,
        )


def _hash_or_path(file: Path, colors: int | None) -> str:
    try:
        return file_hash(file, colors)
    except InputError:  # its runs become rows that give the cause, and the other instances go on
        return digest("unreadable", str(file), colors)


def _stem(file: Path) -> str:
    return _EXTENSIONS.sub("", file.name, count=1) or file.name


def _told_apart(suite: Path, instances: list[Instance]) -> list[Instance]:
    """An instance listed twice is one. Copies under different names each get their own runs."""
    by_name: dict[str, Instance] = {}
    keys: set[str] = set()
    for instance in instances:
        if other := by_name.get(instance.name):
            if other.hash != instance.hash:
                sources = " and ".join(str(one.path or one.parameters) for one in (other, instance))
                raise HarnessError(f"{suite}: name: {sources} differ, but are both named {instance.name!r}")
            continue
        key = digest(instance.hash, instance.name)[:_KEY_DIGITS] if instance.key in keys else instance.key
        by_name[instance.name] = replace(instance, key=key)
        keys.add(key)
    return list(by_name.values())
