"""Make a job depend on content, where Snakemake goes by dates.

A *stamp* is a small JSON file whose path holds its own checksum. A job that has one as an input
reruns when the content changes, because its input is then another file. Stamps are kept with
Snakemake's records, so a folder that has lost those gets new stamps, and is rebuilt as well.
"""

import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any

from blockperm.runner.notebooks import Notebook
from blockperm.runner.sources import PACKAGE, imported_files
from blockperm.studies.files import sha256, write_file


def stamp(name: str, content: Any) -> str:
    """The path of the stamp with this content."""
    text = json.dumps(content, indent=1, default=str) + "\n"
    # Each has a folder of its own: Snakemake lists a folder once, and misses what comes later.
    path = Path(".snakemake/stamps", hashlib.sha256(text.encode()).hexdigest()[:16], name)
    if not path.exists():
        write_file(path, text)
    return str(path)


@cache
def _checksums(code: str) -> dict[str, str]:
    """Of the package's modules that `code` imports, and of the templates and the like by them."""
    modules = imported_files(code)
    layers = sorted({file.parent for file in modules} - {PACKAGE})
    assets = (file for layer in layers for file in _assets(layer))
    return {file.relative_to(PACKAGE).as_posix(): sha256(file) for file in (*modules, *assets)}


@cache
def _assets(layer: Path) -> list[Path]:
    files = layer.rglob("[!.]*.*")
    return sorted(f for f in files if f.suffix != ".py" and "__pycache__" not in f.parts)


def source_code(stage: str, notebook: Notebook | None = None) -> str:
    """The stamp of all the code that `blockperm stage STAGE` runs, a notebook's included."""
    checksums = _checksums(f"import blockperm.stages.{stage}")
    if notebook:
        checksums = checksums | _checksums(notebook.code) | {"notebook": sha256(notebook.path)}
    return stamp(f"{stage}.code", checksums)
