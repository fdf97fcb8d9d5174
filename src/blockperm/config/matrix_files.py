"""The matrices of a folder, named by their files."""

import re
from glob import glob
from pathlib import Path


def files_by_name(pattern: str) -> dict[str, str]:
    """The files that a pattern such as `mats/*.csv` matches, with m2 before m10.

    A matrix has its file's name without the suffix. Unusual characters in it become _.
    """
    found: dict[str, str] = {}
    # Unlike `Path.glob`, this takes absolute patterns and passes over hidden files.
    matches = glob(pattern, recursive=True)  # noqa: PTH207
    paths = (path for path in matches if Path(path).is_file())
    for path in sorted(paths, key=_natural_order):
        name = re.sub(r"^\W|[^\w.+() -]", "_", Path(path).stem)
        if found.setdefault(name, path) != path:
            raise ValueError(f"{found[name]} and {path} would both be named {name!r}")
    if not found:
        message = f"no file matches {pattern!r} in {Path.cwd()}"
        if Path(pattern).is_dir():
            message += f"; for all of that folder's files, write {str(Path(pattern, '*'))!r}"
        raise ValueError(message)
    return found


def _natural_order(path: str) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), path), path
