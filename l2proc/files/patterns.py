"""Finding the files that a path in a job stands for."""

import glob
import os
from collections.abc import Iterable
from pathlib import Path

from l2proc.errors import JobError


def named_files(patterns: Iterable[Path], suffix: str | None = None) -> list[Path]:
    """Each file once, or each with this suffix. A pattern that names no file at all is refused."""
    paths: dict[Path, Path] = {}
    for pattern in patterns:
        if not (named := expand_pattern(pattern)):
            raise JobError(f"{pattern}: names no file. Check the path.")
        paths |= {path.resolve(): path for path in named if suffix in (None, path.suffix.lower())}
    return list(paths.values())


def expand_pattern(pattern: Path) -> list[Path]:
    """The files that a file, a folder or a glob names, sorted; none if nothing is there.

    Folders and wildcards skip hidden files, and `**` descends into subfolders. A name that exists
    is never taken as a glob, so a folder may be called `run [2]`.
    """
    root = existing_part(pattern)
    if root == pattern and not os.path.isdir(root):  # noqa: PTH112
        return [pattern]
    wildcards = "*" if root == pattern else str(pattern.relative_to(root))
    names = sorted(set(glob.glob(wildcards, root_dir=root, recursive=True)))  # noqa: PTH207
    return [path for name in names if os.path.isfile(path := root / name)]  # noqa: PTH113


def existing_part(pattern: Path) -> Path:
    """The longest beginning of a pattern that exists just as it is written."""
    parts = (pattern, *pattern.parents)
    # Unlike Path.exists, this does not raise for a forbidden folder or an overlong name.
    return next((part for part in parts if os.path.exists(part)), parts[-1])  # noqa: PTH110
