"""Write a file whole or not at all; read one, or take its checksum."""

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

# In a job of the workflow, this environment variable names a file of the job's run. If the run is
# killed, the next one removes that file.
RUN_VARIABLE = "BLOCKPERM_RUN"
# The name of a file beside that one, with the checksum of each file that a job has written.
WRITTEN = ".written"


def refuse_if_superseded() -> None:
    """A job that has outlived its run must not write over the results of the next."""
    run_file = os.environ.get(RUN_VARIABLE)
    if run_file and not Path(run_file).exists():
        raise OSError("the run that started this job has ended, and another has taken its place")


def _note_written(file: Path) -> None:
    """If the run is killed now, the next can still tell this file from one of the user's."""
    if run_file := os.environ.get(RUN_VARIABLE):
        with Path(run_file).with_name(WRITTEN).open("a", encoding="utf-8") as notes:
            notes.write(f"\n{sha256(file)}")


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """A scratch path that takes the place of `path` if the block ends without an error."""
    refuse_if_superseded()
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    for abandoned in path.parent.glob(f".{path.name}.*.partial"):
        abandoned.unlink(missing_ok=True)
    scratch = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        yield scratch
        refuse_if_superseded()
        _note_written(scratch)
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_file(path: str | Path, content: str | bytes) -> None:
    """Write bytes, or text as UTF-8."""
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)


def read_json(path: str | Path) -> Any:
    """The content of a JSON file, such as a job's settings."""
    return json.loads(Path(path).read_text(encoding="utf-8"))


def sha256(path: str | Path) -> str:
    """The checksum of a file's content."""
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
