import pytest


@pytest.fixture(autouse=True)
def _checked(request, monkeypatch):
    """Searches run on the checked variant, but for those of the public instances and where a test asks otherwise."""
    monkeypatch.setenv("SOLVER_CHECKED", "0" if {"optimised", "shared"} & set(request.fixturenames) else "1")


@pytest.fixture
def optimised():
    """Searches run on the variants that users get. Each takes seconds to link."""


@pytest.fixture
def eager_restarts(monkeypatch):
    """The kernel and the reference restart at the first backtrack, since few small searches reach the tenth."""
    monkeypatch.setattr("solver._engine.policies.restarts._FIRST_CUTOFF", 1)
    monkeypatch.setattr("solver._engine.policies.luby._UNIT", 1)
    monkeypatch.setattr("solver._engine.policies.rotation._FIRST_CUTOFF", 1)
    monkeypatch.setattr("tests.support.reference.search.FIRST_CUTOFF", 1)
    monkeypatch.setattr("tests.support.reference.search.LUBY_UNIT", 1)
