"""Stopping promptly on Ctrl-C and SIGTERM."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_GRACE_SECONDS = 3.0


class Stopped(KeyboardInterrupt):
    """A signal asked the run to stop."""

    def __init__(self, number: int) -> None:
        self.name = signal.Signals(number).name
        self.exit_status = 128 + number


@contextmanager
def stopping_on_signals() -> Iterator[None]:
    """Raise Stopped at a signal, and end the process if tidying up then takes too long.

    A thread that is compiling cannot be interrupted. Leaving it is safe: writes are atomic.
    """

    def stop(number: int, frame: object) -> None:
        stopped = Stopped(number)
        deadline = threading.Timer(_GRACE_SECONDS, os._exit, [stopped.exit_status])
        deadline.daemon = True
        deadline.start()
        for other in previous:
            signal.signal(other, lambda *_: None)
        previous.clear()  # the process is ending, and a second signal should not spoil the report
        raise stopped

    numbers = [signal.SIGINT, signal.SIGTERM]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    previous = {number: signal.signal(number, stop) for number in numbers}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
