"""Write the record of what made a file into that file.

A *recipe* is what the workflow knows before a job runs; `runner.recipes` makes it. The *record*
adds the release, the commit and the tables' checksums. `reading.Record` describes its keys.
"""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from blockperm import __version__
from blockperm.provenance.formats import records_in, with_record
from blockperm.provenance.origin import revision
from blockperm.storage import layout
from blockperm.storage.files import read_json, sha256, write_file
from blockperm.storage.private_paths import public_names

FORMAT = 1
RECIPE_HELP = "the workflow's JSON file with the settings that the output is to record"


def add_record(
    files: Iterable[Path], recipe: Path | None, read: Iterable[Path] | None = None
) -> None:
    """Put the record into the files that a job has written. Without a recipe, they get none.

    `read` has the files that a notebook has read. Then only those tables count, with the ones that
    they were made from, and any other file counts as an input.
    """
    if recipe is None:
        return
    record = _record(read_json(recipe), read)
    for file in files:
        name = (layout.FIGURES / file.name).as_posix()
        write_file(file, with_record(file.read_bytes(), file.suffix, record | {"file": name}))


def with_present_commit(content: bytes, original: Path) -> bytes:
    """The content with the record of `original`, but for the commit, which is the present one."""
    for record in records_in(original):
        content = with_record(content, original.suffix, record | revision())
    return content


def _record(recipe: Mapping[str, Any], read: Iterable[Path] | None) -> dict[str, Any]:
    sources = recipe["tables"]
    used = list(sources) if read is None else sorted(set(map(os.path.relpath, read)))
    tables = with_sources([file for file in used if file in sources], sources)
    studies = list(dict.fromkeys(filter(None, map(study_of, tables))))

    inputs = dict(recipe["style_sheets"])
    for study in studies:
        inputs |= recipe["inputs"][study]
    others = public_names(file for file in used if file not in sources)
    inputs |= {name: sha256(file) for file, name in others.items()}
    return {
        "format": FORMAT,
        "file": None,
        "release": __version__,
        **revision(),
        "studies": {study: recipe["studies"][study] for study in studies},
        "inputs": inputs,
        "tables": {table: {"sha256": sha256(table), "sources": sources[table]} for table in tables},
        "figures": recipe["figures"],
    }


def with_sources(tables: Iterable[str], sources: Mapping[str, list[str]]) -> list[str]:
    """These tables and all that they were made from, each after its own sources.

    >>> with_sources(["c"], {"a": [], "b": ["a"], "c": ["b", "a"], "d": ["c"]})
    ['a', 'b', 'c']
    """
    chain = []
    for table in tables:
        chain += [*with_sources(sources[table], sources), table]
    return list(dict.fromkeys(chain))


def study_of(table: str) -> str | None:
    """The study in whose folder a table is, if any. The pattern study's name is "pml"."""
    folder = Path(table).parent
    return folder.name if folder.parent == layout.RESULTS else None
