"""The `harness` command. Commands import what they need when they run, so that starting up stays quick."""

import os

import typer

from harness._cli import campaigns, cluster, compare, doctor, init, instances, output, results
from harness._common.console import report_errors

app = typer.Typer(
    help="Batch experiments with your heuristic or your solver. `harness init DIR` writes one to start from.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    init.init,
    *(campaigns.local, cluster.submit, campaigns.plan, cluster.status, cluster.cancel),
    *(results.summarize, results.report, compare.compare),
    output.output,
    doctor.doctor,
    *(instances.solve, instances.info, instances.fetch),
):
    app.command()(command)
app.command(context_settings={"ignore_unknown_options": True})(instances.generate)


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with report_errors():
        app(prog_name="harness")
