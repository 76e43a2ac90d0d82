import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from solver._compiler import cache, loader, target
from solver._compiler.program import Program
from solver._engine.techniques import FIND_TRIANGLES, KERNEL
from tests.support.commands import ROOT


def test_an_edit_to_any_kernel_file_changes_the_key(tmp_path):
    copy = shutil.copytree(ROOT / "solver", tmp_path / "solver", ignore=shutil.ignore_patterns("__pycache__"))
    sources = [str(copy / Path(source).relative_to(ROOT / "solver")) for source in KERNEL.sources]
    files = [copy / "options.py", copy / "plugin.py"]
    files += [file for folder in ("_compiler", "_engine", "_plugins") for file in (copy / folder).rglob("*.py")]
    keys = {cache.key_of(sources)}
    assert keys == {KERNEL.key}
    for file in files:
        file.write_text(file.read_text() + "\n")
        keys.add(cache.key_of(sources))
    assert len(keys) == len(files) + 1 > 10


def test_each_cpu_has_its_own_code(monkeypatch):
    before, other = loader._name(FIND_TRIANGLES), target.cpu()._replace(features="+sse2")
    monkeypatch.setattr(target, "cpu", lambda: other)
    assert loader._name(FIND_TRIANGLES) != before


def test_no_technique_is_imported_from_a_source_that_has_changed(tmp_path, monkeypatch):
    (tmp_path / "edited").mkdir()
    (tmp_path / "edited/technique.py").write_text("")
    monkeypatch.syspath_prepend(tmp_path)
    program = Program("edited", techniques=("technique",), sources=(str(tmp_path / "edited"),))
    assert program.key
    program.require_same_source()
    (tmp_path / "edited/technique.py").write_text("\n")
    with pytest.raises(RuntimeError, match="source has changed"):
        program.import_all()


def test_code_is_compiled_once_and_again_if_damaged(tmp_path, monkeypatch):
    compiled = []

    def make():
        compiled.append(time.sleep(0.1))
        return b"machine code"

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(lambda _: cache.kept("code", make), range(3))) == {b"machine code"}
    assert len(compiled) == 1
    [file] = tmp_path.rglob("code")
    file.write_bytes(file.read_bytes()[:-1])
    assert (cache.kept("code", make), len(compiled)) == (b"machine code", 2)


def test_solving_imports_neither_numba_nor_ray():
    script = (
        "import solver, sys; solver.solve(solver.generate('hanoi', disks=2)); "
        "print({'numba', 'ray'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


SCATTERED = """
import mmap, random, solver
from solver._compiler import loader
network, kept, chance = solver.generate("model_rb", variables=8), [], random.Random(1)
for turn in range(200):
    kept.append(mmap.mmap(-1, chance.choice([2**12, 2**13, 2**18, 2**31]), prot=0))
    if turn % 3 == 0:
        kept.pop(chance.randrange(len(kept)))
    solver.solve(network, solver.Config(heuristic="AC"))
    kept.append(loader._idle.popitem())
"""


@pytest.mark.usefixtures("optimised")
def test_code_loads_into_a_scattered_address_space():
    assert subprocess.run([sys.executable, "-c", SCATTERED]).returncode == 0
