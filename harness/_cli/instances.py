"""`solve`, `info`, `generate` and `fetch`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from harness._cli import options
from harness._cli.search_flags import config_from, with_search_flags

File = Annotated[Path, Argument(metavar="FILE", help="XCSP 2.1, XCSP3, DIMACS, RLFAP or Model RB; may be compressed.")]


@with_search_flags
def solve(
    file: File,
    preset: Annotated[
        str | None, Option(metavar="NAME", help="best: a measured combination, which other options change.")
    ] = None,
    plugin: Annotated[
        list[Path] | None, Option(metavar="FILE", help="A file of your own heuristics and orderings; may repeat.")
    ] = None,
    settings: Annotated[
        list[str] | None, Option("--set", metavar="NAME=VALUE", help="A parameter of a plug-in; may repeat.")
    ] = None,
    timeout: Annotated[float | None, Option(metavar="S", help="CPU seconds for the search.")] = None,
    colors: options.Colors = None,
    count: Annotated[bool, Option("--count", help="Count all solutions.")] = False,
    trace: Annotated[Path | None, Option(metavar="FILE", help="Write each constraint's activity, as Arrow.")] = None,
    json: options.Json = False,
    **flags: Any,
) -> None:
    """Solve one instance, without Ray."""
    import solver
    from harness._cli import answers

    config = config_from(flags, preset, plugin or [], settings or [])
    interrupted = False
    try:
        outcome = solver.solve(
            solver.load(file, colors=colors), config, timeout=timeout, count=count, trace=bool(trace)
        )
    except solver.UnsupportedError as error:
        print(answers.refusal(error, json=json))
        raise
    except solver.PluginHungError as error:
        print(answers.hang(error, json=json))
        raise
    except solver.Interrupted as stop:
        outcome, interrupted = stop.outcome, True
    print(answers.as_json(outcome) if json else answers.as_competition_lines(outcome))
    if trace and outcome.trace:
        from harness._store.traces import save

        save(trace, outcome.trace, file.name, config.heuristic)
    if interrupted:
        raise Exit(130)


def info(file: File, colors: options.Colors = None, json: options.Json = False) -> None:
    """Show an instance's sizes, constraints, density, tightness and triangles, and what was merged or decomposed."""
    from json import dumps

    import solver
    from harness._cli.instance_tools import described
    from solver.instances import describe

    facts = describe(solver.load(file, colors=colors))
    print(dumps(facts) if json else described(facts))


def generate(
    words: Annotated[list[str] | None, Argument(metavar="[GENERATOR] [NAME=VALUE]...")] = None,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="Compressed as its name says. [default: standard output]")
    ] = None,
) -> None:
    """Write a generated instance as XCSP3. With no arguments, list the generators."""
    import solver
    from harness._cli import instance_tools as tools
    from harness._store.files import write_whole
    from solver.instances import as_xcsp3

    if not words:
        print(tools.generator_list())
        return
    text = as_xcsp3(solver.generate(words[0], **tools.parameters_from(words[1:])))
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
