"""Sites that count their CPUs in another way, cap them, or are slow to answer."""

from harness._common.errors import HarnessError
from harness._slurm import commands, job, partitions


def test_cores_that_count_as_one_cpu_and_a_partitions_caps(monkeypatch):
    node = "CPUTot=32 Sockets=2 CoresPerSocket=16 ThreadsPerCore=2 RealMemory=64000 Partitions=all,capped"
    answers = {
        "sinfo": "all*|32|2|64000|1:00:00|2|16\ncapped|32|2|64000|1:00:00|2|16",
        "nodes": node,
        "partitions": "PartitionName=all MaxCPUsPerNode=UNLIMITED\n"
        "PartitionName=capped MaxCPUsPerNode=8 MaxMemPerNode=9000",
    }
    monkeypatch.setattr(commands, "run", lambda *words, **_: answers.get(words[0]) or answers[words[-1]])
    assert [one[:3] for one in partitions.listed(None)] == [("all", 32, 64000), ("capped", 8, 9000)]


def test_a_controller_that_times_out_is_asked_again(monkeypatch):
    answers = iter([HarnessError("Socket timed out on send/recv operation"), "requeued"])

    def run(*words, **_):
        if isinstance(answer := next(answers), Exception):
            raise answer
        return answer

    monkeypatch.setattr(commands, "run", run)
    assert job._insisting("scontrol", "requeue", "1") == "requeued"
