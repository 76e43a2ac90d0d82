"""The limit on open files. Ray's head holds sockets for every worker, so a large job needs more than 1,024."""

import resource
from contextlib import suppress

# macOS calls its hard limit infinite, but refuses more than a number of its own.
_WANTED = (2**20, 65_536, 10_240)


def allow_many_open_files() -> None:
    """For this process, and for those that it goes on to start."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    for wanted in _WANTED:
        allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
        if soft == resource.RLIM_INFINITY or soft >= allowed:
            return
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
            return
