"""Clear the lock that a killed Snakemake leaves behind, and never that of a live one."""

import fcntl
import socket
from contextlib import suppress
from pathlib import Path
from typing import IO


def claim_directory(state: Path) -> IO[str]:
    """Mark this run as live for as long as the returned file is open.

    Every run holds a shared lock on one file, which the system releases however the run ends.
    Whoever can lock it exclusively is alone, so Snakemake's own locks in `state` are stale.
    Those of another host are left to `snakemake --unlock`: not every file system shares locks.
    """
    state.mkdir(exist_ok=True)
    file, host = (state / "live").open("a+", encoding="utf-8"), socket.gethostname()
    with suppress(OSError):
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        file.seek(0)
        locks = list(state.glob("locks/*.lock"))
        if not locks or set(file.read().split()) == {host}:
            for lock in locks:
                lock.unlink()
            file.truncate(0)
    with suppress(OSError):
        fcntl.flock(file, fcntl.LOCK_SH)
    print(host, file=file, flush=True)
    return file
