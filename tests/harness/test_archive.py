"""An archive repeats its runs elsewhere, and holds nothing of the machine that made it."""

import gzip
import hashlib
import os
import random
import shutil
import socket
import subprocess
import sys
import tarfile
import tomllib
from pathlib import Path
from unittest.mock import patch

import pytest

import analysis
from harness._archive.privacy import Privacy
from harness._suite.plan import make_plan
from tests.support.commands import EASY, ROOT, harness, in_process, suite
from tests.support.peers import campaign

SOLVER = """#!/bin/sh
echo "c run by $USER on $(hostname) as $0 in $PWD on $1" | tee $USER.log | gzip > log.gz
cat $USER.log; echo "c z.f$(printf @)example.org $0" | sed 's,/,\\\\/,g'
. "$(dirname "$0")/lib/answer.sh"
"""
SUITE = """
checker = ["./check.sh", "{{file}}"]
[solver.mine]
command = ["{tools}/solve.sh", "{{file}}", "--config={{config}}"]
parameters.config = ["fast.ini", "../shared/slow.ini"]
keep = ["*.log", "*.gz"]
[solver.other]
command = ["sh", "../shared/other.sh", "{{file}}"]
[[instances]]
path = "{instances}/**/*.cnf"
tags.source = "{instances}/x"
[report]
labels.other = "Rival"
"""


