"""Draw or read the samples of the pattern study, and count them at several lengths."""

from functools import partial
from pathlib import Path
from typing import Annotated

from blockperm.readers.counts import read_profile
from blockperm.studies.files import read_json
from blockperm.studies.samples import profile_rows
from blockperm.studies.tables import write_table


def run(
    settings: Annotated[Path, "the pattern study's settings.json"],
    output: Annotated[Path, "the profiles.csv to write"],
) -> None:
    write_table(output, profile_rows(read_json(settings), partial(read_profile, kind="profile")))
