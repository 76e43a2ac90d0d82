"""Turns a signal into an orderly stop."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

STOPPING = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1)


class Stopped(BaseException):
    def __init__(self, number: int) -> None:
        super().__init__(signal.Signals(number).name)
        self.number = number


class Signals:
    """A signal raises `Stopped`: at once, or inside `deferred` at the next `check`. Later ones change nothing."""

    def __init__(self, numbers: tuple[int, ...] = STOPPING) -> None:
        self.received: int | None = None
        self._numbers, self._deferring = numbers, False
        self.install()

    def install(self) -> None:
        """Call it again after importing polars and after `ray.init`, which put in handlers of their own."""
        for number in self._numbers:
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup stays in force
                signal.signal(number, self._handle)

    def _handle(self, number: int, _: FrameType | None) -> None:
        if self.received is None:
            self.received = number
            if not self._deferring:
                self.check()

    def check(self) -> None:
        if self.received is not None:
            raise Stopped(self.received)

    def disarm(self) -> None:
        """From here on, nothing is to be cut short."""
        self._deferring = True

    @contextmanager
    def deferred(self) -> Iterator[None]:
        self._deferring = True
        try:
            yield
        finally:
            self._deferring = False
