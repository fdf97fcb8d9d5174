"""Read the records of a file, and compare them with those of a run's folder.

A record may come from anyone, so its form is checked before anything uses it.
"""

import json
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, StringConstraints, ValidationError

from blockperm.provenance.formats import records_in

Checksum = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{64}$")]
_LONGEST_VALUE = 70


class Table(BaseModel):
    """A table's checksum, and the tables that it was computed from."""

    sha256: Checksum
    sources: list[str]


class Figure(BaseModel):
    """How a figure was drawn. A config must give those of its parameters that are `stated`."""

    notebook: str
    sha256: Checksum
    style: str
    parameters: dict[str, Any]
    stated: list[str]


class Record(BaseModel):
    """What made a `file`, given by its path in the run's folder.

    `studies` has the section of the config for each study, and `inputs` the checksum of each data
    file. `figures` has the figure itself, or for the article those whose numbers it may quote.
    """

    format: Literal[1]
    file: Annotated[str, StringConstraints(pattern=r"^figures/[^/\x00]+\.(pdf|png|svg|tex)$")]
    release: str
    commit: Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{40,64}$")] | None
    dirty: bool | None
    studies: dict[str, dict[str, Any]]
    inputs: dict[str, Checksum]
    tables: dict[str, Table]
    figures: dict[str, Figure]


def read_records(path: str | Path) -> list[Record]:
    """The records in a file, or a `ValueError` if it has none or a damaged one."""
    try:
        records = [Record.model_validate(record) for record in records_in(path)]
    except ValidationError as error:
        problem = error.errors()[0]
        where = ".".join(map(str, problem["loc"])) or "the record"
        raise ValueError(
            f"{path}: its record is damaged, or of a later release ({where}: {problem['msg']})"
        ) from None
    except json.JSONDecodeError:
        raise ValueError(f"{path}: its record is damaged") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    if not records:
        raise ValueError(
            f"{path} has no record. A run of blockperm 2.0 or later puts one into each figure, "
            "LaTeX file and the article, but a program that converts the file may drop it. "
            "A compiled paper keeps only those of the PDF figures that pdflatex has included."
        )
    return records


def differences(record: Record, folder: Path) -> list[str]:
    """How a record differs from that of the folder's own copy; nothing if the file is current.

    The release and the commit do not count.
    """
    # An SVG is converted from the PDF, and only on request.
    name = re.sub(r"\.svg$", ".pdf", record.file)
    if not os.path.isfile(folder / name):  # noqa: PTH113  `Path.is_file` raises on a long name.
        return [f"this folder has no {name}"]
    try:
        own = read_records(folder / name)[0]
    except ValueError:
        return [f"this folder's {name} has no record to compare with"]
    return list(_differences("", _compared(record), _compared(own)))


def _compared(record: Record) -> dict[str, Any]:
    """What must agree for a file to be current, each under the words that name it."""
    parts: dict[str, Any] = {}
    for name, settings in record.studies.items():
        parts["pml" if name == "pml" else f"studies.{name}"] = settings
    for name, figure in record.figures.items():
        parts[f"figures.{name}"] = figure.parameters
        parts[f"the style of {name}"] = figure.style
        parts[f"the notebook of {name}"] = f"{figure.notebook}.ipynb, {short(figure.sha256)}"
    parts |= {name: short(checksum) for name, checksum in record.inputs.items()}
    parts |= {name: short(table.sha256) for name, table in record.tables.items()}
    return parts


def _differences(place: str, theirs: Any, ours: Any) -> Iterator[str]:
    if isinstance(theirs, Mapping) and isinstance(ours, Mapping):
        for key in {**theirs, **ours}:
            inner = f"{place}.{key}" if place else key
            yield from _differences(inner, theirs.get(key), ours.get(key))
    elif json.dumps(theirs) != json.dumps(ours):  # As text, NaN equals itself.
        yield f"{place}: {_brief(theirs)} in the file, {_brief(ours)} in this folder"


def _brief(value: Any) -> str:
    text = "absent" if value is None else in_words(value)
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"


def short(checksum: str) -> str:
    """The start of a checksum, which is enough to tell two files apart."""
    return f"sha256 {checksum[:16]}"


def in_words(value: Any) -> str:
    """A setting much as a config spells it.

    >>> in_words({"n": [5], "laws": ["uniform", "pml"], "sample": False})
    '{n: 5, laws: [uniform, pml], sample: false}'
    """
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {in_words(inner)}" for key, inner in value.items()) + "}"
    if isinstance(value, list):
        items = ", ".join(map(in_words, value))
        return items if len(value) == 1 and not isinstance(value[0], list) else f"[{items}]"
    return value if isinstance(value, str) and value else json.dumps(value)
