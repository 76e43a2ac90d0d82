"""`solve`, `info`, `generate` and `fetch`."""

import inspect
from collections.abc import Callable
from pathlib import Path
from types import GenericAlias
from typing import Annotated, Any

from typer import Argument, Option

from harness._cli import options
from harness._cli.solve_flags import FLAGS

File = Annotated[Path, Argument(metavar="FILE", help="XCSP 2.1, XCSP3, DIMACS, RLFAP or Model RB; may be compressed.")]


def _with_solve_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer each flag, in place of the command's `**keywords`."""
    first, _ = inspect.signature(command).parameters.values()
    parameters = [first]
    for name, flag in FLAGS.items():
        kind: Any = GenericAlias(list, flag.kind) if flag.repeats else flag.kind
        annotation = Annotated[kind | None, options.declared(name)]
        parameters.append(inspect.Parameter(name, first.kind, default=None, annotation=annotation))
    vars(command)["__signature__"] = inspect.Signature(parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


@_with_solve_flags
def solve(file: File, **flags: Any) -> None:
    """Solve one instance, without Ray."""
    from harness._cli.solve import solve

    solve(file, **{name: value for name, value in flags.items() if value is not None})


def info(
    file: File,
    colors: options.Colors = None,
    flatten: Annotated[
        bool, Option("--flatten", help="Show what the search would take, however long that takes.")
    ] = False,
    json: options.Json = False,
) -> None:
    """Show an instance's sizes, constraints, density, tightness and triangles, and what was merged or decomposed."""
    from json import dumps

    from harness._cli.instance_tools import described
    from solver._api.models import describe_model, read

    facts = describe_model(read(file, colors), at_any_cost=flatten)
    print(dumps(facts) if json else described(facts))


def generate(
    words: Annotated[list[str] | None, Argument(metavar="[GENERATOR] [NAME=VALUE]...")] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Compressed as its name says. [default: standard output]")
    ] = None,
) -> None:
    """Write a generated instance as XCSP3. With no arguments, list the generators."""
    from harness._cli import instance_tools as tools
    from harness._common.files import write_whole
    from solver._api.models import generated, written

    if not words:
        print(tools.generator_list())
        return
    text = written(generated(words[0], tools.parameters_from(words[1:]))).text
    if out and (out.is_file() or not out.exists()):
        write_whole(out, tools.compressed_for(out, text))
    elif out:
        out.write_text(text)
    else:
        print(text, end="")


def fetch(suite: options.Suite, instances: options.Instances = None, mirror: options.Mirror = None) -> None:
    """Download a suite's instances, into --instances or else a cache of your own."""
    from harness._common import toml
    from harness._suite.manifest import Manifest
    from harness._suite.plan import suite_file
    from harness._suite.sources import Sources, listed_downloads

    path, sources = suite_file(suite), Sources(instances, fetching=True, mirror=mirror)
    manifest = toml.read(path, Manifest)
    count = len(listed_downloads(path, manifest))
    if count:
        sources.supply(path, manifest)
    print(
        f"All {count} files are in place; downloads go to {sources.target}." if count else f"{suite} names no download."
    )
