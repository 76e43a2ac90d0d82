import pytest


@pytest.fixture(autouse=True)
def _checked(request, monkeypatch):
    """Searches run on the checked variant, but for those of the public instances and where a test asks otherwise."""
    monkeypatch.setenv("SOLVER_CHECKED", "0" if {"optimised", "shared"} & set(request.fixturenames) else "1")


@pytest.fixture
def optimised():
    """Searches run on the variants that users get. Each takes seconds to link."""