def written(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
        (folder / name).chmod(0o755 if name.endswith(".sh") else 0o644)


@pytest.fixture
def experiment(tmp_path, monkeypatch):
    home = tmp_path / "home/zelda"
    monkeypatch.setenv("USER", "zelda")
    monkeypatch.setenv("LOGNAME", "zelda")
    answer = "echo s UNSATISFIABLE\n"
    written(home, {"my tools/solve.sh": SOLVER, "my tools/lib/answer.sh": answer, "my tools/secret.txt": ""})
    written(
        home, {"shared/other.sh": answer, "shared/slow.ini": "2", "work/fast.ini": "1", "work/check.sh": "#!/bin/sh"}
    )
    written(home, {"data/a/one.cnf": "p cnf 1 2\n1 0\n-1 0\n", "data/zelda/two.cnf": "p cnf 2 2\n2 0\n-2 0\n"})
    campaign(suite(home / "work", SUITE.format(tools=home / "my tools", instances=home / "data"), "mine.toml"))
    return home / "work"


def unpacked(file, folder):
    with tarfile.open(file) as tar:
        assert {(member.uname, member.uid) for member in tar} == {("", 0)}
        tar.extractall(folder, filter="data")
    return folder / file.name.removesuffix(".tar.gz")


def all_text(folder):
    files = [file for file in folder.rglob("*") if file.is_file() and file.suffix != ".arrow"]
    contents = [gzip.decompress(f.read_bytes()) if f.suffix == ".gz" else f.read_bytes() for f in files]
    names = "\n".join(str(file.relative_to(folder)) for file in files)
    texts = [content.decode(errors="replace").partition("<script>")[0] for content in contents]  # before Vega's code
    return "\n".join([names, *texts, analysis.load_results(folder / "results").write_csv()])


@pytest.mark.slow
def test_it_repeats_its_runs_after_the_original_is_deleted(experiment, tmp_path):
    (experiment / "../shared/other.sh").write_text("edited since")
    done = in_process("archive", "results", "--anonymous", f"--out={tmp_path}/paper.tar.gz", cwd=experiment)
    assert "lib/answer.sh" in done.stderr and "warning" not in done.stderr.replace("warning: some runs were made", "")
    shutil.rmtree(tmp_path / "home")
    folder = unpacked(tmp_path / "paper.tar.gz", tmp_path / "elsewhere")
    text = all_text(folder)
    assert "c run by user on host1" in text and "Rival" in (folder / "report/tables/ranking.tex").read_text()
    assert [
        word for word in (str(tmp_path), "zelda", f" {socket.gethostname()} ", "secret", "/tmp", "z.f@") if word in text
    ] == []

    stored = analysis.load_results(folder / "results").sort("run_id")
    assert in_process("replay", stored["run_id"][0], "results", cwd=folder).returncode == 0
    again = campaign(folder / "suite.toml", folder / "again")[0].sort("run_id")
    same = ["run_id", "instance", "class", "config", "status", "tags"]
    assert again.select(same).equals(stored.select(same)) and again["status"].to_list() == ["UNSAT"] * 6
    assert "warning" not in in_process("compare", "results", "again", cwd=folder).stdout.replace("warning: wall", "")
    assert campaign(folder / "suite.toml", folder / "results")[1] == []


def test_what_cannot_go_in_is_named_and_nothing_is_written(experiment):
    assert "ends in .tar.gz" in in_process("archive", "results", "--out=a.zip", cwd=experiment, expect=2).stderr
    (experiment / "../data/a/one.cnf").write_text("another")
    assert "one.cnf: the file has changed" in in_process("archive", "results", cwd=experiment, expect=2).stderr
    assert list(experiment.glob("*.tar.gz*")) == []


@pytest.mark.slow
def test_a_pinned_instance_stays_a_download_and_a_path_in_a_program_is_pointed_out(tmp_path):
    formula = "p cnf 1 2\n1 0\n-1 0\n"
    written(
        tmp_path, {"a.cnf": formula, "run.sh": f"#!/bin/sh\n# from {tmp_path}/src\necho s UNSATISFIABLE", "x/y": ""}
    )
    pin = {"path": "a.cnf", "url": "http://127.0.0.1:9/a.cnf", "sha256": hashlib.sha256(formula.encode()).hexdigest()}
    entry = "".join(f'{key} = "{value}"\n' for key, value in pin.items())
    campaign(suite(tmp_path, f'solver.mine.command = ["./run.sh", "{{file}}", "{tmp_path}/x"]\n[[instances]]\n{entry}'))
    said = in_process("archive", "results", "--include=x", cwd=tmp_path).stderr
    assert "is in run.sh" in said and "which is no file" in said
    folder = unpacked(tmp_path / "results.tar.gz", tmp_path / "elsewhere")
    assert tomllib.loads((folder / "suite.toml").read_text())["downloads"] == [pin]
    assert (list(folder.rglob("*.cnf")), (folder / "x/y").is_file()) == ([], True)


@pytest.mark.slow
def test_plug_ins_generated_instances_and_real_solvers_through_the_commands(tmp_path):
    work = tmp_path / "work"
    in_process("init", "work", cwd=tmp_path)
    in_process("generate", "queen", "size=4", "colors=4", f"--out={tmp_path}/q.xml", cwd=work)
    text = (
        'plugins = ["mine.py"]\nheuristics = ["AC", "recent"]\nsolvers = ["cosoco", "CP-SAT"]\ntrace = [true, false]\n'
    )
    suite(work, text + '[[instances]]\npath = "../q.xml"\n' + EASY)
    harness("local", "suite.toml", cwd=work)
    assert "warning" not in harness("archive", f"--out={tmp_path}/a.tar.gz", cwd=work).stderr
    shutil.rmtree(work)
    (tmp_path / "q.xml").unlink()
    folder = unpacked(tmp_path / "a.tar.gz", tmp_path / "elsewhere")
    assert str(tmp_path) not in all_text(folder) and str(ROOT) not in all_text(folder)
    for command in (folder / "README.md").read_text().split("```")[1].splitlines()[1:]:
        printed = harness(*command.split()[1:], cwd=folder).stdout
    assert "Before and after" in printed and "Changed" not in printed
    before, after = (analysis.load_results(folder / name).sort("run_id") for name in ("results", "again"))
    assert len(before) == 18 and before["run_id", "status", "nodes"].equals(after["run_id", "status", "nodes"])


@pytest.mark.slow
@pytest.mark.parametrize("release", ["release-0.1.0", "release-0.1.0-solvers"])
def test_results_of_an_earlier_release_are_archived_once_their_suite_has_run(tmp_path, release):
    work = shutil.copytree(ROOT / "tests/data" / release, tmp_path / "work")
    harness("local", "suite.toml", "--out=results", cwd=work)
    in_process("archive", "results", cwd=work)
    folder = unpacked(work / "results.tar.gz", tmp_path)
    assert set(make_plan(folder / "suite.toml").runs["run_id"]) == set(
        analysis.load_results(folder / "results")["run_id"]
    )


@pytest.mark.parametrize("seed", range(20))
def test_no_folder_survives_wherever_it_stands_and_other_slashes_do(seed):
    chance = random.Random(seed)
    privacy = Privacy(Path("/data/zelda/my work/suite.toml"), [Path("/big disk/zelda")], ["n7.lab.example.org"])
    folder = chance.choice(["/data/zelda/my work", "/big disk/zelda", "/scratch/zelda/x", Path.home() / "zelda"])
    before, after = chance.choice(["", " ", '"', "--in=", "(", "a.jar:", "\n"]), chance.choice(["", '"', ":12", " ok"])
    scrubbed = privacy.scrubbed(f"{before}{folder}/file.cnf{after} N7.lab.example.org n7 lab.example.org")
    assert "zelda" not in scrubbed and scrubbed.endswith(f"/file.cnf{after} host1 host1 domain")
    kept = "v <list> x[] </list><a/>\nc 3/4/5 div(x,2)/a/b https://example.org/a/b /usr/bin/java SAT n70"
    assert privacy.scrubbed(kept) == kept


def test_best_known_values_and_report_settings_come_from_the_suite_and_repeat_no_run(tmp_path):
    written(tmp_path, {f"{name}.txt": f"echo o {value}; echo s SATISFIABLE" for name, value in (("a", 10), ("b", 8))})
    text = 'solver.mine.command = ["sh", "{file}"]\n[[instances]]\npath = "*.txt"\n'
    campaign(suite(tmp_path, text))
    for given, message in (("5", "give a table of values by name"), ("{ c = 5 }", "is named 'c'"), ('"5"', "a number")):
        assert (
            message in in_process("plan", suite(tmp_path, f"{text}best_known = {given}"), cwd=tmp_path, expect=2).stderr
        )
    assert campaign(suite(tmp_path, text + 'best_known.a = 5\n[report]\nlabels.mine = "Then"'))[1] == []

    def row():
        return in_process("summarize", "results", cwd=tmp_path).stdout.split("virtual best")[1].splitlines()[1].split()

    suite(tmp_path, text + '[report]\nlabels.mine = "Now"\ncolumns = "gap"')
    assert row() == ["Now", "25.0%"]
    (tmp_path / "suite.toml").unlink()
    assert row()[0] == "Then"


@pytest.mark.slow
def test_programs_keep_their_places_relative_to_what_they_need(tmp_path):
    wrapper = '#!/bin/sh\nexec "$(dirname "$0")/../build/solver" "$1"'
    reader = '#!/bin/sh\ncd "$(dirname "$0")"; cat ../data/*'
    written(
        tmp_path / "old", {"work/run.sh": wrapper, "tool/bin/read.sh": reader, "tool/data/answer": "s UNSATISFIABLE\n"}
    )
    written(
        tmp_path / "old",
        {"work/a.cnf": "p cnf 1 2\n1 0\n-1 0\n", "work/one.py": "print('s UNSATISFIABLE', 'by Lovelace'[:0])"},
    )
    written(
        tmp_path,
        {
            "lib.c": '#include <stdio.h>\nvoid say(void) { puts("s UNSATISFIABLE"); }',
            "main.c": "void say(void); int main() { say(); }",
        },
    )
    (build := tmp_path / "old/build/lib").mkdir(parents=True)
    subprocess.run(["cc", "-shared", "-fPIC", tmp_path / "lib.c", "-o", build / "libsay.so"], check=True)
    subprocess.run(
        ["cc", tmp_path / "main.c", f"-L{build}", "-lsay", "-Wl,-rpath,$ORIGIN/lib", "-o", build.parent / "solver"],
        check=True,
    )
    commands = {"a": '"./run.sh"', "b": '"../tool/bin/read.sh"', "c": f'"{sys.executable}", "one.py"'}
    text = "".join(f'solver.{name}.command = [{words}, "{{file}}"]\n' for name, words in commands.items())
    campaign(suite(tmp_path / "old/work", text + '[[instances]]\npath = "a.cnf"'))
    flags = "--include=../tool/data", "--hide=Lovelace", f"--out={tmp_path}/a.tar.gz"
    assert "'Lovelace' is in one.py" in in_process("archive", "results", *flags, cwd=tmp_path / "old/work").stderr
    shutil.rmtree(tmp_path / "old")
    folder, path = (
        unpacked(tmp_path / "a.tar.gz", tmp_path),
        {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"},
    )
    for run_id in analysis.load_results(folder / "results")["run_id"]:
        assert "s UNSATISFIABLE" in harness("replay", run_id, "results", cwd=folder, env=path).stdout
    with patch.dict(os.environ, path):
        assert campaign(folder / "suite.toml", folder / "again")[0]["status"].to_list() == ["UNSAT"] * 3
