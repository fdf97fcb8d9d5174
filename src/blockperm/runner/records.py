"""Snakemake's records of what each job made. `make clean` runs this file, on any Python."""

import json
import shutil
from base64 import urlsafe_b64decode
from collections.abc import Iterator
from contextlib import suppress
from glob import escape
from pathlib import Path
from typing import Any

STATE = Path(".snakemake")
STAMPS = STATE / "stamps"
# Snakemake records no log of a job that failed or has no output, so each run lists its logs here.
LOG_LIST = STATE / "logs.txt"


def _records(kind: str) -> Iterator[tuple[Path, dict[str, Any]]]:
    """Each recorded output. A record's path spells it in base 64, cut into folders if long."""
    for file in filter(Path.is_file, (STATE / kind).rglob("*")):
        spelt = "".join(file.relative_to(STATE / kind).parts).replace("@", "")
        with suppress(ValueError):  # A killed run may leave half a record.
            yield Path(urlsafe_b64decode(spelt).decode()), json.loads(file.read_bytes())


def _stamps(record: dict[str, Any]) -> list[Path]:
    return [path for path in map(Path, record.get("input") or []) if STAMPS in path.parents]


def versions_that_made() -> dict[str, dict[str, str]]:
    """For each output, the versions in the stamp of the code that last made it."""
    return {
        str(output): json.loads(stamp.read_bytes()).get("versions", {})
        for output, record in _records("metadata")
        for stamp in _stamps(record)
        if stamp.suffix == ".code" and stamp.exists()
    }


def remove_outputs() -> None:
    """Remove what this workflow's jobs made or began, the folders left empty, and the records."""
    made = [output for output, _ in _records("incomplete")]
    for output, record in _records("metadata"):
        if _stamps(record):  # Any other is of another workflow in the same folder.
            made += [output, *map(Path, record.get("log") or [])]
    if LOG_LIST.exists():
        made += map(Path, LOG_LIST.read_text(encoding="utf-8").splitlines())
    for file in made:
        for path in (file, *file.parent.glob(f".{escape(file.name)}.*.partial")):
            if not path.is_dir():
                path.unlink(missing_ok=True)
        with suppress(OSError):
            for folder in list(file.parents)[:-2]:
                folder.rmdir()
    if STATE.is_symlink():
        STATE.unlink()
    shutil.rmtree(STATE, ignore_errors=True)


if __name__ == "__main__":
    remove_outputs()
