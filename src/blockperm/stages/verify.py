"""Check a run against its seals, the snapshot and second routes to its values."""

from collections import defaultdict
from pathlib import Path
from typing import Annotated

from blockperm.audit.verify import verify
from blockperm.config.published import notice
from blockperm.runner.other_studies import unchecked_studies
from blockperm.storage import layout
from blockperm.storage.files import read_json, write_file

ALL_PROBLEMS = layout.LOGS / "verify_problems.log"
_SHOWN_OF_ONE_FILE, _SHOWN_IN_ALL = 2, 20


def run(
    settings: Annotated[Path, "the run's settings.json"],
    published: Annotated[Path, "the snapshot's data/published; figures/published goes with it"],
) -> int:
    plan = read_json(settings)
    ALL_PROBLEMS.unlink(missing_ok=True)
    problems = verify(plan, published.parent.parent)
    if differs := notice(plan["changes"]):
        print("", differs, sep="\n")
    unchecked = list(unchecked_studies(plan["config"]["studies"]))
    if unchecked:
        print("", *unchecked, sep="\n")
    if not problems:
        verdict = "Verified, apart from the studies named above." if unchecked else "Verified."
        print(f"{verdict} But this is not the published run: see above." if differs else verdict)
        return 0
    problems = [" ".join(problem.splitlines()) for problem in problems]
    write_file(ALL_PROBLEMS, "".join(f"{problem}\n" for problem in problems))
    print("", *_selection(problems), sep="\n")
    print(f"Not verified. {ALL_PROBLEMS} lists every problem.")
    return 1


def _selection(problems: list[str]) -> list[str]:
    """The first few problems of each file. A problem starts with its file and a comma."""
    by_file = defaultdict(list)
    for problem in problems:
        by_file[problem.partition(",")[0]].append(problem)
    shown = [problem for found in by_file.values() for problem in found[:_SHOWN_OF_ONE_FILE]]
    return shown[:_SHOWN_IN_ALL]
