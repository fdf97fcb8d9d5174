"""The files that a notebook really reads, as noted while it runs.

The notes have two uses. A figure is drawn again when one of its files has changed. And if a
notebook reads a table that no plain call of `load` names, its job waits for every table in future.
"""

import hashlib
import json
import os
import re
import sys
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from blockperm.runner.records import STATE
from blockperm.storage import layout
from blockperm.storage.files import read_json, refuse_if_superseded, sha256, write_file
from blockperm.storage.seals import seal_path

_SYSTEM_FOLDERS = ("/dev", "/etc", "/proc", "/sys", "/usr/lib", "/usr/share")
_CACHE_VARIABLES = ("MPLCONFIGDIR", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR", "PYTHONPYCACHEPREFIX")
_FONTS = (".afm", ".otf", ".ttc", ".ttf")  # On its first run, Matplotlib opens all that it finds.


def listen(log: str) -> None:
    """From now on, add to `log` each file that this process opens. This runs in the kernel."""
    descriptor = os.open(log, os.O_WRONLY | os.O_APPEND)

    def note(event: str, details: tuple[Any, ...]) -> None:
        if event != "open":
            return
        file, _, flags = details
        if isinstance(file, int):  # The descriptor of a file that is open already.
            return
        writing = bool(flags & (os.O_WRONLY | os.O_RDWR))
        if writing:
            refuse_if_superseded()
        path = str(Path(os.fsdecode(file)).absolute())
        os.write(descriptor, f"{json.dumps([path, writing])}\n".encode())

    sys.addaudithook(note)


def _folders_without_data() -> list[Path]:
    """The folders of the system, of caches, and of code, which the job's stamp follows."""
    code = [str(Path(__file__).parents[1]), sys.prefix, sys.base_prefix]
    # Libraries may be in any folder of the path, as a cluster's modules are.
    code += [folder for folder in sys.path if any(Path(folder).glob("*.dist-info"))]
    caches = [os.environ[name] for name in _CACHE_VARIABLES if os.environ.get(name)]
    folders = (Path(folder).absolute() for folder in (*code, *_SYSTEM_FOLDERS, *caches))
    return [folder for folder in folders if not Path.cwd().is_relative_to(folder)]


def files_read(log: Path) -> Iterator[Path]:
    """The data files in such a log: no library, no hidden file, nothing that the notebook wrote."""
    opened = [json.loads(line) for line in log.read_text(encoding="utf-8").splitlines()]
    written = {name for name, writing in opened if writing}
    here, ignored = Path.cwd(), _folders_without_data()
    for name in sorted({name for name, _ in opened} - written):
        path = Path(os.path.normpath(name))
        if path.match("__pycache__/*.*.pyc"):  # Follow the module's source in its place.
            path = path.parent.with_name(f"{path.name.partition('.')[0]}.py")
        is_hidden = any(part.startswith(".") and part not in here.parts for part in path.parts)
        is_font = path.suffix.lower() in _FONTS
        if not (is_hidden or is_font or any(map(path.is_relative_to, ignored))):
            yield path.relative_to(here) if path.is_relative_to(here) else path


def files_named(notebook: str | Path, parameters: dict[str, Any]) -> set[Path]:
    """The user's files that the notebook's code or parameters name.

    `listen` does not see a file that a subprocess or a C library opens.
    """
    cells = [cell for cell in read_json(notebook)["cells"] if cell["cell_type"] == "code"]
    text = "\n".join("".join(cell["source"]) for cell in cells)
    words = re.findall(r"(?<=['\"])[^'\"\n]+", text)  # What follows a quote.
    for value in _texts_in(parameters):
        words.append(value)
        text += f"\n{value}"
    words += re.findall(r"[\w./-]+", text)
    # Unlike `Path.is_file`, this takes a word that is too long to be a file's name.
    files = {Path(word) for word in words if os.path.isfile(word)}  # noqa: PTH113
    ignored = (layout.RESULTS, layout.LOGS, layout.FIGURES, *_folders_without_data())
    return {file for file in files if not any(map(file.is_relative_to, ignored))}


def _texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        yield from _texts_in(list(value.items()))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _texts_in(item)


def _checksum(path: str | Path) -> str | None:
    return sha256(path) if os.access(path, os.R_OK) and Path(path).is_file() else None


def _is_table(path: Path) -> bool:
    """Whether this is a table of the workflow: it has a seal, or does not exist yet."""
    in_results = layout.RESULTS in (path.parent, path.parent.parent)
    if path.suffix != ".csv" or not (in_results or path.parent == layout.FIGURES):
        return False
    return seal_path(path).exists() or not path.exists()


class Reads:
    """The notes on one figure, for one text of its notebook and one choice of parameters."""

    def __init__(self, figure: str, notebook: str | Path, parameters: dict[str, Any]) -> None:
        key = json.dumps([figure, sha256(notebook), parameters], default=str).encode()
        self.notebook = notebook
        self.path = STATE / "reads" / f"{hashlib.sha256(key).hexdigest()[:16]}.json"
        notes = read_json(self.path) if self.path.exists() else {}
        self.needs_every_table: bool = notes.get("needs_every_table", False)
        self.checksums: dict[str, str | None] = notes.get("checksums", {})

    def keep(self, files: Collection[Path], tables: Collection[Path]) -> None:
        """Store which `files` the notebook has just read. `tables` are those that it waited for.

        Reading any other table of the run is an error, since that table may have been out of date.
        """
        others = [file for file in files if file not in tables]
        # A job waits for the table of claims only when it waits for every table.
        had_every_table = layout.CLAIMS in tables
        unbuilt = [] if had_every_table else list(filter(_is_table, others))
        self.needs_every_table |= bool(unbuilt)
        self.checksums = {str(file): _checksum(file) for file in others}
        notes = {"needs_every_table": self.needs_every_table, "checksums": self.checksums}
        write_file(self.path, json.dumps(notes, indent=1) + "\n")
        if unbuilt:
            raise ValueError(
                f"{self.notebook} reads {unbuilt[0]}. Its code does not show that, so the table "
                "was not brought up to date first. Run again: the figure now waits for every table."
            )

    def have_changed(self) -> bool:
        """Whether one of the files is no longer as the notebook last read it."""
        return any(_checksum(file) != then for file, then in self.checksums.items())
