"""What `harness submit` does before it needs Slurm."""

import math
import subprocess

import pytest

from harness._common.errors import HarnessError
from harness._slurm import times
from harness._slurm.allocation import allocate
from harness._slurm.commands import Partition
from harness._slurm.profile import combined
from harness._suite.plan import make_plan
from tests.support.commands import EASY, ROOT, in_process, suite

NO_SLURM = {"PATH": "/nonexistent"}


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("90", 5400),
        ("1:30", 120),
        ("2:00:00", 7200),
        ("1-2", 93600),
        ("1-2:30", 95400),
        ("1-0:0:1", 86460),
        ("0", math.inf),
        ("UNLIMITED", math.inf),
    ],
)
def test_slurm_times(text, seconds):
    assert times.seconds(text) == times.seconds(times.spelled(seconds)) == seconds


def test_picks_fit_the_partition(tmp_path):
    runs = make_plan(suite(tmp_path, 'heuristics = "AC"\nseeds = "1..500"\ntimeout = 7200\n' + EASY), None).runs
    picked = allocate(combined(None, {}), Partition("short", 24, 16000, "4:00:00"), runs)
    assert (picked.nodes, picked.cpus, picked.time, picked.memory_mb, picked.partition) == (
        1,
        24,
        14400,
        14400,
        None,
    )
    with pytest.raises(HarnessError, match=r"01:00:00 \(3600 s\) cannot hold one run of 7200 s"):
        allocate(combined(None, {"time": "60"}), None, runs)


@pytest.mark.parametrize("profile", sorted((ROOT / "slurm").glob("*.toml")), ids=lambda path: path.stem)
def test_a_dry_run_prints_a_valid_script_and_writes_nothing(tmp_path, profile):
    script = in_process(
        "submit", "quick", "--profile", profile, "--nodes=3", "--qos=a b", "--dry-run", cwd=tmp_path, env=NO_SLURM
    ).stdout
    assert "#SBATCH --nodes=3\n" in script
    assert '#SBATCH --qos="a b"\n' in script
    assert subprocess.run(["bash", "-n"], input=script, text=True).returncode == 0
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "harness local"),
        (["--dry-run", "--time=soon"], "--time: should be minutes"),
        (["--dry-run", "--mem=much"], "--mem: should be"),
        (["--dry-run", "--account=a\nrm -rf x"], r"--account: 'a\nrm -rf x' contains '\n'"),
        (["--dry-run", "--out=a\nb"], "--out: "),
        (["--dry-run", "--profile=typo.toml"], "typo.toml: unknown key 'partiton'; did you mean 'partition'"),
        (["--dry-run", "--profile=clash.toml"], "clash.toml: sbatch: '--time 5' is the harness's to set"),
    ],
)
def test_refusals(tmp_path, arguments, cause):
    (tmp_path / "typo.toml").write_text('partiton = "x"')
    (tmp_path / "clash.toml").write_text('sbatch = ["--time 5"]')
    assert cause in in_process("submit", "quick", *arguments, cwd=tmp_path, env=NO_SLURM, expect=2).stderr
