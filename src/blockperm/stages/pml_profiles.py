"""Draw or read the samples of the pattern study, and count them at several lengths."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

from blockperm.pml_study.samples import profile_rows
from blockperm.readers.counts import read_sample
from blockperm.readers.source import Options, advice_for_a_config
from blockperm.storage import schema
from blockperm.storage.files import read_json
from blockperm.storage.private_paths import located
from blockperm.storage.tables import Row, write_table


def run(
    settings: Annotated[Path, "the pattern study's settings.json"],
    output: Annotated[Path, "the profiles.csv to write"],
) -> None:
    study, rows = read_json(settings), list[Row]()
    for name, sample in study["samples"].items():
        rows += profile_rows(study | {"samples": {name: sample}}, partial(_read, sample))
    write_table(output, rows, schema.names(schema.PROFILES))


def _read(entry: dict[str, Any], path: str) -> dict[int, int]:
    options = {key: entry.get(key) for key in Options._fields}
    with advice_for_a_config():
        return read_sample(located(path), entry.get("holds") or "profile", **options).profile
