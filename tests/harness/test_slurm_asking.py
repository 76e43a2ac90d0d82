"""A job on the real Slurm, submitted from a shell that is full of Slurm's variables."""

from harness._machine.cores import usable_cores
from tests.support.commands import EASY, harness, rows, suite

VARIABLES = {
    "SBATCH_ARRAY_INX": "1-3",
    "SBATCH_NO_REQUEUE": "1",
    "SBATCH_MEM_PER_CPU": "1",
    "SBATCH_EXPORT": "NONE",
    "SLURM_HINT": "nomultithread",
    "SLURM_LABELIO": "1",
    "SLURM_STDOUTMODE": "/dev/null",
    "SQUEUE_PARTITION": "urgent",
    "SINFO_PARTITION": "none",
}


def test_whole_nodes_are_used_though_sinfo_is_silent(slurm, login, tmp_path):
    suite(tmp_path, 'heuristics = "AC"\nseeds = "1..4"\n' + EASY)
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/sinfo").symlink_to("/bin/true")
    environment = slurm.environment | VARIABLES | {"PATH": f"{tmp_path}/bin:{slurm.environment['PATH']}"}
    arguments = "submit", "suite.toml", "--out=out", "--exclusive", "--wait"
    done = harness(*arguments, cwd=tmp_path, env=environment, prefix=slurm.prefix("login", tmp_path))
    assert len(rows(tmp_path / "out")) == 8
    assert f"with {min(2, usable_cores())} cores" in (tmp_path / "out/slurm/job.log").read_text()
    job = slurm.run("scontrol", "show", "job", done.stdout.split()[3])
    assert "Requeue=1" in job
    assert "ArrayJobId" not in job
