"""Where the running code comes from: the commit of its checkout."""

import subprocess
from pathlib import Path
from typing import Any

from blockperm.storage import layout

_PACKAGE = Path(__file__).parents[1]
_CHECKOUT = _PACKAGE.parent.parent
# The folder of the Snakefile and the shipped notebooks. A wheel carries them inside the package.
PIPELINE = _PACKAGE / "pipeline" if (_PACKAGE / "pipeline").is_dir() else _CHECKOUT
# The snapshot is a result. If it counted, publishing would make the checkout a changed one.
_ALL_BUT_THE_SNAPSHOT = (".", f":!{layout.PUBLISHED_RESULTS}", f":!{layout.PUBLISHED_FIGURES}")


def revision() -> dict[str, Any]:
    """The `commit` of the checkout, and whether it is `dirty`: whether it has changes.

    The checkout is the working folder, or else the one from which the package is installed. Both
    values are None without a checkout or without git. A repository of the user's own is none.
    """
    unknown = {"commit": None, "dirty": None}
    folders = (Path.cwd(), _CHECKOUT)
    root = next((folder for folder in folders if (folder / "src/blockperm").is_dir()), None)
    if root is None or not (root / ".git").exists():
        return unknown

    def git(*arguments: str) -> str:
        command = ["git", "--no-optional-locks", *arguments]
        done = subprocess.run(command, cwd=root, check=True, capture_output=True)
        return done.stdout.decode(errors="replace").strip()

    try:
        changes = git("status", "--porcelain", "--", *_ALL_BUT_THE_SNAPSHOT)
        return {"commit": git("rev-parse", "HEAD"), "dirty": bool(changes)}
    except (OSError, subprocess.CalledProcessError):
        return unknown


def describe(commit: str | None, dirty: bool | None) -> str:
    """A revision in words.

    >>> describe("0123456789abcdef", True)
    'commit 0123456789ab with uncommitted changes'
    """
    if commit is None:
        return "no commit (not a git checkout)"
    return f"commit {commit[:12]}" + (" with uncommitted changes" if dirty else "")
