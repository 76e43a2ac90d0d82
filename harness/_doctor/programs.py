"""The programs that runs need."""

import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

import llvmlite.binding as llvm

from harness._doctor.finding import Finding
from harness._suite.description import shipped_description, shipped_names
from harness._suite.installed import located, package_version

_JAVA_S = 20


def programs() -> Iterator[Finding]:
    try:
        llvm.check_jit_execution()
    except OSError:
        remedy = "ask the administrators to allow it (with SELinux, deny_execmem)"
        yield Finding("problem", "solver", "this machine forbids running code that was compiled in memory", remedy)
    yield _java()
    for name in shipped_names():
        try:
            yield Finding("ok", name, f"from {_source_of(name)}")
        except ValueError as error:
            yield Finding("note", name, f"only for suites that name it: {error}")


def _source_of(name: str) -> str:
    description = shipped_description(name)
    located(name, description.words()[0], Path("/"))
    if description.package:
        return package_version(name, description.package)
    return located(name, str(description.program), Path("/"), is_run=False)


def _java() -> Finding:
    remedy = "install Java, or load its module both here and in the profile's `setup`"
    if not (java := shutil.which("java")):
        return Finding("note", "Java", "there is none on the PATH; only ACE, Choco and sat4j need it", remedy)
    try:
        done = subprocess.run([java, "-version"], capture_output=True, text=True, errors="replace", timeout=_JAVA_S)
    except (OSError, subprocess.TimeoutExpired) as error:
        return Finding("warning", "Java", f"{java} does not start: {error}", remedy)
    said = next((line for line in (done.stderr + done.stdout).splitlines() if not line.startswith("Picked up")), "")
    return (
        Finding("warning", "Java", f"{java} fails: {said}", remedy) if done.returncode else Finding("ok", "Java", said)
    )
