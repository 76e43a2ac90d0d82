"""The other solvers that a grid names, checked before anything runs."""

import re
from collections.abc import Iterator, Sequence

from harness._peers.command import OF_CHECKERS, placeholders_in
from harness._peers.peer import Peer
from harness._suite import identities, placeholders
from harness._suite.description import Description
from harness._suite.descriptions import described, own_part
from harness._suite.grid import has_restarts
from harness._suite.installed import located, package_version, placed
from harness._suite.instance import Instance
from harness._suite.manifest import Grid, Manifest, PlannedGrid
from harness._suite.program_files import Files
from solver import InputError
from solver.options import OPTIONS

_CHECKERS = ("checker", "unsat_checker")


def resolved(grid: Grid, manifest: Manifest, files: Files) -> list[Peer]:
    return [peer for name in grid.solvers or () for peer in _variants(name, grid, manifest, files)]


def require_own_names(grids: Sequence[PlannedGrid]) -> None:
    heuristics = {name for grid in grids for name in grid.heuristics or ()}
    for name in (peer.name for grid in grids for peer in grid.peers if peer.name in heuristics):
        raise ValueError(f"solvers: {name!r} is also a plug-in's heuristic; rename one")


def require_inputs(grid: PlannedGrid, instances: Sequence[Instance]) -> None:
    needed = {(peer.name, name) for peer in grid.peers for name, is_optional in peer.inputs.items() if not is_optional}
    for solver, name in sorted(needed):
        for instance in (instance for instance in instances if name not in instance.files):
            raise ValueError(f"{solver} needs {{{name}}}, but the instance {instance.name} has no files.{name}")


def _variants(name: str, grid: Grid, manifest: Manifest, files: Files) -> Iterator[Peer]:
    if not re.fullmatch(r"\w[\w.+-]{0,40}", name) or _is_heuristic(name):
        table = "commands" if name in manifest.commands else "solver"
        raise ValueError(f"{table}: {name!r} should be a short name of letters, digits and ._+-, and not a heuristic's")
    key = f"{'commands' if name in manifest.commands else 'solver'}.{name}"
    description = described(name, manifest)
    axes = description.parameters | (grid.parameters or {}).get(name, {})
    description = description.model_copy(
        update={"parameters": axes, "checker": description.checker or manifest.checker}
    )
    if description.program:
        description.program = located(key, description.program, files.folder, is_run=False)
    template, package = description.words(), description.package and package_version(name, description.package)
    if "cores" not in axes:
        template = [word.replace("{cores}", str(description.cores)) for word in template]
    inputs = [*description.optional_files, *(name for entry in manifest.instances for name in entry.files)]
    variants = list(placeholders.variants(name, key, template, axes, [*inputs, *description.by_format]))
    shared = _shared(name, description, manifest, inputs, files)
    version = identities.of_command(description, template, package, files)
    released = identities.released(description, template, package, files)
    fixed = {file.path for file in files.named_by("command", template)}
    for values, words in variants:
        command = placed(key, words, files.folder)
        named = files.named_by(key, command, description)
        yield shared.model_copy(
            update={
                "command": command,
                "identity": version + identities.of_values(values, named, fixed),
                "parameters": {f"{name}.{k}": placeholders.label(value) for k, value in values.items()} or None,
                "files": named,
                "program": identities.of_program(named),
                "released": released,
            }
        )


def _shared(name: str, description: Description, manifest: Manifest, inputs: list[str], files: Files) -> Peer:
    """What all its variants have."""
    checkers, own = {}, own_part(name, manifest)
    for role in (role for role in _CHECKERS if getattr(description, role)):
        is_the_suites = role == "checker" and description.checker is manifest.checker
        key = "checker" if is_the_suites else f"solver.{name}.{role}"
        key = f"checkers.{name}" if role == "checker" and name in manifest.checkers else key
        placeholders.require_known(key, getattr(description, role), [*OF_CHECKERS, *inputs])
        checkers[role] = placed(key, getattr(description, role), files.folder)
    words = [*description.words(), *(word for command in checkers.values() for word in command)]
    used = {one for word in words for one in placeholders_in(word)} - description.parameters.keys()
    hashes = {role: identities.of_checker(f"solver.{name}.{role}", words, files) for role, words in checkers.items()}
    own_patterns = [*(f"answers.{one}" for one in own.answers), *(f"statistics.{one}" for one in own.statistics)]
    copied = {"cores", "by_format", "published_xcsp3", "uses_our_reader", "answers", "objective", "solution", "keep"}
    return Peer.model_validate(
        description.model_dump(include=copied)
        | checkers
        | {
            "name": name,
            "command": [],
            "identity": "",
            "restarts": any(has_restarts(grid) for grid in manifest.all_grids() if name in (grid.solvers or ())),
            "inputs": {one: one in description.optional_files for one in inputs if one in used},
            "patterns": description.statistics,
            "judged_by": identities.of_rules(description, hashes),
            "checker_hashes": hashes,
            "own_patterns": own_patterns + [key for key in ("objective", "solution") if getattr(own, key)],
        }
    )


def _is_heuristic(name: str) -> bool:
    try:
        return bool(OPTIONS["heuristic"].parse(name))
    except InputError:
        return False
