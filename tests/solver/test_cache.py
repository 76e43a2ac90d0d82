import shutil
import subprocess
import sys

from solver._engine import cache, target
from tests.support.commands import ROOT


def test_an_edit_to_any_kernel_file_changes_the_key(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "solver/_engine", tmp_path / "engine")
    monkeypatch.setattr(cache, "_HERE", tmp_path / "engine")
    files = [tmp_path / "engine/layout.py", *(tmp_path / "engine/kernel").rglob("*.py")]
    keys = {cache.key()}
    for file in files:
        file.write_text(file.read_text() + "\n")
        keys.add(cache.key())
    assert len(keys) == len(files) + 1 > 10


def test_each_cpu_has_its_own_key(monkeypatch):
    before, other = cache.key(), target.cpu()._replace(features="+sse2")
    monkeypatch.setattr(target, "cpu", lambda: other)
    assert cache.key() != before


def test_code_is_compiled_once_and_again_if_damaged(tmp_path, monkeypatch):
    compiled = []
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(cache, "_compile", lambda family: compiled.append(family) or b"machine code")
    assert cache.object_code("paper") == cache.object_code("paper") == b"machine code"
    assert compiled == ["paper"]
    [file] = tmp_path.rglob("*.o")
    file.write_bytes(file.read_bytes()[:-1])
    assert cache.object_code("paper") == b"machine code"
    assert compiled == ["paper", "paper"]


def test_solving_imports_neither_numba_nor_ray():
    script = (
        "import solver, sys; solver.solve(solver.generate('hanoi', disks=2)); "
        "print({'numba', 'ray'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


SCATTERED = """
import mmap, random, solver
from solver._engine import cache
network, kept, chance = solver.generate("model_rb", variables=8), [], random.Random(1)
for turn in range(200):
    kept.append(mmap.mmap(-1, chance.choice([2**12, 2**13, 2**18, 2**31]), prot=0))
    if turn % 3 == 0:
        kept.pop(chance.randrange(len(kept)))
    cache._library.cache_clear(), cache._entry.cache_clear()
    solver.solve(network, solver.Config(heuristic="AC"))
    kept.append(cache._library("paper"))
"""


def test_code_loads_into_a_scattered_address_space():
    assert subprocess.run([sys.executable, "-c", SCATTERED]).returncode == 0
