"""Ray's failure inside a job on a real Slurm."""

from pathlib import Path

from harness._cluster import failure
from tests.harness.test_ray_start import kept_logs
from tests.harness.test_slurm import BOTH, ended, log, slow, submit
from tests.support.commands import rows, stored, suite


def test_each_node_that_fails_leaves_its_logs_and_status_gives_the_cause(slurm, login, tmp_path):
    suite(tmp_path, slow(400))
    job, out = submit(login, *BOTH), tmp_path / "results/suite"
    slurm.wait_for(lambda: stored(out, "host") == {"n1", "n2"} or "rror:" in log(out))
    token = (slurm.temporary_files()[0] / "token").read_text()
    assert [folder.stat().st_mode & 0o777 for folder in slurm.temporary_files()] == [0o700] * 2

    def kill_raylet(host):
        next(process for process in slurm.hosts[host].children(recursive=True) if process.name() == "raylet").kill()

    kill_raylet("n2")
    slurm.wait_for(lambda: "node n2 was lost" in log(out))
    assert (Path(kept_logs(log(out))[1]) / "raylet.out").is_file()
    kill_raylet("n1")
    assert ended(slurm, job) == "FAILED"
    assert "Ray failed on n1: its raylet process was killed by signal 9" in login("status").stdout
    assert "Traceback" not in log(out) and "state-dump" not in log(out)
    assert len(list((out / failure.LOGS).iterdir())) == 2
    assert not any(token in file.read_text() for file in (out / failure.LOGS).glob("*/*"))
    assert set(rows(out)["status"]) == {"TIMEOUT"}
