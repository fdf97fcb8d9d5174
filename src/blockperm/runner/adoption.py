"""Recognise the outputs in a folder whose record has no fingerprints.

Such a folder was written by a release before 2.0.0, or has lost its `.snakemake`. A file that
nothing here vouches for counts as the user's own. `make clean` imports this without an environment.
"""

from base64 import urlsafe_b64encode
from contextlib import suppress
from pathlib import Path

from blockperm.runner.records import STATE, Records, files_where_runs_write
from blockperm.storage import layout
from blockperm.storage.files import read_json, sha256
from blockperm.storage.seals import edits

MANIFEST = layout.RESULTS / "manifest.json"


def complete_records() -> Records:
    """The folder's record. The first time, the outputs that lie there get their fingerprints."""
    records = Records()
    if not records.has_fingerprints:
        checksums = checksums_in_manifest()
        files = list(files_where_runs_write())
        # With no record at all, a manifest shows that the folder is that of a run.
        of_a_job = records.jobs.keys() or (files if checksums else [])
        ours = [
            file
            for file in files
            if _is_as_snakemake_left_it(file)
            or (file in checksums and checksums[file] == sha256(file))
            or (file in of_a_job and _needs_no_checksum(Path(file)))
        ]
        records.note_finished(ours)
    return records


def checksums_in_manifest() -> dict[str, str]:
    """The checksum of each output that the folder's manifest lists, if it has one of ours."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        return dict(read_json(MANIFEST)["sha256"])
    return {}


def _is_as_snakemake_left_it(file: str) -> bool:
    """Snakemake 9 notes an output's date as its job ends, and marks those of a killed job."""
    key = urlsafe_b64encode(file.encode(errors="replace")).decode()
    with suppress(OSError, ValueError, LookupError, TypeError):
        if (STATE / "incomplete" / key).exists():
            return True
        noted: float = read_json(STATE / "metadata" / key)["endtime"]
        return abs(Path(file).stat().st_mtime - noted) < 1  # An archive may drop the fraction.
    return False


def _needs_no_checksum(file: Path) -> bool:
    """A table that fits its seal, or a file that only serves the workflow."""
    if file.suffix == ".csv":
        return not any(edits(file))
    return file.suffix in (".json", ".seal", ".log", ".progress") or file == layout.VERDICT
