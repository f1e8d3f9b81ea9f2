"""Reading a file that may be compressed, up to a limit."""

import bz2
import gzip
import io
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import ncompress

from l2proc.errors import InputError

MAX_TEXT_BYTES = 64 * 2**20  # the largest real files are IONEX at 15 minutes, 7 MB
MAX_BINARY_BYTES = 512 * 2**20

_GZIP, _BZIP2, _LZW = b"\x1f\x8b", b"BZh", b"\x1f\x9d"


class _Full(Exception):
    pass


class _LimitedBuffer(io.BytesIO):
    def __init__(self, limit: int) -> None:
        super().__init__()
        self.limit = limit

    def write(self, data: Any) -> int:
        if self.tell() > self.limit:
            raise _Full
        return super().write(data)


def is_compressed(path: Path) -> bool:
    """Judged by content, since a download may have been unpacked and kept its name."""
    with path.open("rb") as file:
        return file.read(3).startswith((_GZIP, _BZIP2, _LZW))


def read_whole(path: Path, limit: int) -> bytes:
    """The content of a plain, gzip, bzip2 or .Z file."""
    content = read_start(path, limit + 1)
    if len(content) > limit:
        raise InputError(
            f"{path}: holds more than the limit of {limit // 2**20} MB for a text file or a "
            "compressed one. If it is NetCDF, unpack it first."
        )
    return content


def read_start(path: Path, size: int) -> bytes:
    """The first `size` bytes of the content; no more than that is unpacked."""
    try:
        with path.open("rb") as file:
            magic = file.read(3)
            file.seek(0)
            if magic.startswith(_LZW):
                return _unpack_lzw(file, size)
            if magic.startswith(_GZIP):
                return gzip.GzipFile(fileobj=file).read(size)
            return bz2.BZ2File(file).read(size) if magic == _BZIP2 else file.read(size)
    except PermissionError as error:
        raise InputError(f"{path}: cannot be read. Check its permissions.") from error
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise InputError(f"{path}: is truncated or damaged ({error}). Fetch it again.") from error


def _unpack_lzw(file: io.BufferedReader, size: int) -> bytes:
    buffer = _LimitedBuffer(size)
    with suppress(_Full):
        ncompress.decompress(file, buffer)
    return buffer.getvalue()[:size]
