"""The studies whose tables lie in a folder, but which the present config does not have."""

import shlex
from collections.abc import Collection, Iterator
from pathlib import Path

from blockperm.runner.records import Records
from blockperm.storage import layout


def unchecked_studies(configured: Collection[str]) -> Iterator[str]:
    """A line for each such study, with the command that would verify it."""
    jobs = Records().jobs
    for table in sorted(layout.RESULTS.glob("*/ensemble.csv")):
        study = table.parent.name
        if study in configured:
            continue
        options = jobs.get(str(table), {}).get("config_options")
        if options:
            advice = "To check it"
        else:
            options = ["--configfile", "FILE"]
            advice = "To check it, name a FILE that defines it"
        if Path("Snakefile").exists():
            command = ["snakemake", "verify", "--cores", "8", *options]
        else:
            command = ["blockperm", "reproduce", str(Path.cwd()), "verify", *options]
        yield (
            f"The study {study} was not checked, since this config does not have it. "
            f"{advice}:\n  {shlex.join(command)}"
        )
