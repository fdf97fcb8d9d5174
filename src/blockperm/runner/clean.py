"""`make clean`: remove what the runs have written, unless it was edited since.

This runs without an environment, so it may use no library.
"""

import shutil
from contextlib import suppress
from glob import escape
from pathlib import Path

from blockperm.runner.adoption import complete_records
from blockperm.runner.records import STATE, files_where_runs_write

_MOST_NAMED = 10


def remove_outputs() -> None:
    """Remove the jobs' files, the folders that this empties, and `.snakemake`."""
    records = complete_records()
    for file in map(Path, records.jobs):
        if records.is_ours(str(file)):
            file.unlink()
        for half_written in file.parent.glob(f".{escape(file.name)}.*.partial"):
            half_written.unlink()
        with suppress(OSError):  # The folder holds other files.
            for folder in list(file.parents)[:-2]:  # `data` and `figures` themselves stay.
                folder.rmdir()
    if STATE.is_symlink():
        STATE.unlink()
    shutil.rmtree(STATE, ignore_errors=True)


def _report_what_is_left() -> None:
    left = [file for file in files_where_runs_write() if file != "figures/README.md"]
    if left:
        print(f"Left {len(left)} file(s) that were edited, or that no run has recorded:")
        for file in left[:_MOST_NAMED]:
            print(f"  {file}")
    if len(left) > _MOST_NAMED:
        print(f"  and {len(left) - _MOST_NAMED} more")


if __name__ == "__main__":
    remove_outputs()
    _report_what_is_left()
