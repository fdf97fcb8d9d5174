"""A run neither trusts nor destroys a file that it did not write.

Snakemake takes any recent file at an output's path as up to date, and deletes it when the job
starts. So we have such a file remade, and move it to `kept/` just before its job starts.
"""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from blockperm.runner.adoption import MANIFEST, checksums_in_manifest, complete_records
from blockperm.runner.records import files_where_runs_write
from blockperm.storage import layout
from blockperm.storage.files import read_json
from blockperm.storage.seals import edits, seal_path

KEPT = Path("kept")


class Keeper:
    """Looks after the files of one run. `lines` says what it has moved."""

    def __init__(self) -> None:
        self.records = complete_records()
        self._moves: list[str] = []
        self._removed: list[str] = []

    def files_to_remake(self) -> Iterator[str]:
        """The files whose jobs must run if a target depends on them, however recent it is."""
        records = self.records
        for file in {*records.jobs, *files_where_runs_write()}:
            if file in records.unfinished:
                yield file
            elif os.path.lexists(file):
                if not records.is_ours(file):
                    yield file
            # A study's shards may be deleted to save space, since the joined tables have it all.
            elif file.endswith((".csv", ".seal")) and not Path(file).match("results/*/shards/*/*"):
                yield file

    def make_way(self, files: Iterable[str], dry_run: bool = False) -> None:
        """Move to `kept/` those of the files that hold something of the user's."""
        for file in filter(self._holds_users_work, files):
            place, reason = _free_place(KEPT / file), self._reason(file)
            if not dry_run:
                place.parent.mkdir(parents=True, exist_ok=True)
                shutil.move(file, place)
            self._moves.append(f"{'Would move' if dry_run else 'Moved'} to {place}: {reason}.")

    def remove_outdated(self, remade: set[str], run_settings: Callable[[], object]) -> None:
        """Remove the files that describe or copy one that is to be `remade`.

        No other output depends on them, so a run for a single figure would leave them as they are.
        `run_settings` gives what the run's settings.json would hold now.
        """
        outdated = [str(Path(pdf).with_suffix(".svg")) for pdf in remade if pdf.endswith(".pdf")]
        if remade & checksums_in_manifest().keys():
            outdated.append(str(MANIFEST))
        with suppress(OSError, ValueError, LookupError, TypeError):  # Absent, or not ours.
            stored = read_json(layout.SETTINGS)
            if remade.intersection(stored["outputs"]) and stored != run_settings():
                outdated.append(str(layout.SETTINGS))
        for file in sorted(outdated):
            if self.records.is_ours(file):
                Path(file).unlink()
                self._removed.append(file)
            elif self.records.is_edited(file):
                self.make_way([file])

    def lines(self) -> list[str]:
        """What the user must be told as the run ends."""
        gone = [file for file in self._removed if not Path(file).exists()]
        removals = [f"Removed, as out of date now: {', '.join(gone)}"] if gone else []
        return removals + self._moves

    def _holds_users_work(self, file: str) -> bool:
        if not os.path.lexists(file) or file.endswith(".seal") or self.records.is_ours(file):
            return False
        return Path(file).is_symlink() or Path(file).stat().st_size > 0

    def _reason(self, file: str) -> str:
        if Path(file).is_file() and seal_path(file).exists():
            for edit in edits(Path(file)):
                return edit
        if file in self.records.jobs:
            return f"{file} is not as a run wrote it"
        return f"no run has recorded writing {file}"


def _free_place(wanted: Path) -> Path:
    """`macros.tex` if that name is free, and otherwise the first of `macros.2.tex` and so on."""
    if not os.path.lexists(wanted):
        return wanted
    numbered = (wanted.with_suffix(f".{number}{wanted.suffix}") for number in count(2))
    return next(place for place in numbered if not os.path.lexists(place))
