"""QOS and association limits, and the reasons why a job waits."""

import pytest

from harness._common.errors import HarnessError
from harness._slurm import commands, limits, pending, trial
from harness._slurm.allocation import allocate
from harness._slurm.commands import JobState, Partition
from harness._slurm.profile import combined
from harness._slurm.submit import wait
from harness._suite.plan import make_plan
from tests.support.accounting import cluster_with_accounting, why_not
from tests.support.commands import EASY, harness, suite

MANY = 'heuristics = "AC"\nseeds = "1..500"\ntimeout = 600\n' + EASY
NEVER = "It will never start by itself"


@pytest.mark.slow
def test_a_real_slurmdbd(tmp_path):
    if reason := why_not():
        pytest.skip(reason)
    suite(tmp_path, MANY)
    with cluster_with_accounting(
        "add qos short MaxWall=20 MaxTRESPerUser=cpu=1 MaxSubmitJobsPerUser=3",
        "add qos strict MaxWall=90 MaxTRESPerJob=billing=1 Flags=DenyOnLimit",
        "add qos ofmain MaxTRESPerNode=mem=7000",
        "add account faculty GrpTRES=mem=2500 MaxWall=5",
        "add account lab parent=faculty",
        "add user root account=lab qos=short,strict defaultqos=short",
        "modify user root set defaultaccount=lab",
    ) as slurm:
        slurm.run("scontrol", "update", "partition=main", "qos=ofmain")

        def run(*arguments, expect=0):
            prefix = slurm.prefix("login", tmp_path)
            return harness(*arguments, cwd=tmp_path, expect=expect, env=slurm.environment, prefix=prefix)

        dry = run("submit", "suite.toml", "--dry-run")
        assert "allows only 2500 MB on each node" in dry.stderr
        assert all(f"#SBATCH --{pick}\n" in dry.stdout for pick in ("time=00:20:00", "cpus-per-task=1", "mem=2500M"))
        alike = slurm.run("sbatch", "--parsable", "--time=20", "--mem=2500", "--output=/dev/null", "--wrap=true")
        slurm.wait_for(lambda: slurm.state(alike) == "COMPLETED")

        refusal = run("submit", "suite.toml", "--qos=strict", "--cpus-per-node=2", expect=2).stderr
        assert "QOSMaxBillingPerJob" in refusal
        assert not list(tmp_path.rglob("job.sbatch"))

        refusal = run("submit", "suite.toml", "--qos=short", "--array=5%1", expect=2).stderr
        assert "QOS short allows 3 submitted jobs (MaxSubmitJobs); lower --array to 3" in refusal
        assert "Lower --array" in run("submit", "suite.toml", "--array=5", expect=2).stderr

        said = run("submit", "suite.toml", "--time=60", "--mem=7500").stderr
        assert "QOS short allows a time of 00:20:00 (MaxWall); lower --time; --qos strict allows enough" in said
        assert "QOS ofmain allows 7,000 MB on a node" in said
        assert "account faculty allows 2,500 MB (GrpTRES)" in said
        slurm.wait_for(lambda: "QOSMax" in slurm.run("squeue", "-h", "-o", "%r"))
        assert NEVER in run("status").stdout


@pytest.fixture
def site(monkeypatch, tmp_path):
    """Allocates on 64 cores, where the job's QOS is `job`, and the partition's is `part`."""
    runs = make_plan(suite(tmp_path, MANY), None).runs

    def allocated(job, part=None, *, enforce="limits", threads=1, refuses=None, **flags):
        def run(*command, **_):
            if command[0] == refuses:
                raise HarnessError(f"{refuses} gave no answer")
            if "--Node" in command:
                return "a|64|256000\na|64|256000\n" + "b|64|256000\n" * ("--all" in command)
            if command[0] == "squeue":
                return "7_1\n7_2\n"
            if command[0] != "sacctmgr":
                return {"config": f"AccountingStorageEnforce = {enforce}", "partition": " QoS=part"}.get(
                    command[2], str(threads)
                )
            rows = [{"Name": "job"} | job, {"Name": "part"} | (part or {})] if "qos" in command else []
            fields = command[-1].removeprefix("format=").split(",")
            return "".join("|".join(row.get(name, "") for name in fields) + "\n" for row in rows)

        monkeypatch.setattr(commands, "run", run)
        profile = combined(None, {"qos": "job"} | flags)
        found = allocate(profile, Partition("p", 64, 256000, "infinite"), runs, (), limits.read(profile, "p"))
        return found.cpus, found.time / 60, found.memory_mb

    return allocated


