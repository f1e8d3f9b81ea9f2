"""Stopping promptly on Ctrl-C and SIGTERM."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_GRACE_SECONDS = 3.0
_RETRY_SECONDS = 0.01


class Stopped(KeyboardInterrupt):
    """A signal asked the run to stop."""

    def __init__(self, number: int) -> None:
        self.signal = signal.Signals(number)
        self.exit_status = 128 + number


@contextmanager
def stopping_on_signals() -> Iterator[None]:
    """Raise Stopped at a signal, and end the process if tidying up then takes too long.

    A thread that is compiling cannot be interrupted. Leaving it is safe: writes are atomic.
    """
    stopping = False

    def stop(number: int, frame: object) -> None:
        nonlocal stopping
        if not stopping:  # a second signal should not spoil the report
            stopping, stopped = True, Stopped(number)
            _after(_GRACE_SECONDS, os._exit, stopped.exit_status)
            raise stopped

    def try_again(lost: "sys.UnraisableHookArgs") -> None:
        """Python drops an exception raised in a destructor or in a callback of the compiler."""
        nonlocal stopping
        if isinstance(lost.exc_value, Stopped):
            _after(_RETRY_SECONDS, os.kill, os.getpid(), lost.exc_value.signal)
            stopping = False
        else:
            hook(lost)

    handlers = {number: signal.signal(number, stop) for number in (signal.SIGINT, signal.SIGTERM)}
    hook, sys.unraisablehook = sys.unraisablehook, try_again
    try:
        yield
    finally:
        if not stopping:
            sys.unraisablehook = hook
            for number, handler in handlers.items():
                signal.signal(number, handler)


def _after(seconds: float, action: Callable[..., object], *arguments: int) -> None:
    timer = threading.Timer(seconds, action, arguments)
    timer.daemon = True
    timer.start()
