"""The same counters from the code for other CPUs, which takes other paths through the vector operations."""

import os
import platform
import subprocess
import sys

import pytest

from solver._compiler import target
from tests.support.commands import ROOT

SCRIPT = """
import solver
from tests.support.problems import counters
SIZES = (12, 20, 30, 40, 64, 70)
networks = [solver.generate("model_rb", variables=18, values=values, tightness=0.35) for values in SIZES]
networks += [solver.generate("frequency", links=40, separation=6), solver.generate("queen", size=6, colors=6)]
for network in networks:
    for heuristic in ("AC", "maxRPC", "H12or"):
        print(counters(solver.solve(network, solver.Config(heuristic=heuristic, seed=1))))
"""
CPUS = [{"NUMBA_CPU_NAME": "generic"}, {"NUMBA_CPU_NAME": "x86-64", "NUMBA_CPU_FEATURES": "+avx2,+popcnt"}]


@pytest.mark.slow
@pytest.mark.usefixtures("optimised")
def test_generic_and_avx2_agree_with_this_cpu():
    if platform.machine() != "x86_64" or "+avx2" not in target.cpu().features:
        pytest.skip("needs a CPU with AVX2")
    runs = [
        subprocess.Popen(
            [sys.executable, "-c", SCRIPT], cwd=ROOT, env=os.environ | cpu, stdout=subprocess.PIPE, text=True
        )
        for cpu in [{}, *CPUS]
    ]
    native, generic, avx2 = (run.communicate()[0] for run in runs)
    assert native.count("nodes") == 24
    assert native == generic == avx2
