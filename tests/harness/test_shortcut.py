"""The way to `harness solve` that passes Typer by."""

import os
import random
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import solver
from harness._cli import shortcut
from harness._cli.app import app
from harness._cli.solve_flags import FLAGS
from harness._execute.start_up import SMALLEST
from solver import kernels
from solver.instances import as_xcsp3
from tests.support.commands import ROOT

PLAIN = {str: "AC", int: "3", float: "0.5", Path: "a=b.py"}
ODD = ["", "-", "--", "-h", "--help", "-1", "1e3", "1_0", " 2", "007", "1.", "٣", "nan", "--time", "i.xml", "x=1", "~"]


@pytest.fixture
def by_typer(monkeypatch):
    """What Typer calls the command with, or None."""
    command, calls = typer.main.get_command(app), []
    monkeypatch.setattr("harness._cli.solve.solve", lambda file, **given: calls.append({"file": file, **given}))

    def parse(words):
        with pytest.raises(SystemExit):
            command(["solve", *words])
        return calls.pop() if calls else None

    return parse


def plain_forms(flag):
    if flag.kind is bool:
        return [[spelling] for spelling in (flag.spelling, flag.opposite) if spelling]
    return [[flag.spelling, PLAIN[flag.kind]], [f"{flag.spelling}={PLAIN[flag.kind]}"]]


@pytest.mark.parametrize("name", FLAGS)
def test_every_flag_takes_it(name, by_typer):
    for form in plain_forms(FLAGS[name]):
        words = [*form * (1 + FLAGS[name].repeats), "i.xml"]
        assert shortcut.parse(words) == by_typer(words)
        assert set(shortcut.parse(words)) == {"file", name}


def test_it_reads_what_typer_does_or_declines(by_typer):
    forms = [form for flag in FLAGS.values() for form in plain_forms(flag)]
    chance, taken = random.Random(1), 0
    for _ in range(2000):
        words = [word for form in [["i.xml"], *chance.choices(forms, k=chance.randrange(4))] for word in form]
        place, odd = chance.randrange(len(words)), chance.choice(ODD)
        words[place : place + 1] = chance.choice(
            [[], [odd], [odd, words[place]], [f"{words[place].partition('=')[0]}={odd}"]]
        )
        if given := shortcut.parse(words):
            assert given == by_typer(words), words
            taken += 1
    assert 100 < taken < 1000


@pytest.fixture
def smallest(tmp_path):
    (tmp_path / "i.xml").write_text(as_xcsp3(solver.generate(SMALLEST[0], **SMALLEST[1])))
    return tmp_path / "i.xml"


def test_the_file_that_start_up_is_measured_on_needs_no_other_kernel(smallest):
    assert kernels.shape_of(solver.load(smallest)) == kernels.shape_of(solver.generate(SMALLEST[0], **SMALLEST[1]))


@pytest.mark.parametrize("flags", [[], ["--preset", "best"]])
def test_what_a_plain_solve_imports(tmp_path, flags):
    (tmp_path / "i.xml").write_text(as_xcsp3(solver.generate("model_rb", variables=8)))
    script = "import sys, numpy; before = {*sys.modules}; from harness._cli import main; main(); "
    script += "print(*sys.modules.keys() - before, file=sys.stderr)"
    for _ in ("to fill the cache", "warm"):
        command = [sys.executable, "-c", script, "solve", tmp_path / "i.xml", *flags]
        imported = set(subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr.split())
    unwanted = {
        "typer",
        "rich",
        "pydantic",
        "numba",
        "ray",
        "polars",
        "analysis",
        "numpy.ma",
        "solver._flatten.non_binary",
    }
    unwanted |= {"logging", "subprocess", "hashlib", "json", "solver._formats.xcsp2", "solver._engine.plugged.events"}
    assert "solver._api.solve" in imported
    assert not imported & unwanted


@pytest.mark.parametrize("words", [[], ["--"]], ids=["shortcut", "typer"])
def test_a_reader_that_has_gone_is_no_error_to_report(smallest, words):
    solver.solve(solver.load(smallest))
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-u", "-m", "harness", "solve", *words, smallest]
    done = subprocess.run(command, cwd=ROOT, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")
