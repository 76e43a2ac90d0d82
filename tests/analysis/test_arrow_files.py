"""Reading some columns of a result file."""

import errno
import io
import os
import random
import tracemalloc
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from analysis._files import arrow_files
from analysis.schema import completed


def runs(count, output_bytes=0):
    rng = random.Random(0)
    rows = [
        {
            "run_id": f"{number}_identity=ab12",
            "status": "SAT",
            "cpu_model": rng.choice([None, "", "a name that is too long to lie in a view"]),
            "output": rng.randbytes(output_bytes // 2).hex(),
            "schema_version": 1,
        }
        for number in range(count)
    ]
    return completed(pl.DataFrame(rows, infer_schema_length=None))


def stored(folder, rows):
    (folder / "a.arrow").write_bytes(arrow_files.encode(rows))
    return folder / "a.arrow"


@pytest.mark.parametrize("count", [1, 3000])
def test_rows_come_back_as_they_were(tmp_path, count):
    assert_frame_equal(arrow_files.read(stored(tmp_path, runs(count, 20))).rows, runs(count, 20))


def test_other_columns_take_no_memory(tmp_path):
    path = stored(tmp_path, runs(2000, 20_000))
    arrow_files.read(path, ["run_id"])
    tracemalloc.start()
    try:
        assert len(arrow_files.read(path, ["run_id", "cpu_s"]).rows) == 2000
        assert tracemalloc.get_traced_memory()[1] < path.stat().st_size / 4
    finally:
        tracemalloc.stop()


def test_an_older_file_has_its_identity_in_the_run_id(tmp_path):
    path = stored(tmp_path, runs(1).drop("identity", "job"))
    assert arrow_files.read(path, ["identity", "job"]).rows.rows() == [("ab12", None)]


@pytest.mark.parametrize("chunk", [7, 64, 2**20])
def test_damage_in_a_column_that_is_not_read(tmp_path, monkeypatch, chunk):
    path = stored(tmp_path, runs(1).with_columns(output=pl.lit("needle")))
    monkeypatch.setattr(arrow_files, "_CHUNK", chunk)
    assert len(arrow_files.read(path, ["status"]).rows) == 1
    path.write_bytes(path.read_bytes().replace(b"needle", b"noodle"))
    with pytest.raises(arrow_files.DamagedFileError, match="checksum"):
        arrow_files.read(path, ["status"])


@pytest.mark.parametrize("length", [0, 5, 100, -1])
def test_a_file_that_is_cut_short(tmp_path, length):
    path = stored(tmp_path, runs(1))
    path.write_bytes(path.read_bytes()[:length])
    with pytest.raises(arrow_files.DamagedFileError):
        arrow_files.read(path, ["status"])


@pytest.mark.parametrize("columns", [None, ["run_id", "cpu_s"]])
@pytest.mark.parametrize("code", [errno.ESTALE, errno.EIO])
def test_a_fault_of_the_disk_in_any_read_is_not_damage(tmp_path, monkeypatch, code, columns):
    data, reads, failing = arrow_files.encode(runs(30)), [], None

    class Flaky(io.BytesIO):
        def read(self, size):
            reads.append(size)
            if len(reads) == failing:
                raise OSError(code, os.strerror(code))
            return super().read(size)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", lambda *_: Flaky(data))
        arrow_files.read(tmp_path, columns)
        for failing in range(1, len(reads) + 1):  # noqa: B007
            reads.clear()
            if code == errno.ESTALE:
                assert len(arrow_files.read(tmp_path, columns).rows) == 30
            else:
                with pytest.raises(OSError, match=os.strerror(code)):
                    arrow_files.read(tmp_path, columns)
