"""The whole command, beside a script that only reads and writes."""

import compileall
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

import l2proc
from benchmarks.shared import orbit_job, verdict

_REPEATS = 7
_L2PROC = (sys.executable, "-m", "l2proc")


def main(folder: Path) -> bool:
    job_file = orbit_job(folder)
    compileall.compile_dir(Path(l2proc.__file__).parent, quiet=1)  # as installing a wheel does
    run = (*_L2PROC, "run", job_file, "--force", "--quiet", "--set", "output.quicklook=false")
    floor = (sys.executable, Path(__file__).with_name("read_and_write.py"), job_file.parent)
    fresh_install = os.environ | {"NUMBA_CACHE_DIR": str(folder / "kernels")}
    one_blas_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # as l2proc sets for itself
    _, first_run = _seconds((*_L2PROC, "run", job_file, "--force", "--quiet"), fresh_install)
    pairs = [
        (_seconds(run, fresh_install)[0], _seconds(floor, one_blas_thread)[0])
        for _ in range(_REPEATS)
    ]
    ours, least = map(median, zip(*pairs, strict=True))
    ratio = median(ours / least for ours, least in pairs)  # in pairs, as a machine's speed drifts
    help_time = min(_seconds((*_L2PROC, "--help"))[1] for _ in range(_REPEATS))

    print(f"\n`l2proc run` on that orbit takes {ours:.2f} s of CPU, and the floor {least:.2f} s:")
    return all(
        [
            verdict("l2proc run / importing, reading and writing alone", ratio, at_most=2.5),
            verdict("seconds for l2proc --help", help_time, at_most=0.5),
            verdict("seconds for the first run, which compiles", first_run, at_most=60),
        ]
    )


def _seconds(command: tuple, environment: dict[str, str] | None = None) -> tuple[float, float]:
    """CPU and wall time."""
    before, began = os.times(), time.perf_counter()
    subprocess.run(command, env=environment, check=True, stdout=subprocess.DEVNULL)
    after = os.times()
    cpu = (
        after.children_user + after.children_system - before.children_user - before.children_system
    )
    return cpu, time.perf_counter() - began