def test_picks_keep_within_each_kind_of_limit(site):
    assert site({"MaxWall": "01:00:00", "MaxTRES": "cpu=8,gres/gpu=1"}) == (8, 60, 10240)
    assert site({"MaxTRESPerUser": "cpu=16"}, nodes=2, threads=2)[0] == 4
    assert site({"GrpTRES": "mem=6G"})[::2] == (4, 6144)
    assert site({"MaxTRESPerNode": "mem=100G"}, exclusive=True)[2] == 102400
    assert site({"MaxTRESMins": "cpu=100"})[:2] == (4, 25)


def test_limits_of_newer_releases(site):
    relative = {"Flags": "DenyOnLimit,Relative", "MaxTRESPerUser": "cpu=10,mem=50M"}
    assert site(relative) == site({"MaxTRESPerUser": "cpu=12,mem=250G"})
    assert site({}, relative) == site({"MaxTRESPerUser": "cpu=6"})
    assert site({"MaxTRESRunMinsPerUser": "cpu=100"}) == site({"MaxTRESRunMinsPerAccount": "cpu=100"}) != site({})
    assert "more computing time than its QOS allows" in pending.explain("MaxCpuRunMinsPerUser")


@pytest.mark.parametrize(
    ("job", "enforce", "message"),
    [
        ({"MaxSubmitJobs": "10"}, "limits", "lower --array to 8, as 2 of those are yours already"),
        ({}, "none\nMaxArraySize = 0", "leave out --array"),
        ({}, "none\nMaxArraySize = 99\nSchedulerParameters = a,max_array_tasks=7", "lower --array to 7"),
    ],
)
def test_an_array_that_the_site_would_not_take(site, job, enforce, message):
    with pytest.raises(HarnessError, match=message):
        site(job, enforce=enforce, array="9%2")


def test_the_partitions_qos_prevails_unless_the_jobs_says_otherwise(site):
    assert site({"MaxWall": "01:00:00"}, {"MaxWall": "02:00:00"})[1] == 120
    assert site({"MaxWall": "01:00:00", "Flags": "OverPartQOS"}, {"MaxWall": "00:30:00"})[1] == 60


def test_limits_that_are_not_enforced_or_not_told_change_nothing(site):
    tight = {"MaxWall": "00:01:00"}
    assert site(tight, enforce="associations") == site(tight, refuses="sacctmgr") == site({})


@pytest.mark.parametrize(
    ("qos", "flags", "cause"),
    [
        ({"MaxTRES": "node=1"}, {"nodes": 2}, r"2 nodes, but QOS job allows 1 node \(MaxTRES\); lower --nodes"),
        ({"MaxTRESPerAccount": "cpu=8"}, {"exclusive": True}, "64 CPUs, but QOS job allows 8 CPUs"),
        ({"MaxWall": "00:05:00"}, {}, "cannot hold one run .* QOS job allows a time of 00:05:00"),
    ],
)
def test_what_cannot_run_is_refused(site, qos, flags, cause):
    with pytest.raises(HarnessError, match=cause):
        site(qos, **flags)


def test_a_trial_that_fails_for_drained_nodes_only_warns(monkeypatch, capsys):
    def run(*_, **__):
        raise HarnessError("allocation failure: Requested node configuration is not available")

    monkeypatch.setattr(commands, "run", run)
    trial.check("#!/bin/sh\n", refuse=True)
    assert "warning: the job may never start" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("reason", "words", "never"),
    [
        ("Priority", "ahead of it", False),
        ("QOSMaxWallDurationPerJobLimit", "more time than its QOS", True),
        ("AssocMaxCpuPerNode", "more CPUs than its account", True),
        ("QOSMaxMemoryPerJob", "more memory", True),
        ("QOSMaxCpuPerUserLimit", "never if it is over that limit on its own", False),
        ("QOSMaxJobsPerUserLimit", "no more jobs", False),
        ("AssocGrpCPUMinutesLimit", "budget", False),
        ("AssocGrpCPURunMinutesLimit", "jobs that are running", False),
        ("launch failed requeued held", "scontrol release", True),
        ("ReqNodeNotAvail, Reserved for maintenance", "lower --time", False),
        ("Some {new} reason", "Some {new} reason", False),
    ],
)
def test_pending_reasons(reason, words, never):
    text = pending.explain(reason)
    assert (text.startswith(reason), words in text, NEVER in text) == (True, True, never)


def test_waiting_tells_each_new_reason_once(monkeypatch, capsys, tmp_path):
    jobs = [("7", JobState("PENDING", reason, "")) for reason in ("Priority", "Priority", "PartitionTimeLimit")]
    monkeypatch.setattr("harness._slurm.record.active_job", lambda _: jobs.pop(0) if jobs else None)
    monkeypatch.setattr("time.sleep", lambda _: None)
    wait(tmp_path)
    assert [NEVER in line for line in capsys.readouterr().err.splitlines()] == [False, True]
