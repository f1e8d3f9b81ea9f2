"""Holds one process just before a file that it has written would take its name.

On the PYTHONPATH of a real l2proc or dask worker, this lets a test act at a known moment. The first
process to reach its GATE_AT-th write puts its id in the file GATE, and waits until that is emptied.
"""

import itertools
import os
import time
from contextlib import suppress
from pathlib import Path

_fsync, _writes = os.fsync, itertools.count(1)


def _held_fsync(descriptor):
    if next(_writes) == int(os.environ["GATE_AT"]):
        gate = Path(os.environ["GATE"])
        with suppress(FileExistsError):
            with gate.open("x") as file:
                file.write(str(os.getpid()))
            while gate.read_text():
                time.sleep(0.02)
    _fsync(descriptor)


os.fsync = _held_fsync
