import gzip

import pytest

from harness._common.errors import HarnessError
from harness._store import outputs


def test_many_outputs_share_a_few_files_and_damage_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(outputs, "_LARGEST_FILE", 20_000)
    store, places = outputs.Outputs(tmp_path), []
    for run in range(1000):
        places.append(store.add(outputs.compressed(str(run), f"run {run}", "é", None)))
        if run % 9 == 0:
            store.save()
    assert [outputs.read(tmp_path, place) for place in places] == [(f"run {run}", "é", None) for run in range(1000)]
    files = list(tmp_path.glob("outputs/*"))
    assert 1 < len(files) < 9
    assert sum(len(gzip.decompress(file.read_bytes()).splitlines()) for file in files) == 1000
    for file in files:
        file.write_bytes(file.read_bytes()[:-9])
    with pytest.raises(HarnessError, match=r"jsonl.gz is damaged"):
        outputs.read(tmp_path, places[-1])
