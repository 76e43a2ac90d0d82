from types import SimpleNamespace

from harness._doctor import folders
from tests.support.commands import harness


def mocks(folder, **scripts):
    (folder / "bin").mkdir()
    for name, script in scripts.items():
        (folder / "bin" / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / "bin" / name).chmod(0o755)
    return {"PATH": str(folder / "bin")}


def said(done):
    return " ".join(done.stdout.split())


def test_a_laptop_is_fine_and_is_left_as_it_was(tmp_path):
    path = mocks(tmp_path)
    text = said(harness("doctor", cwd=tmp_path, env=path))
    assert "ok results:" in text and "note Java: there is none" in text and "note Slurm: there is no sbatch" in text
    assert list(tmp_path.iterdir()) == [tmp_path / "bin"]
    assert "problem Slurm" in said(harness("doctor", "--job", cwd=tmp_path, env=path, expect=1))


def test_each_fault_comes_with_its_remedy(tmp_path):
    (tmp_path / "file").touch()
    quiet = dict.fromkeys(("sinfo", "squeue", "scancel", "scontrol", "srun"), "")
    path = mocks(tmp_path, java="echo no heap; exit 1", sbatch="echo Invalid account >&2; exit 1", **quiet)
    environment = path | {"NUMBA_CACHE_DIR": str(tmp_path / "file/cache")}
    text = said(harness("doctor", "--out=file/out", cwd=tmp_path, env=environment, expect=1))
    assert "cannot be written: Not a directory To mend: give --out a shared folder" in text
    assert "cannot be written: Not a directory To mend: set NUMBA_CACHE_DIR" in text
    assert "fails: no heap To mend: install Java" in text
    assert "sinfo lists none" in text
    assert "Invalid account To mend: choose --partition, --account" in text


def test_the_deepest_mount_says_whether_a_folder_is_shared(tmp_path, monkeypatch):
    kinds = {"/": "ext4", tmp_path: "lustre", tmp_path / "local": "tmpfs"}
    mounts = [SimpleNamespace(mountpoint=str(place), fstype=kind) for place, kind in kinds.items()]
    monkeypatch.setattr(folders.psutil, "disk_partitions", lambda all: mounts)
    (tmp_path / "local").mkdir()
    found = {one.subject: one for one in folders.folders(tmp_path / "results", tmp_path / "local/i", for_slurm=True)}
    assert (found["results"].verdict, found["instances"].verdict) == ("ok", "warning")
    assert "tmpfs" in found["instances"].text
