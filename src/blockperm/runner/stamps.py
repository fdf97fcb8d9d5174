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
from blockperm.runner.reads import Reads
from blockperm.runner.records import STAMPS
from blockperm.runner.sources import PACKAGE, imported_files
from blockperm.runner.versions import modules_used, versions
from blockperm.studies.files import sha256, write_file


def stamp(name: str, content: Any) -> str:
    """The path of the stamp with this content."""
    text = json.dumps(content, indent=1, default=str) + "\n"
    # Each has a folder of its own: Snakemake lists a folder once, and misses what comes later.
    path = STAMPS / hashlib.sha256(text.encode()).hexdigest()[:16] / name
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


@cache
def _modules_used_by(file: Path) -> set[str]:
    return modules_used(file.read_text(encoding="utf-8"))


@cache
def _versions(code: str) -> dict[str, str]:
    return versions(modules_used(code).union(*map(_modules_used_by, imported_files(code))))


def source_code(stage: str, notebook: Notebook | None = None) -> str:
    """The stamp of all that `blockperm stage STAGE` runs: our code, libraries and any notebook."""
    code, more = f"import blockperm.stages.{stage}", {}
    if notebook:
        code += f"\n{notebook.code}"
        change = Reads(notebook.path, notebook.parameters).last_change()
        more = {"notebook": sha256(notebook.path), "files_read": change}
    return stamp(f"{stage}.code", {"sources": _checksums(code), "versions": _versions(code)} | more)
