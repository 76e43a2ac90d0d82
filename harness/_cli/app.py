"""Every command, as Typer sees it."""

from typing import Annotated

import typer

from harness._cli import archive, campaigns, cluster, compare, doctor, init, instances, output, results

app = typer.Typer(
    help="Batch experiments with your heuristic or your solver. `harness init DIR` writes one to start from.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"harness {version('csp-harness')}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")] = False,
) -> None:
    """Declares the flags that need no command."""


for command in (
    init.init,
    *(campaigns.local, cluster.submit, campaigns.plan, cluster.status, cluster.cancel),
    *(results.summarize, results.report, compare.compare, archive.archive),
    *(output.output, output.replay),
    doctor.doctor,
    *(instances.solve, instances.info, instances.fetch),
):
    app.command()(command)
app.command(context_settings={"ignore_unknown_options": True})(instances.generate)
