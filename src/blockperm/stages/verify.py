"""Check every table against its seal, the snapshot and the slow routes."""

from pathlib import Path
from typing import Annotated

from blockperm.audit.snapshot import published_path
from blockperm.audit.verify import verify
from blockperm.studies.files import read_json


def run(
    settings: Annotated[Path, "the run's settings.json"],
    published: Annotated[Path, "the snapshot's data/published; figures/published goes with it"],
) -> int:
    plan, home = read_json(settings), published.parent.parent
    snapshot = {Path(file): home / published_path(Path(file)) for file in plan["snapshot"]}
    problems = verify(snapshot, [Path(table) for table in plan["verified"]])
    print(*problems, f"{len(problems)} problems." if problems else "Verified.", sep="\n")
    return bool(problems)
