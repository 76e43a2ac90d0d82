"""What the project declares that it runs on. `.ci/lowest` runs a campaign on the lowest of it."""

import re
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

from harness._common.installation import code_version
from tests.support.commands import ROOT, harness

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
MINORS = [minor for minor in range(30) if f"3.{minor}" in SpecifierSet(PROJECT["requires-python"])]


@pytest.mark.parametrize("package", ["ray", "numba", "llvmlite"])
@pytest.mark.parametrize("platform", ["manylinux.*x86_64", "manylinux.*aarch64", "macosx.*arm64"])
def test_every_allowed_python_has_a_wheel(package, platform):
    (locked,) = [one for one in tomllib.loads((ROOT / "uv.lock").read_text())["package"] if one["name"] == package]
    wheels = "\n".join(wheel["url"] for wheel in locked["wheels"])
    assert [minor for minor in MINORS if not re.search(f"-cp3{minor}-{platform}", wheels)] == []


@pytest.mark.parametrize(("package", "version"), [("pyarrow", "18.0.0"), ("polars", "1.30.0")])
def test_versions_that_crash_are_not_allowed(package, version):
    (declared,) = [one for one in map(Requirement, PROJECT["dependencies"]) if one.name == package]
    assert version not in declared.specifier


def test_the_command_tells_its_version(tmp_path):
    assert harness("--version", cwd=tmp_path).stdout == f"harness {PROJECT['version']}\n"


def test_the_readme_names_the_allowed_pythons():
    assert f"Python 3.{MINORS[0]} to 3.{MINORS[-1]}" in (ROOT / "README.md").read_text()


def test_the_checked_variant_counts_as_another_version(monkeypatch):
    monkeypatch.setenv("SOLVER_CHECKED", "0")
    plain = code_version.__wrapped__()
    monkeypatch.setenv("SOLVER_CHECKED", "1")
    assert code_version.__wrapped__() == f"{plain}.checked"
