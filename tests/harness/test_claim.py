"""The claim where locks do not reach: the holder is a real process on what looks like another host."""

import subprocess
import sys
from unittest.mock import patch

import pytest

from harness._common.errors import HarnessError
from harness._store import claim
from tests.support.commands import PATIENCE_S

HOLDER = """
import fcntl, pathlib, socket, sys, os
from harness._store import claim
socket.gethostname, os.environ["SLURM_JOB_ID"], claim.BEAT_S = lambda: "far-away", "77", 0.05
fcntl.flock = lambda *_: None  # as on NFS mounted with nolock
with claim.Claim(pathlib.Path(sys.argv[1])):
    print(flush=True)
    sys.stdin.read()
"""


def test_a_living_holder_is_named_and_a_dead_one_gives_way(tmp_path, monkeypatch):
    monkeypatch.setattr(claim, "BEAT_S", 0.05)
    with subprocess.Popen(
        [sys.executable, "-c", HOLDER, tmp_path], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as holder:
        holder.stdout.readline()
        with (
            patch.object(claim, "_BEATS_WATCHED", PATIENCE_S / claim.BEAT_S),
            pytest.raises(HarnessError, match=r"host far-away \(Slurm job 77\)"),
            claim.Claim(tmp_path),
        ):
            pass
        holder.kill()
    with claim.Claim(tmp_path):
        assert claim.holder(tmp_path)["host"] != "far-away"
    assert claim.holder(tmp_path) is None
