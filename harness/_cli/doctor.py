"""`doctor`."""

from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from harness._cli import options


def doctor(
    out: Annotated[Path, Option(metavar="DIR", help="Where results will go.")] = Path("results"),
    instances: options.Instances = None,
    partition: Annotated[str | None, Option(metavar="P", help="As for submit.")] = None,
    account: Annotated[str | None, Option(metavar="A", help="As for submit.")] = None,
    qos: Annotated[str | None, Option(metavar="Q", help="As for submit.")] = None,
    profile: Annotated[Path | None, Option(metavar="FILE", help="As for submit.")] = None,
    job: Annotated[bool, Option("--job", help="Also prove it by a one-minute Slurm job, and wait for that.")] = False,
) -> None:
    """Check what a first job needs, and say how to mend it. Exits with 1 on a problem."""
    import shutil
    from itertools import chain

    from harness._doctor.finding import Finding
    from harness._doctor.folders import folders
    from harness._doctor.programs import programs
    from harness._doctor.site import proof, site
    from harness._slurm.profile import combined
    from harness._suite.sources import Sources

    settings = combined(profile, {"partition": partition, "account": account, "qos": qos})
    has_slurm, verdicts = bool(shutil.which("sbatch")), []
    no_slurm = Finding(
        "problem" if job else "note",
        "Slurm",
        "there is no sbatch here; `harness local` needs none",
        "for `harness submit`, use a login node, and load the site's Slurm module if it has one",
    )
    on_disk = folders(out, Sources(instances).target, for_slurm=has_slurm)
    for finding in chain(on_disk, programs(), site(settings) if has_slurm else [no_slurm]):
        print(finding, flush=True)
        verdicts.append(finding.verdict)
    if job and "problem" not in verdicts:
        print(finding := proof(settings, out))
        verdicts.append(finding.verdict)
    if "problem" in verdicts:
        raise Exit(1)
