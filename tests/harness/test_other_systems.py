"""What stands in for Linux's own calls, with those hidden; and the names of ARM processors."""

import json
import os
import subprocess
import sys

import psutil
import pytest

from harness._machine import cpu_model
from tests.support.commands import ENDLESS, ROOT, harness, is_alive, rows, suite

NOT_LINUX = {"PYTHONPATH": str(ROOT / "tests/support/not_linux")}
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="hides Linux's calls")


def printed_off_linux(script):
    done = subprocess.run([sys.executable, "-c", script], env=os.environ | NOT_LINUX, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_each_run_of_a_worker_is_judged_by_its_own_memory():
    script = """
import json, time
from harness._execute import measure
from harness._suite.run import Configuration, Limits, Run

def search(megabytes, *_):
    held = b"x" * (megabytes * 2**20)
    time.sleep(0.3)
    return {"status": "UNSAT"}

measure._repeated = search
run = Run("", None, Configuration({}), 0, Limits(1, memory=300))
rows = [measure.measure(size, run, 1) for size in (400, 1, 330, 1)]
print(json.dumps([(row["status"], 0 < row["peak_memory_mb"] < 300) for row in rows]))
"""
    assert printed_off_linux(script) == [["MEMOUT", False], ["UNSAT", True]] * 2


def test_a_solvers_processes_are_summed_and_its_orphans_counted_and_ended(tmp_path):
    hog = f"{sys.executable} -c 'import time; held = b\"x\" * 2**26; time.sleep(60)'"
    orphan = f"(sh -c 'echo $$ > {tmp_path}/pid; while :; do :; done' &); sleep 60"
    script = f"""
import json
from tests.support.peers import run

runs = [({f"{hog} & {hog} & {hog} & wait"!r}, 5, 150), ({orphan!r}, 0.5, None)]
print(json.dumps([run(["sh", "-c", line], timeout=s, memory=mb)["status"] for line, s, mb in runs]))
"""
    assert printed_off_linux(script) == ["MEMOUT", "TIMEOUT"]
    pid = int((tmp_path / "pid").read_text())
    assert pid not in [process.pid for process in psutil.process_iter() if is_alive(process)]


def test_a_campaign_without_linuxs_calls(tmp_path):
    other = 'commands.other = ["sh", "-c", "echo s UNSATISFIABLE", "{file}"]\n'
    uncolourable = '[[instances]]\ngenerator = "queen"\nsize = 5\ncolors = 4\n'
    suite(tmp_path, 'heuristics = "AC"\ntimeout = 0.3\nmemory = "1G"\n' + other + uncolourable + ENDLESS)
    harness("local", "suite.toml", "--out=out", "--jobs=1", cwd=tmp_path, env=NOT_LINUX)
    results = rows(tmp_path / "out")
    assert sorted(results["heuristic", "status"].rows()) == [
        ("AC", "TIMEOUT"),
        ("AC", "UNSAT"),
        *[("other", "UNSAT")] * 2,
    ]
    assert results.filter(heuristic="AC")["peak_memory_mb"].is_between(20, 1024).all()
    assert results["core"].is_null().all()  # so the calls were hidden from the workers too
    assert results["cpu_model"].is_not_null().all()


def arm(*kinds):
    return "".join(
        f"processor\t: 0\nmodel name\t: ARMv8 Processor rev 1 (v8l)\nCPU implementer\t: {maker}\nCPU part\t: {part}\n\n"
        for maker, part in kinds
    )


@pytest.mark.parametrize(
    ("cpuinfo", "model"),
    [
        (arm(("0x41", "0xd0c"), ("0x41", "0xd0c")), "ARM Neoverse-N1"),
        (arm(("0x41", "0xd0b"), ("0x41", "0xd05")), "ARM Cortex-A55 + ARM Cortex-A76"),
        (arm(("0x61", "0x022")), "Apple part 0x022"),
        (arm(("0x99", "0x001")), "implementer 0x99 part 0x001"),
        ("cpu family\t: 6\nmodel name\t: Intel(R)  Xeon(R)\ncpu MHz\t: 2000\n", "Intel(R) Xeon(R)"),
    ],
)
def test_the_cpu_model(tmp_path, monkeypatch, cpuinfo, model):
    (tmp_path / "cpuinfo").write_text(cpuinfo)
    monkeypatch.setattr(cpu_model, "CPUINFO", tmp_path / "cpuinfo")
    assert cpu_model.cpu_model.__wrapped__() == model
