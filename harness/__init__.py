"""Plans, runs and stores experiments. These four functions and the `harness` command are its whole interface."""

TYPE_CHECKING = False  # importing typing would slow down `harness solve`
if TYPE_CHECKING:
    from harness._api.campaigns import plan, run, status, submit

__all__ = ["plan", "run", "status", "submit"]


def __getattr__(name: str) -> object:
    """Every worker and `harness solve` import this package, and must not pay for planning."""
    if name not in __all__:
        raise AttributeError(f"module 'harness' has no attribute {name!r}")
    from harness._api import campaigns

    return getattr(campaigns, name)


def __dir__() -> list[str]:
    return __all__
