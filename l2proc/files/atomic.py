"""Writing a file so that its name never shows a partial one."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from l2proc.errors import InputError

_NEARLY_NOTHING = 100_000  # bytes


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path beside `path`, and move it there once the block has succeeded."""
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        with partial.open("rb+") as written:
            os.fsync(written.fileno())
        partial.replace(path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({_cause(error, path.parent)}). "
            "Check the folder's free space and permissions."
        ) from error
    finally:
        with suppress(OSError):
            os.truncate(partial, 0)  # HDF5 keeps a failed file open, and with it its space
            partial.unlink()


def _cause(error: OSError, folder: Path) -> str:
    """HDF5 calls a full disk "HDF error" or "Permission denied"."""
    with suppress(OSError):
        disk = shutil.disk_usage(folder)
        if disk.free < min(_NEARLY_NOTHING, disk.total):
            return "the disk is full"
    return error.strerror or str(error)


def write_text(path: Path, text: str) -> None:
    """Write a whole text file, or leave the old one."""
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8")


def partial_files(folder: Path) -> dict[Path, str]:
    """The unfinished files in a folder, each with the name that it was to take."""
    return {path: path.name[1:].rsplit(".", 2)[0] for path in folder.glob(".*.partial")}
