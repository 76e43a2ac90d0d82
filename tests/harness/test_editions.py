"""Rows from before the column `edition`: those of binary networks stay, and the others never blend with new ones."""

import shutil

import polars as pl

import analysis
from analysis import storage
from tests.support.commands import in_process, rows, suite

SUM = """<instance format="XCSP3" type="CSP"><variables><array id="x" size="[4]"> 0..4 </array></variables>
<constraints><sum><list> x[] </list><condition> (eq,7) </condition></sum></constraints></instance>"""
SUITE = 'heuristics = ["AC"]\ninstances = [{ path = "sum.xml" }, { generator = "queen", size = 4, colors = 5 }]'


def test_rows_without_an_edition(local, tmp_path):
    (tmp_path / "sum.xml").write_text(SUM)
    local(suite(tmp_path, SUITE), "--out=results")
    assert sorted(rows(tmp_path / "results")["edition"]) == [1, 2]
    for path in (tmp_path / "results/runs").glob("*.arrow"):
        path.write_bytes(storage.encode(storage.read(path).rows.with_columns(edition=pl.lit(None, pl.Int64))))
    shutil.copytree(tmp_path / "results", tmp_path / "old")
    assert "1 done, 1 left" in in_process("status", "results", cwd=tmp_path).stdout

    said = local("suite.toml", "--out=results").stderr
    assert "non-binary networks has changed" in said
    assert "1 already done, 1 to do" in said
    old, new = (rows(tmp_path / folder).sort("instance") for folder in ("old", "results"))
    assert (old["finished_at"] == new["finished_at"]).to_list() == [True, False]
    assert (new["edition"].to_list(), new["run_id"].to_list()) == ([1, 2], old["run_id"].to_list())
    assert "2 already done, 0 to do" in local("suite.toml", "--out=results").stderr
    assert analysis.compare(tmp_path / "old", tmp_path / "results").data["instances"].to_list() == [2]

    other = old.with_columns(heuristic=pl.lit("maxRPC"), run_id=pl.col("run_id") + "other")
    found = analysis.problems(pl.concat([new, other], how="diagonal"))
    assert any(message.endswith("kept apart: sum@edition1") for _, message in found)
