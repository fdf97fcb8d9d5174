"""The commit that a run is made from."""

import subprocess
from pathlib import Path
from typing import Any


def revision(root: Path) -> dict[str, Any]:
    """The commit of the checkout at `root` and whether it is dirty; None for both without git."""

    def git(*arguments: str) -> str:
        command = ["git", "--no-optional-locks", *arguments]
        done = subprocess.run(command, cwd=root, check=True, capture_output=True)
        return done.stdout.decode(errors="replace").strip()

    unknown = {"commit": None, "dirty": None}
    if not (root / ".git").exists():  # An enclosing repository is not ours.
        return unknown
    try:
        return {"commit": git("rev-parse", "HEAD"), "dirty": bool(git("status", "--porcelain"))}
    except (OSError, subprocess.CalledProcessError):
        return unknown
