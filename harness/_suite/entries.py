"""[[instances]] tables become instances: patterns and lists are expanded, and each gets a name and a hash."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from math import prod
from pathlib import Path

from harness._common.errors import HarnessError, did_you_mean
from harness._suite import names
from harness._suite.instance import KEY_DIGITS, Instance, digest, file_hash
from harness._suite.locate import Finder
from harness._suite.manifest import Entry, Manifest
from harness._suite.size import Size
from harness._suite.values import listed
from solver import InputError
from solver.instances import RANDOM, completed

MOST_INSTANCES = 200_000


def instances_of(
    suite: Path, manifest: Manifest, finder: Finder, is_read: Callable[[Instance], bool], size: Size
) -> list[Instance]:
    """`is_read` says whether some run on an instance needs our reader."""
    found: list[Instance] = []
    faults = []
    for number, entry in enumerate(manifest.instances, 1):
        direction = entry.direction or manifest.direction
        try:
            own = (
                _generated(entry, len(found), size) if entry.generator else _from_files(entry, finder, direction, size)
            )
            made = list(map(size.add, own))
            for graph in (one for one in made if _lacks_colors(one) and is_read(one)):
                raise InputError(f"colors: {graph.path} is a graph, and needs a number of colours")
            found += _with_best_known(made, entry.best_known)
        except ValueError as error:
            faults.append(f"{suite}: instances[{number}]: {error}")
    if faults:
        raise HarnessError("\n".join(faults))
    return _told_apart(suite, _with_formats(found))


def _generated(entry: Entry, so_far: int, size: Size) -> Iterator[Instance]:
    generator = str(entry.generator)
    given = dict(entry.model_extra or {}) | ({"colors": entry.colors} if entry.colors else {})
    axes = {name: listed(value) for name, value in given.items()}
    if so_far + prod(map(len, axes.values())) > MOST_INSTANCES:
        raise ValueError(f"a suite holds at most {MOST_INSTANCES:,} instances")
    size.foresee(prod(len(set(map(repr, axis))) for axis in axes.values()), entry.class_ or generator)
    for values in product(*axes.values()):
        chosen = dict(zip(axes, values, strict=True))
        parameters = completed(generator, chosen)
        for name in sorted(entry.tags.keys() & parameters.keys()):
            raise ValueError(f"tags: {name!r} is a parameter of {generator}, and so a column already")
        shown = [name for name in parameters if name in axes and (len(axes[name]) > 1 or not entry.name)]
        content = digest(generator, parameters)
        yield Instance(
            name="-".join([entry.name or generator, *(f"{'s' * (name == 'seed')}{chosen[name]}" for name in shown)]),
            class_=entry.class_ or generator,
            random=generator in RANDOM if entry.random is None else entry.random,
            expect=entry.expect,
            hash=content,
            key=content[:KEY_DIGITS],
            generator=generator,
            parameters=parameters,
            tags=entry.tags,
        )


def _from_files(entry: Entry, finder: Finder, direction: str | None, size: Size) -> Iterator[Instance]:
    files = finder.find(str(entry.path))
    further = {name: finder.further(name, path) for name, path in entry.files.items()}
    stems = names.stems(files)
    palette: list[int | None] = [*entry.colors] if entry.colors else [None]
    size.foresee(len(files) * len(palette), entry.class_ or "")
    for file, colors in product(files, palette):
        words = [entry.name, stems[file] if len(files) > 1 or not entry.name else None]
        words.append(str(colors) if colors and (len(palette) > 1 or not entry.name) else None)
        content = _hash_or_path(file, colors, further)
        yield Instance(
            name="-".join(filter(None, words)).encode(errors="replace").decode(),
            class_=entry.class_ or file.resolve().parent.name.encode(errors="replace").decode(),
            random=bool(entry.random),
            expect=entry.expect,
            hash=content,
            key=content[:KEY_DIGITS],
            path=str(file),
            colors=colors,
            direction=direction,
            files=further,
            tags=entry.tags,
        )


def _with_best_known(instances: list[Instance], given: float | dict[str, float] | None) -> list[Instance]:
    if given is None:
        return instances
    known = {one.name for one in instances}
    if not isinstance(given, dict) and len(known) > 1:
        raise ValueError(f"best_known: this table has {len(known):,} instances, so give a table of values by name")
    values = given if isinstance(given, dict) else dict.fromkeys(known, given)
    for name in sorted(values.keys() - known):
        raise ValueError(f"best_known: none of this table's instances is named {name!r}{did_you_mean(name, known)}")
    return [replace(one, best_known=float(values[one.name])) if one.name in values else one for one in instances]


def _hash_or_path(file: Path, colors: int | None, further: dict[str, str]) -> str:
    try:
        return file_hash(file, colors, further)
    except InputError:  # its runs become rows that give the cause, and the other instances go on
        return digest("unreadable", str(file), colors)


def _lacks_colors(instance: Instance) -> bool:
    return instance.colors is None and bool(re.search(r"\.col(\.\w+)?$", (instance.path or "").lower()))


def _with_formats(instances: list[Instance]) -> list[Instance]:
    """Where `a.xml` and `a.cnf` would share a name, the second keeps its extension."""
    hashes = defaultdict(set)
    for instance in instances:
        hashes[instance.name].add(instance.hash)
    return [
        replace(one, name=f"{one.name}.{found[1]}")
        if len(hashes[one.name]) > 1 and (found := names.FOREIGN.search(one.path or ""))
        else one
        for one in instances
    ]


def _told_apart(suite: Path, instances: list[Instance]) -> list[Instance]:
    """An instance listed twice is one, with the tags of both. Copies under different names each get their own runs."""
    by_name: dict[str, Instance] = {}
    keys: set[str] = set()
    for instance in instances:
        if other := by_name.get(instance.name):
            if other.hash != instance.hash:
                sources = " and ".join(str(one.path or one.parameters) for one in (other, instance))
                raise HarnessError(f"{suite}: name: {sources} differ, but are both named {instance.name!r}")
            if other.direction != instance.direction:
                raise HarnessError(f"{suite}: direction: {instance.name} is listed twice, with different directions")
            best_known = instance.best_known if other.best_known is None else other.best_known
            by_name[instance.name] = replace(other, tags=instance.tags | other.tags, best_known=best_known)
            continue
        key = instance.key
        if key in keys:
            key = digest(instance.hash, instance.name)[:KEY_DIGITS]
        by_name[instance.name] = replace(instance, key=key)
        keys.add(key)
    return list(by_name.values())
