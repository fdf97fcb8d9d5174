"""Refresh the snapshot in data/published and figures/published.

The outputs may be older than the present commit, since a commit alone reruns nothing. But they are
up to date with the files that it holds, so the snapshot's copies name the present commit.
"""

import json
from pathlib import Path
from typing import Annotated

from blockperm.audit import scope
from blockperm.audit.snapshot import publish, published_path
from blockperm.provenance.origin import describe, revision
from blockperm.provenance.record import with_present_commit
from blockperm.stages.article import article
from blockperm.storage import layout
from blockperm.storage.files import read_json, write_file


def run(settings: Annotated[Path, "the run's settings.json"]) -> None:
    plan = read_json(settings)
    files = [Path(file) for file in (*plan["snapshot"], *plan["published_pictures"])]
    with_records = {}
    for file in (file for file in files if file.suffix != ".csv"):
        # The article names the commit in its text too, so it is typeset again.
        content = article(plan)[0] if file == layout.ARTICLE else file.read_bytes()
        with_records[file] = with_present_commit(content, file)

    publish([file for file in files if file not in with_records])
    for file, content in with_records.items():
        write_file(published_path(file), content)
    write_file(scope.RECORD, json.dumps(scope.record(plan), indent=1) + "\n")

    present = revision()
    print(f"The snapshot names {describe(**present)}.")
    if present["dirty"]:
        print("Before you commit the snapshot, commit those changes and publish again.")
