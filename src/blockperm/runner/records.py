"""Our record of what the runs in a folder have written.

It is a file with a line of JSON for each job that started, and one for each that finished. The
second has a *fingerprint* of each file: its checksum, and its size and dates. While those are
unchanged, the file need not be read again.

`make clean` imports this without an environment, so it may use no library.
"""

import json
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from blockperm.storage import layout
from blockperm.storage.files import WRITTEN, sha256

STATE = Path(".snakemake")
STAMPS = STATE / "stamps"
RECORD = STATE / "blockperm_jobs.jsonl"


class Records:
    """The record of the working folder. Files go by their relative paths, as text.

    `jobs` has the last job that was to write each file, and `unfinished` the files whose last job
    failed, was killed or is still at work.
    """

    def __init__(self) -> None:
        self.jobs: dict[str, dict[str, Any]] = {}
        self.unfinished: set[str] = set()
        self.fingerprints: dict[str, dict[str, Any]] = {}
        self.has_fingerprints = False
        for line in _lines(RECORD):
            with suppress(ValueError):  # A killed run left the line unfinished.
                self._take_in(json.loads(line))

    def note_start(self, files: list[str], inputs: list[str], config_options: list[str]) -> None:
        """Note the `files` that a job is about to write, its code's stamp and the run's options."""
        code_stamp = next((file for file in inputs if file.endswith(".code")), None)
        self._add({"files": files, "code_stamp": code_stamp, "config_options": config_options})

    def note_finished(self, files: list[str]) -> None:
        """Note that the files are now just as a job has written them."""
        fingerprints = {file: _fingerprint(file) for file in files if Path(file).is_file()}
        self._add({"finished": files, "fingerprints": fingerprints})

    def is_ours(self, file: str) -> bool:
        """Whether a file exists, a run wrote it, and nobody has changed it since."""
        if not Path(file).is_file() or not (file in self.jobs or file in self.fingerprints):
            return False
        if Path(file).is_relative_to(layout.LOGS):  # A job that fails writes its log too.
            return True
        then = self.fingerprints.get(file, {})
        if then.get("size_and_dates") == size_and_dates(file):
            return True
        now = _fingerprint(file)
        if now["sha256"] == then.get("sha256"):  # It was only copied or touched.
            self._add({"fingerprints": {file: now}})
            return True
        return file in self.unfinished and now["sha256"] in self._ever_written

    def is_edited(self, file: str) -> bool:
        """Whether a file that a run wrote is there, but with another content."""
        return file in self.fingerprints and os.path.lexists(file) and not self.is_ours(file)

    @cached_property
    def _ever_written(self) -> set[str]:
        """The checksums that the jobs have noted by themselves, which outlast a killed run."""
        return set(_lines(STATE / "runs" / WRITTEN))

    def _add(self, entry: dict[str, Any]) -> None:
        STATE.mkdir(exist_ok=True)
        with RECORD.open("a", encoding="utf-8") as record:
            # The line break comes first, to end any line that a killed run left unfinished.
            record.write("\n" + json.dumps(entry))
        self._take_in(entry)

    def _take_in(self, entry: dict[str, Any]) -> None:
        started = entry.get("files", [])
        self.jobs |= dict.fromkeys(started, entry)
        self.unfinished.update(started)
        self.unfinished.difference_update(entry.get("finished", []))
        self.fingerprints |= entry.get("fingerprints", {})
        self.has_fingerprints |= "fingerprints" in entry


def _lines(file: Path) -> list[str]:
    return file.read_text(encoding="utf-8").splitlines() if file.exists() else []


def size_and_dates(file: str | Path) -> list[int]:
    """A file's size, its date, and that of its last change, which no program can set back."""
    status = Path(file).stat()
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def _fingerprint(file: str) -> dict[str, Any]:
    return {"size_and_dates": size_and_dates(file), "sha256": sha256(file)}


def files_where_runs_write() -> Iterator[str]:
    """The files in the folders of results, logs and figures, whoever wrote them."""
    for found in (
        layout.RESULTS.rglob("*"),
        layout.LOGS.rglob("*"),
        layout.FIGURES.glob("*"),
        layout.EXECUTED_NOTEBOOKS.glob("*"),
    ):
        yield from (str(path) for path in sorted(found) if path.is_file())


def versions_that_made() -> dict[str, dict[str, str]]:
    """For each recorded file, the versions of Python and of the libraries that last made it."""
    versions = {}
    for file, job in Records().jobs.items():
        stamp = job["code_stamp"]
        if stamp and Path(stamp).exists():
            versions[file] = json.loads(Path(stamp).read_bytes())["versions"]
    return versions
