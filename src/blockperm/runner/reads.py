"""The files that a notebook really reads, whatever its syntax, as noted while it runs.

The notes are kept with Snakemake's records. They serve twice: a notebook that has read a table
which its text did not show waits for every table, and one whose other files changed is run again.
"""

import hashlib
import json
import os
import re
import site
import sys
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from blockperm.runner.records import STATE
from blockperm.runner.sources import PACKAGE
from blockperm.studies import layout
from blockperm.studies.files import read_json, refuse_if_superseded, sha256, write_file
from blockperm.studies.tables import seal_path

# The stamp of a job's code stands for the first of these, and the system's files are no data.
_NOT_DATA = [str(PACKAGE), sys.prefix, sys.base_prefix, *site.getsitepackages()]
_NOT_DATA += ["/dev", "/etc", "/proc", "/sys", "/usr/lib", "/usr/share"]


def listen(log: str) -> None:
    """From now on, add to `log` each file that this process opens. This runs in the kernel."""
    descriptor = os.open(log, os.O_WRONLY | os.O_APPEND)

    def note(event: str, details: tuple[Any, ...]) -> None:
        if event == "open" and not isinstance(details[0], int):
            if writing := bool(details[2] & (os.O_WRONLY | os.O_RDWR)):
                refuse_if_superseded()
            path = str(Path(os.fsdecode(details[0])).absolute())
            os.write(descriptor, f"{json.dumps([path, writing])}\n".encode())

    sys.addaudithook(note)


def files_read(log: Path) -> Iterator[Path]:
    """The data in such a log: not what the notebook wrote itself, nor libraries or hidden files."""
    opened = {tuple(json.loads(line)) for line in log.read_text(encoding="utf-8").splitlines()}
    here, written = Path.cwd(), {name for name, writing in opened if writing}
    ignored = [Path(folder) for folder in _NOT_DATA if not here.is_relative_to(folder)]
    for name in sorted({name for name, _ in opened} - written):
        path = Path(os.path.normpath(name))
        if path.parent.name == "__pycache__" and path.match("*.*.pyc"):
            path = path.parent.with_name(f"{path.name.partition('.')[0]}.py")
        if not any(map(path.is_relative_to, ignored)):
            path = path.relative_to(here) if path.is_relative_to(here) else path
            own_parts = set(path.parts) - set(here.parts)
            if not any(part.startswith(".") for part in own_parts):
                yield path


def files_named(notebook: str | Path) -> set[Path]:
    """The user's files that the code names, which a subprocess or a C library opens unseen."""
    cells = (cell for cell in read_json(notebook)["cells"] if cell["cell_type"] == "code")
    code = "\n".join("".join(cell["source"]) for cell in cells)
    words = {*re.findall(r"[\w./-]+", code), *re.findall(r"(?<=['\"])[^'\"\n]+", code)}
    files = (Path(word) for word in words if os.path.isfile(word))  # noqa: PTH113
    generated = (layout.RESULTS, layout.LOGS, layout.FIGURES, *map(Path, _NOT_DATA))
    return {file for file in files if not any(map(file.is_relative_to, generated))}


def _checksum(path: str | Path) -> str | None:
    return sha256(path) if os.access(path, os.R_OK) and Path(path).is_file() else None


def _is_table(path: Path) -> bool:
    """Whether a run has made this table, or else might make it."""
    folder = layout.RESULTS in (path.parent, path.parent.parent) or path.parent == layout.FIGURES
    return folder and path.suffix == ".csv" and (seal_path(path).exists() or not path.exists())


class Reads:
    """The notes on one notebook with one choice of its parameters."""

    def __init__(self, notebook: str | Path, parameters: dict[str, Any]) -> None:
        key = json.dumps([sha256(notebook), parameters], default=str).encode()
        self.notebook = notebook
        self.path = STATE / "reads" / f"{hashlib.sha256(key).hexdigest()[:16]}.json"
        notes = read_json(self.path) if self.path.exists() else {}
        self.needs_every_table: bool = notes.get("needs_every_table", False)
        self.checksums: dict[str, str | None] = notes.get("checksums", {})

    def keep(self, files: Collection[Path], tables: Collection[Path]) -> None:
        """Note the `files` that an execution read, beside the `tables` that were built for it.

        Any other table of the run may have been out of date, so having read one is an error.
        """
        others = [file for file in files if file not in tables]
        had_every_table = layout.CLAIMS in tables  # `load` cannot name this one.
        unbuilt = [] if had_every_table else list(filter(_is_table, others))
        self.needs_every_table |= bool(unbuilt)
        self.checksums = {str(file): _checksum(file) for file in others}
        notes = {"needs_every_table": self.needs_every_table, "checksums": self.checksums}
        write_file(self.path, json.dumps(notes, indent=1) + "\n")
        if unbuilt:
            raise ValueError(
                f"{self.notebook} reads {unbuilt[0]}, which its text does not show, so the table "
                "was not built for it. Run again: the figure now waits for every table."
            )

    def last_change(self) -> str:
        """Text that is new once a file has changed, and stays when the notebook has run again."""
        change = self.path.with_suffix(".change")
        now = {file: _checksum(file) for file in self.checksums}
        if now != self.checksums:
            write_file(change, json.dumps([self.checksums, now]))
        return _checksum(change) or ""
