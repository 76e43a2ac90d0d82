"""What `harness submit` asks of sites unlike the test cluster, played by stand-ins for Slurm's commands."""

import pytest

from harness._slurm.profile import combined
from tests.support.commands import EASY, in_process, suite

NO_DEFAULT = "gpu|64|2|90000|30:00\nshort|32|2|64000|1:00:00\nlong|48|2|64000|3-00:00:00\n"
DEFAULT = NO_DEFAULT.replace("short", "short*")
MANY = 'heuristics = "AC"\nseeds = "1..500"\n'


class Site:
    """Each command notes its arguments and environment, and prints what it was told to."""

    def __init__(self, folder):
        self.folder = folder
        (folder / "bin").mkdir()
        for command in ("sbatch", "sinfo", "scontrol", "squeue", "scancel", "sacctmgr"):
            self.answer(command, "7\n" if command == "sbatch" else "")
        suite(folder, MANY + "timeout = 10\n" + EASY)

    def answer(self, command, text, then=""):
        file = self.folder / "bin" / command
        file.with_suffix(".out").write_text(text)
        file.write_text(f'#!/bin/sh\necho "$*" >>"$0.calls"; env >"$0.env"; cat "$0.out"\n{then}\n')
        file.chmod(0o755)

    def noted(self, name):
        return (self.folder / "bin" / name).read_text().splitlines()

    def run(self, *arguments, expect=0, **variables):
        variables["PATH"] = f"{self.folder}/bin:/usr/bin:/bin"
        return in_process(*arguments, cwd=self.folder, env=variables, expect=expect)

    def dry_run(self, *arguments, **settings):
        return self.run("submit", "suite.toml", "--dry-run", *arguments, **settings)


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path)


@pytest.mark.parametrize("sinfo", [DEFAULT, NO_DEFAULT], ids=["default", "no default"])
def test_the_partition_is_left_to_the_site(site, sinfo):
    site.answer("sinfo", sinfo)
    script = site.dry_run().stdout
    assert "--partition" not in script
    assert "#SBATCH --cpus-per-task=16\n" in script


def test_partitions_that_hold_a_run_are_named(site):
    suite(site.folder, MANY + "timeout = 7200\n" + EASY)
    site.answer("sinfo", DEFAULT)
    assert "at most 01:00:00. A run would fit with --partition long (3-00:00:00);" in site.dry_run(expect=2).stderr
    site.answer("sinfo", NO_DEFAULT)
    site.answer("sbatch", "No partition specified or system default partition not set", "exit 1")
    assert "short (1:00:00), long (3-00:00:00)" in site.run("submit", "suite.toml", expect=2).stderr


def test_an_empty_sinfo_is_not_taken_for_one_core(site):
    assert "asks for only one core on each; choose with --cpus-per-node" in site.dry_run().stderr
    script = site.dry_run("--exclusive").stdout
    assert "--cpus-per-task" not in script
    assert "#SBATCH --mem=0\n" in script


@pytest.mark.parametrize("reserved", ["CoreSpecCount=2", "CPUSpecList=0-1,31", "CPUEfctv=28"])
def test_what_the_site_reserves_is_not_asked_for(site, reserved):
    site.answer("sinfo", DEFAULT)
    node = f"NodeName=a CPUTot=32 RealMemory=64000 {reserved} MemSpecLimit=54000 ThreadsPerCore=2 Partitions=x,short\n"
    site.answer("scontrol", node)
    script = site.dry_run().stdout
    assert "#SBATCH --cpus-per-task=14\n" in script
    assert "#SBATCH --mem=9000M\n" in script


def test_only_harmless_variables_reach_sbatch(site):
    harmful = [f"SBATCH_{name}" for name in ("NO_REQUEUE", "WAIT", "ARRAY_INX", "MEM_PER_CPU", "OPEN_MODE", "QOS")]
    harmful += ["SBATCH_NO_KILL", "SLURM_HINT", "SLURM_LABELIO", "SRUN_CPUS_PER_TASK", "SCANCEL_STATE"]
    kept = ["SBATCH_ACCOUNT", "SBATCH_RESERVATION", "SBATCH_PARTITION", "SLURM_CONF"]
    site.run("submit", "suite.toml", "--qos=mine", **dict.fromkeys(harmful + kept, "1"))
    assert {line.partition("=")[0] for line in site.noted("sbatch.env")} & {*harmful, *kept} == {*kept}


def test_the_job_is_followed_to_its_cluster_whatever_the_filters(site):
    site.answer("sbatch", "7;far\nThank you for using this site\n")
    assert "job 7 on cluster far" in site.run("submit", "suite.toml", "--out=out", "--clusters=near,far").stdout
    assert "#SBATCH --clusters=near,far\n" in (site.folder / "out/slurm/job.sbatch").read_text()
    assert site.noted("sinfo.calls")[0].startswith("--clusters=near,far ")
    site.answer("squeue", f"CLUSTER: far\nRUNNING|None|5:00|{site.folder}/out\n")
    site.answer("scancel", "", f": >{site.folder}/bin/squeue.out")
    filters = dict.fromkeys(("SQUEUE_PARTITION", "SCANCEL_NAME", "SLURM_CLUSTERS"), "other")
    assert "7 RUNNING" in site.run("status", "out", **filters).stdout
    assert "Cancelled job 7" in site.run("cancel", "out", **filters).stdout
    assert site.noted("scancel.calls") == ["--clusters=far 7"]
    assert all(call.startswith("--clusters=far ") for call in site.noted("squeue.calls"))
    assert not [line for line in site.noted("squeue.env") + site.noted("scancel.env") if line.endswith("=other")]


@pytest.mark.parametrize("entry", ["--clusters=far", "--clusters far", "--cluster=far", "-Mfar", "-M far"])
def test_sbatch_entries_count_as_their_keys(tmp_path, entry):
    file = tmp_path / "site.toml"
    file.write_text(f'sbatch = ["{entry}", "-p long", "--exclusive", "--hold"]')
    profile = combined(file, {})
    assert (profile.clusters, profile.partition, profile.exclusive) == ("far", "long", True)
    assert profile.sbatch == ["--hold"]
    assert combined(file, {"clusters": "near"}).clusters == "near"


def test_the_environment_may_choose_the_cluster(monkeypatch):
    monkeypatch.setenv("SLURM_CLUSTERS", "far")
    assert [combined(None, flags).clusters for flags in ({}, {"clusters": "near"})] == ["far", "near"]
