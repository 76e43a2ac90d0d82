"""The test cluster with accounting: slurmdbd and a MariaDB of its own, both inside the login host."""

import shutil
from contextlib import contextmanager

from tests.support import slurm as plain

_TOOLS = ("slurmdbd", "mariadbd", "mariadb-install-db")


def why_not():
    lacking = [tool for tool in _TOOLS if not shutil.which(tool, path=plain.PATH)]
    return plain.why_not() or (lacking and f"needs Debian's slurmdbd and mariadb-server ({lacking[0]} is missing)")


def _start_database(slurm):
    folder = slurm.folder
    own = ("--no-defaults", "--user=root", f"--datadir={folder}/db", f"--tmpdir={folder}", "--innodb-log-file-size=8M")
    (folder / "db").mkdir()
    # Without grant tables it needs no system tables either. Only the login host's own loopback reaches it.
    server = ("--skip-grant-tables", "--bind-address=127.0.0.1", f"--socket={folder}/db.socket")
    quick = ("--innodb-flush-log-at-trx-commit=0", "--debug-no-sync")
    slurm.run("mariadb-install-db", *own, "--skip-test-db", *quick)
    slurm.run("sh", "-c", 'exec "$@" >db.log 2>&1 &', "sh", "mariadbd", *own, *server, *quick)
    plain.wait_for((folder / "db.socket").exists, describe=lambda: plain.tail(folder / "db.log"))


def _start_slurmdbd(slurm):
    folder = slurm.folder
    (folder / "slurmdbd.conf").touch(mode=0o600)
    (folder / "slurmdbd.conf").write_text(
        f"DbdHost=login\nSlurmUser=root\nAuthInfo=socket={folder}/munge.socket\n"
        f"PidFile={folder}/dbd.pid\nLogFile={folder}/dbd.log\n"
        "StorageType=accounting_storage/mysql\nStorageHost=127.0.0.1\nStorageUser=root\n"
    )
    with (folder / "slurm.conf").open("a") as file:
        file.write(
            "AccountingStorageType=accounting_storage/slurmdbd\nAccountingStorageHost=login\n"
            f"AccountingStoragePass={folder}/munge.socket\nAccountingStorageEnforce=limits,qos\n"
        )
    slurm.run("slurmdbd")
    plain.wait_for(
        lambda: not slurm.run("sacctmgr", "show", "qos", check=False).returncode,
        describe=lambda: plain.tail(folder / "dbd.log"),
    )


@contextmanager
def cluster_with_accounting(*rules):
    """Each rule is a command of sacctmgr, given before the controller starts again with the limits enforced."""
    with plain.two_node_cluster() as slurm:
        slurm.run("scontrol", "shutdown", "slurmctld")
        _start_database(slurm)
        _start_slurmdbd(slurm)
        for rule in ("add cluster harness", *rules):
            slurm.run("sacctmgr", "--immediate", *rule.split())
        slurm.run("slurmctld")
        slurm.wait_for(
            lambda: not slurm.run("sbatch", "--test-only", "--time=1", "--wrap=true", check=False).returncode
        )
        yield slurm
