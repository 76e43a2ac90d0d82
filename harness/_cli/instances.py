"""Commands on one instance."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from harness._cli import options

File = Annotated[Path, Argument(metavar="FILE", help="XCSP 2.1, XCSP3, DIMACS, RLFAP or Model RB; may be compressed.")]


def solve(
    file: File,
    heuristic: Annotated[str, Option(metavar="H", help="AC, maxRPC, H1 to H4, or the like of H24and.")] = "H12or",
    l1: Annotated[int, Option(metavar="N", help="H1: revisions to stay strong after a wipe-out.")] = 100,
    l2: Annotated[int, Option(metavar="N", help="H2: the same after a deletion.")] = 10,
    l3: Annotated[int, Option(metavar="N", help="H3: the same after a deletion by the strong pass.")] = 100,
    p: Annotated[float, Option(metavar="X", help="H4: the share of a domain that the weak pass must drop.")] = 0.0,
    restarts: Annotated[
        bool, Option("--restarts", help="Restart after 10 backtracks, then 1.5 times as many.")
    ] = False,
    seed: Annotated[int, Option(metavar="N", help="0 breaks ties by variable number, any other at random.")] = 0,
    timeout: Annotated[float | None, Option(metavar="S", help="CPU seconds for the search.")] = None,
    colors: options.Colors = None,
    count: Annotated[bool, Option("--count", help="Count all solutions.")] = False,
    json: options.Json = False,
) -> None:
    """Solve one instance, without Ray."""
    import solver
    from harness import _answers as answers

    config = solver.Config(heuristic=heuristic, l1=l1, l2=l2, l3=l3, p=p, restarts=restarts, seed=seed)
    spelled = answers.as_json if json else answers.as_competition_lines
    try:
        print(spelled(solver.solve(solver.load(file, colors=colors), config, timeout=timeout, count=count)))
    except solver.UnsupportedError as error:
        print(answers.refusal(error, json=json))
        raise
    except solver.Interrupted as interrupted:
        print(spelled(interrupted.outcome))
        raise Exit(130) from None
