"""Make a job depend on content, where Snakemake goes by dates.

A *stamp* is a small JSON file whose path holds its own checksum. A job that has one as an input
reruns when the content changes, because its input is then another file. Stamps are kept in
`.snakemake`. If that folder is lost, they are written anew, and so everything is rebuilt.
"""

import hashlib
import json
from functools import cache
from typing import Any

from blockperm.runner.dependencies import PACKAGE, files_and_libraries, versions
from blockperm.runner.figures import BUILT_IN_STYLES
from blockperm.runner.notebooks import Notebook
from blockperm.runner.records import STAMPS
from blockperm.storage.files import sha256, write_file

_checksum = cache(sha256)  # Most stages share most of their modules.


def stamp(name: str, content: Any) -> str:
    """The path of the stamp with this content."""
    text = json.dumps(content, indent=1, default=str) + "\n"
    # Each stamp gets a new folder. Snakemake lists a folder only once, and would not see a file
    # that is added to it later.
    path = STAMPS / hashlib.sha256(f"{name}\n{text}".encode()).hexdigest()[:16] / name
    if not path.exists():
        write_file(path, text)
    return str(path)


def source_code(stage: str) -> str:
    """The stamp of all that `blockperm stage STAGE` runs: our code and the libraries."""
    return stamp(f"{stage}.code", _code_content(f"import blockperm.stages.{stage}"))


def figure_code(figure: str, notebook: Notebook) -> str:
    """As `source_code`, with a figure's notebook and its style."""
    content = _code_content(f"import blockperm.stages.figure\n{notebook.code}") | {
        "notebook": sha256(notebook.path),
        "style": notebook.style if notebook.style in BUILT_IN_STYLES else sha256(notebook.style),
    }
    return stamp(f"{figure}.code", content)


@cache
def _code_content(code: str) -> dict[str, Any]:
    files, libraries = files_and_libraries(code)
    sources = {file.relative_to(PACKAGE).as_posix(): _checksum(file) for file in files}
    return {"sources": sources, "versions": versions(libraries)}
