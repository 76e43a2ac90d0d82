"""Writes the suite that last ran anew, with every file that it needs in the archive's folder."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import tomli_w

from harness._archive.instances import Instances
from harness._archive.privacy import Privacy
from harness._archive.programs import Programs
from harness._common import toml
from harness._common.errors import HarnessError
from harness._common.files import write_whole
from harness._peers.peer import Named
from harness._suite.downloads import Download
from harness._suite.frozen import Frozen
from harness._suite.manifest import Manifest
from harness._suite.plan import Plan
from harness._suite.program_files import Files
from harness._suite.sources import listed_downloads
from solver.options import PluginFile

Table = dict[str, Any]
_COMMANDS = ("command", "program", "checker", "unsat_checker")
_ARGUMENTS = ("arguments", "parameters", "by_format")


class Staged(NamedTuple):
    programs: Programs
    instances: Instances


def write_suite(
    plan: Plan, results: Path, stage: Path, fetched: Path, privacy: Privacy, report: Table, included: Sequence[Path]
) -> Staged:
    suite = Path(plan.suite)
    if plan.source is None and not suite.is_file():
        raise HarnessError(
            f"{results} is from an earlier release, which kept no copy of its suite, and {suite} is gone"
        )
    table = toml.parsed(suite, plan.source or toml.text_of(suite))
    manifest = toml.validated(suite, table, Manifest)

    programs, words = Programs(suite, results, stage), []
    _respell(table, lambda word, _: words.append(word) or word)  # type: ignore[func-returns-value]
    programs.take([*(file for peer in plan.peers for file in peer.files), *_of_checkers(plan)], words, included)
    _respell(table, programs.respelled)

    instances = Instances(stage, fetched, _downloads(suite, manifest), privacy)
    table["instances"] = [entry for entry in table["instances"] if "generator" in entry]
    table["instances"] += [instances.entry(instance) for instance in plan.instances if instance.path]
    table["downloads"] = [pin.model_dump(exclude_none=True) for pin in instances.pinned.values()]
    table["plugins"] = _plugins(
        plan.plugins or [Frozen.of(PluginFile(suite.parent / n)) for n in manifest.plugins], stage
    )
    table |= {"downloads_file": None, "report": _mapped(report, lambda text, _: privacy.nameless(text), keys=True)}
    for holder, keys in (*((e, ("name", "class", "tags")) for e in table["instances"]), *_grids(table)):
        holder.update({key: _mapped(holder[key], partial(_label, privacy, key)) for key in keys if key in holder})
    is_idle = ("downloads", "downloads_file", "plugins", "report")
    write_whole(stage / "suite.toml", tomli_w.dumps({k: v for k, v in table.items() if v or k not in is_idle}).encode())
    return Staged(programs, instances)


def _label(privacy: Privacy, key: str, text: str, _: bool) -> str:
    """As the rows get it."""
    return privacy.scrubbed(text) if key == "tags" else privacy.nameless(text)


def _grids(table: Table) -> Iterator[tuple[Table, tuple[str, ...]]]:
    return ((grid, ("instances",)) for grid in table.get("grids", ()))


def _mapped(value: Any, change: Callable[[str, bool], str], *, first: bool = False, keys: bool = False) -> Any:
    """`change` gets each text, and whether it is the `first` word of a command."""
    if isinstance(value, dict):
        return {change(k, False) if keys else k: _mapped(v, change, first=first, keys=keys) for k, v in value.items()}
    if isinstance(value, list):
        return [_mapped(one, change, first=first and not place, keys=keys) for place, one in enumerate(value)]
    return change(value, first) if isinstance(value, str) else value


def _respell(table: Table, change: Callable[[str, bool], str]) -> None:
    """Wherever a suite may name a program or its files."""
    places = [(table, key, key != "parameters") for key in ("commands", "checkers", "checker", "parameters")]
    places += [(grid, "parameters", False) for grid in table.get("grids", ())]
    places += [
        (one, key, key in _COMMANDS) for one in table.get("solver", {}).values() for key in _COMMANDS + _ARGUMENTS
    ]
    for holder, key, is_command in places:
        if key in holder:
            holder[key] = _mapped(holder[key], change, first=is_command)


def _of_checkers(plan: Plan) -> Iterator[Named]:
    """The results keep no copy of these, so they are taken as they are now."""
    files = Files(Path(plan.suite).parent)
    for command in {tuple(words) for peer in plan.peers for words in (peer.checker, peer.unsat_checker) if words}:
        try:
            yield from files.named_by("checker", command)
        except ValueError as error:
            raise HarnessError(f"{plan.suite}: {error}") from None


def _downloads(suite: Path, manifest: Manifest) -> list[Download]:
    try:
        return listed_downloads(suite, manifest)
    except (HarnessError, ValueError, OSError):  # their list is gone, so the files themselves go in
        return []


def _plugins(plugins: Sequence[Frozen], stage: Path) -> list[str]:
    """Several get a folder each, since their files may share names."""
    names = []
    for number, plugin in enumerate(plugins, 1):
        folder = Path("plugins", str(number) if len(plugins) > 1 else "")
        for name, text in plugin.sources:
            write_whole(stage / folder / name, text.encode())
        names.append(str(folder / Path(plugin.path).name))
    return names
