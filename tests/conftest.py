import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# A shell starts a background job with Ctrl-C ignored, and its children would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
# Hundreds of child processes would each compile the project's sources anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

_SLOW_FIXTURES = {"shared", "slurm", "browser"}  # a test that uses one needs no marker
_QUICK = "not slow"
_LEFT_OUT = pytest.StashKey[int]()


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail a test that would be skipped")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome = "failed"
    return report


@pytest.fixture(scope="session")
def shared():
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "instances").is_dir():
        pytest.skip("needs the public instances and the paper's tables in ../shared")
    return folder


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    """Tests neither see nor change the user's downloads, and take no core from the user's campaigns."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HARNESS_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("HARNESS_CORE_GROUP", f"-tests-{os.getpid()}")
        yield


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if _SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)
        for group in ("test_slurm", "test_page"):  # the tests of a costly fixture stay in one process
            if item.path.stem.startswith(group):
                item.add_marker(pytest.mark.xdist_group(group))
    # With a cold cache one worker then compiles the solver while the other tests analysis, and neither waits.
    if first := next((item for item in items if "compiled" in item.fixturenames), None):
        items.insert(0, items.pop(items.index(first)))
    config.stash[_LEFT_OUT] = sum(bool(item.get_closest_marker("slow")) for item in items)
    if hasattr(config, "workeroutput"):
        config.workeroutput["left_out"] = config.stash[_LEFT_OUT]


def pytest_testnodedown(node):
    """Under xdist it is the workers that collect."""
    node.config.stash[_LEFT_OUT] = getattr(node, "workeroutput", {}).get("left_out", 0)


def pytest_terminal_summary(terminalreporter, config):
    if config.option.markexpr == _QUICK and (count := config.stash.get(_LEFT_OUT, 0)):
        terminalreporter.write_line(f"The slow tier ({count} of these tests) was left out. Add `-m slow` to run it.")
