"""`solve`, `info`, `generate` and `fetch`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from harness._cli import options

File = Annotated[Path, Argument(metavar="FILE", help="XCSP 2.1, XCSP3, DIMACS, RLFAP or Model RB; may be compressed.")]


def solve(
    file: File,
    heuristic: Annotated[
        str | None, Option(metavar="H", help="AC, maxRPC, H1 to H4, the like of H24and, or Hauto. [default: H12or]")
    ] = None,
    l1: Annotated[
        int | None, Option(metavar="N", help="H1: revisions to stay strong after a wipe-out. [default: 100]")
    ] = None,
    l2: Annotated[int | None, Option(metavar="N", help="H2: the same after a deletion. [default: 10]")] = None,
    l3: Annotated[int | None, Option(metavar="N", help="H3: the same after a strong deletion. [default: 100]")] = None,
    p: Annotated[
        float | None, Option(metavar="X", help="H4: the share that the weak pass must drop. [default: 0]")
    ] = None,
    restarts: Annotated[
        bool | None, Option("--restarts/--no-restarts", help="Restart the search, ever less often.")
    ] = None,
    seed: Annotated[
        int | None, Option(metavar="N", help="0 breaks ties by variable number, any other at random.")
    ] = None,
    preset: Annotated[
        str | None, Option(metavar="NAME", help="best: a measured combination, which other options change.")
    ] = None,
    strong: Annotated[str | None, Option(metavar="NAME", help="light-maxRPC, full-maxRPC, rRPC or NSAC.")] = None,
    ordering: Annotated[str | None, Option(metavar="NAME", help="dom/wdeg, dom/ddeg, deletions, ca.cd or CHS.")] = None,
    last_conflict: Annotated[
        int | None, Option(metavar="N", help="Choose the variables of the last N failures first.")
    ] = None,
    branching: Annotated[str | None, Option(metavar="NAME", help="d-way or 2-way.")] = None,
    restart_policy: Annotated[str | None, Option(metavar="NAME", help="geometric or luby.")] = None,
    nogoods: Annotated[bool | None, Option("--nogoods/--no-nogoods", help="Learn nogoods at restarts.")] = None,
    cliques: Annotated[
        bool | None, Option("--cliques/--no-cliques", help="Count values over cliques of not-equal.")
    ] = None,
    timeout: Annotated[float | None, Option(metavar="S", help="CPU seconds for the search.")] = None,
    colors: options.Colors = None,
    count: Annotated[bool, Option("--count", help="Count all solutions.")] = False,
    trace: Annotated[Path | None, Option(metavar="FILE", help="Write each constraint's activity, as Arrow.")] = None,
    json: options.Json = False,
) -> None:
    """Solve one instance, without Ray."""
    import solver
    from harness import _answers as answers
    from harness._console import warn
    from solver._options import OPTIONS

    settings = {"heuristic": heuristic, "l1": l1, "l2": l2, "l3": l3, "p": p, "restarts": restarts, "seed": seed}
    settings |= {"strong": strong, "ordering": ordering, "last_conflict": last_conflict, "branching": branching}
    settings |= {"restart_policy": restart_policy, "nogoods": nogoods, "cliques": cliques}
    given: dict[str, Any] = {name: value for name, value in settings.items() if value is not None}
    config = solver.Config.preset(preset, **given) if preset else solver.Config(**given)
    for name in (name for name in given if name in OPTIONS and OPTIONS[name].needs_restarts and not config.restarts):
        if getattr(config, name) != OPTIONS[name].choices[0]:
            warn(f"--{name.replace('_', '-')} does nothing without --restarts")
    interrupted = False
    try:
        outcome = solver.solve(
            solver.load(file, colors=colors), config, timeout=timeout, count=count, trace=bool(trace)
        )
    except solver.UnsupportedError as error:
        print(answers.refusal(error, json=json))
        raise
    except solver.Interrupted as stop:
        outcome, interrupted = stop.outcome, True
    print(answers.as_json(outcome) if json else answers.as_competition_lines(outcome))
    if trace and outcome.trace:
        from harness._traces import save

        save(trace, outcome.trace, file.name, config.heuristic)
    if interrupted:
        raise Exit(130)


def info(file: File, colors: options.Colors = None, json: options.Json = False) -> None:
    """Show an instance's sizes, density, tightness and triangles, and what was merged or decomposed."""
    from json import dumps

    import solver
    from harness._instance_tools import described
    from solver._describe import describe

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
    from harness import _instance_tools as tools
    from harness._store.files import write_whole
    from solver._writer import as_xcsp3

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
    from harness import _toml as toml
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
