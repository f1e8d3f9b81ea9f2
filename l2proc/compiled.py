"""Numba compilation, with a cache that cannot go stale and needs no writable installation."""

import atexit
import functools
import hashlib
import logging
import os
import re
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

log = logging.getLogger(__name__)

_ROOT = Path(__file__).parent.parent
_IMPORT = re.compile(r"^from (l2proc[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def jitable(function: Function) -> Function:
    """Leave a function as it is for NumPy callers, and let kernels inline it."""
    return cast(Function, register_jitable(error_model="numpy", forceinline=True)(function))


def kernel(function: Function) -> Function:
    """Compile a hot loop on first use. It releases the GIL, and is cached on disk.

    There is no fast-math, so that a result never depends on where a sample falls in its chunk.
    """
    config: Any = numba.config  # its settings are made at run time
    users_choice = config.CACHE_DIR
    config.CACHE_DIR = str(_cache_folder() / _source_digest(function.__module__))
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    finally:
        config.CACHE_DIR = users_choice


@functools.cache
def _source_digest(module: str) -> str:
    """Hash a module with all it imports: numba alone misses edits to an inlined function."""
    sources: dict[str, str] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        path = _ROOT.joinpath(*name.split(".")).with_suffix(".py")
        if name not in sources and path.is_file():
            sources[name] = path.read_text(encoding="utf-8")
            for parent, members in _IMPORT.findall(sources[name]):
                pending += [parent, *(f"{parent}.{word}" for word in re.findall(r"\w+", members))]
    return hashlib.sha256(repr(sorted(sources.items())).encode()).hexdigest()[:16]


@functools.cache
def _cache_folder() -> Path:
    """The preferred cache, or a private copy of it where it cannot be written."""
    home_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    preferred = Path(os.environ.get("NUMBA_CACHE_DIR") or home_cache).absolute() / "l2proc"
    if not home_cache.startswith("~") or "NUMBA_CACHE_DIR" in os.environ:
        try:
            preferred.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=preferred).close()
            return preferred
        except OSError:
            pass
    private = Path(tempfile.mkdtemp(prefix="l2proc-kernels-"))
    atexit.register(shutil.rmtree, private, ignore_errors=True)
    if os.access(preferred, os.R_OK | os.X_OK):
        for source in preferred.rglob("*.nb?"):
            copy = private / source.relative_to(preferred)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
    return private


class _CompilationNotice(event.Listener):
    """Explain the pause, once."""

    given = False

    def on_start(self, started: event.Event) -> None:
        if not self.given and started.data["dispatcher"].py_func.__module__.startswith("l2proc"):
            self.given = True
            log.info("Compiling kernels. This takes under a minute, and later runs skip it.")

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _CompilationNotice())
