"""A real Slurm on one machine: a login host and two nodes, in network and hostname namespaces with no route out."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from tests.support.commands import PATIENCE_S, wait_for

ADDRESSES = {"login": "10.91.0.1", "n1": "10.91.0.2", "n2": "10.91.0.3"}
PATH = f"{os.environ['PATH']}:/usr/sbin:/sbin"
# The first process of a host: it holds the namespaces, and its death ends all that runs in them.
INIT = """
set -e
hostname "$1"
ip link set lo up
mount --bind hosts /etc/hosts
mount --bind resolv.conf /etc/resolv.conf
# Each host has a temporary disk of its own, at the same path.
mkdir -p tmp
mkdir -m 1777 "tmp-$1"
mount --bind "tmp-$1" tmp
touch "$1.up"
while true; do sleep 1000 & wait; done
"""


def why_not():
    lacking = [
        tool
        for tool in ("slurmctld", "slurmd", "munged", "ip", "unshare", "nsenter")
        if not shutil.which(tool, path=PATH)
    ]
    if lacking or os.geteuid() != 0:
        return f"needs root and Debian's slurm-wlm, munge and iproute2 (missing: {', '.join(lacking) or 'root'})"
    if subprocess.run(["unshare", "--net", "--pid", "--fork", "true"], capture_output=True).returncode:
        return "needs permission to create namespaces"
    return None


def tail(log):
    lines = log.read_text(errors="replace").splitlines() if log.exists() else ["(missing)"]
    return "\n".join([f"==> {log} <==", *lines[-20:], ""])


class Slurm:
    def __init__(self, folder):
        self.folder = folder
        self.hosts = {}
        self.environment = {"SLURM_CONF": str(folder / "slurm.conf"), "PATH": PATH}

    def prefix(self, host, cwd):
        return ["nsenter", f"--target={self.hosts[host].pid}", "--net", "--uts", "--mount", "--pid", f"--wdns={cwd}"]

    def run(self, *command, host="login", check=True, env=None):
        environment = os.environ | self.environment | (env or {})
        done = subprocess.run(
            [*self.prefix(host, self.folder), *map(str, command)],
            env=environment,
            capture_output=True,
            text=True,
            timeout=PATIENCE_S,
        )
        assert not (check and done.returncode), done.stderr
        return done.stdout.strip() if check else done

    def state(self, job):
        return self.run("squeue", "-h", "--states=all", "-j", job, "-o", "%T")

    def resume(self, job):
        """Spare a job that is being requeued its two minutes' wait, all but the turn of the second.

        A requeue revokes the job's credentials up to and including the current second. A launch within that second
        is refused ("Job credential revoked"), and the job does not run again.
        """
        self.wait_for(lambda: self.state(job) == "PENDING")
        self.run("scontrol", "update", f"job={job}", "StartTime=now+1")

    def wait_for(self, condition, seconds=PATIENCE_S):
        return wait_for(condition, seconds, self.describe)

    def describe(self):
        """The jobs and nodes, with the reasons for their states, and the ends of the daemons' logs."""
        queries = (
            ("squeue", "--states=all", "--Format=JobID:7,State:12,Reason:32,RestartCnt:15,StartTime:21,NodeList"),
            ("sinfo", "--Node", "--partition=main", "--format=%N %T %E"),
        )
        answers = [self.run(*query, check=False) for query in queries]
        logs = [self.folder / f"{host}.log" for host in self.hosts]
        return "\n".join([*(answer.stdout + answer.stderr for answer in answers), *map(tail, logs)])

    def processes(self, host):
        """The command lines of all but the host's own daemons."""
        lines = []
        for process in self.hosts[host].children(recursive=True):
            with suppress(psutil.Error):
                if (
                    process.name() not in ("slurmd", "slurmctld", "slurmscriptd", "munged", "sleep")
                    and process.status() != "zombie"
                ):
                    lines.append(" ".join(process.cmdline()))
        return lines

    def temporary_files(self):
        return sorted(self.folder.glob("tmp-n*/*"))

    def start(self):
        folder = self.folder
        (folder / "hosts").write_text(
            "127.0.0.1 localhost\n" + "".join(f"{ip} {name}\n" for name, ip in ADDRESSES.items())
        )
        (folder / "resolv.conf").write_text("nameserver 127.0.0.1\n")
        (folder / "munge.key").touch(mode=0o600)
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "slurm.conf").write_text(self._configuration())
        for name in ADDRESSES:
            self._start_host(name)
        self._wire()
        files = {
            "key-file": "munge.key",
            "socket": "munge.socket",
            "pid-file": "munge.pid",
            "log-file": "munge.log",
            "seed-file": "munge.seed",
        }
        self.run("munged", "--force", *(f"--{option}={folder / name}" for option, name in files.items()))
        self.run("slurmctld")
        for node in ("n1", "n2"):
            self.run("slurmd", "-N", node, host=node)
        self.wait_for(
            lambda: self.run("sinfo", "-h", "-p", "main", "-t", "idle", "-o", "%D", check=False).stdout.strip() == "2"
        )

    def _start_host(self, name):
        command = [
            "unshare",
            "--net",
            "--uts",
            "--mount",
            "--pid",
            "--fork",
            "--mount-proc",
            "--kill-child",
            "bash",
            "-c",
            INIT,
            "init",
            name,
        ]
        outer = psutil.Popen(command, cwd=self.folder, env=os.environ | self.environment, stdin=subprocess.DEVNULL)
        wait_for((self.folder / f"{name}.up").exists)
        self.hosts[name] = outer.children()[0]

    def _wire(self):
        def ip(host, command):
            subprocess.run(
                ["nsenter", f"--target={self.hosts[host].pid}", "--net", "ip", *command.split()],
                env=self.environment,
                check=True,
            )

        ip("login", "link add lan type bridge")
        for node in ("n1", "n2"):
            ip("login", f"link add {node} master lan up type veth peer name lan netns {self.hosts[node].pid}")
        for host, address in ADDRESSES.items():
            ip(host, f"address add {address}/24 dev lan")
            ip(host, "link set lan up")

    def _configuration(self):
        prolog = self.folder / "task-prolog"
        prolog.write_text(f'#!/bin/sh\necho "export TMPDIR={self.folder}/tmp"\necho print Welcome\n')
        prolog.chmod(0o755)
        places = {"StateSaveLocation": "state", "SlurmdSpoolDir": "spool-%n", "TaskProlog": prolog.name}
        places |= {
            f"{daemon}{kind}File": f"{name}.{kind.lower()}"
            for daemon, name in (("Slurmctld", "login"), ("Slurmd", "%n"))
            for kind in ("Pid", "Log")
        }
        settings = {key: self.folder / name for key, name in places.items()} | {
            "ClusterName": "harness",
            "SlurmctldHost": "login",
            "SlurmUser": "root",
            "AuthInfo": f"socket={self.folder}/munge.socket",
            "SelectType": "select/cons_tres",
            "SelectTypeParameters": "CR_CPU_Memory",
            "ProctrackType": "proctrack/linuxproc",
            "SchedulerParameters": "batch_sched_delay=0,sched_interval=1",
            "SlurmdParameters": "config_overrides",
            "PreemptType": "preempt/partition_prio",
            "PreemptMode": "REQUEUE",
            "MpiDefault": "none",
            "MailProg": "/bin/true",
            "KillWait": 5,
        }
        lines = [f"{key}={value}" for key, value in settings.items()]
        lines += [
            "NodeName=n[1-2] CPUs=2 RealMemory=8000",
            "PartitionName=main Nodes=ALL Default=YES MaxTime=10:00:00",
            "PartitionName=urgent Nodes=ALL PriorityTier=9",
        ]
        return "\n".join(lines) + "\n"


@contextmanager
def two_node_cluster():
    # Short, for the sake of the socket paths inside it.
    with tempfile.TemporaryDirectory(prefix="s", dir="/tmp") as folder:
        slurm = Slurm(Path(folder))
        try:
            slurm.start()
            yield slurm
        finally:
            for host in slurm.hosts.values():
                host.kill()
            psutil.wait_procs(list(slurm.hosts.values()), timeout=10)
