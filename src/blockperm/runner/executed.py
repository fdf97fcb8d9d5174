"""Make an executed notebook fit to publish, and to run again by hand."""

import json
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from papermill.translators import translate_parameters

from blockperm.storage.private_paths import text_with_public_names, with_public_names

_NOTE_TAG = "how-to-edit"
_NOTE = """\
**To try other values in this executed copy,** edit the cell that starts with `# Parameters`. \
A run has added it, and it overrides the defaults before it.

**To keep a change,** make it where a run will find it: an edited copy is only moved to \
`kept/`. Put a value under `figures: {{ {figure}: {{ ... }} }}` in the config. Put code into \
`notebooks/{notebook}`; if your folder lacks that file, save this copy under that name."""


def tidied(
    notebook: dict[str, Any],
    source: Path,
    target: Path,
    parameters: Mapping[str, Any],
    folders: Collection[Path],
) -> str:
    """The notebook's JSON without times and absolute paths, and with a note on what to edit.

    `folders` are those that the notebook is known to have used. The parameter `output` becomes
    None, so that running this copy by hand writes no file.
    """
    notebook["metadata"].pop("papermill", None)
    # The source may be a copy of an executed notebook, and have the note already.
    cells = notebook["cells"] = [cell for cell in notebook["cells"] if not _has(cell, _NOTE_TAG)]
    for cell in cells:
        for key in ("papermill", "execution"):
            cell["metadata"].pop(key, None)
        for part, key in _texts(cell):
            if isinstance(part[key], str):
                part[key] = text_with_public_names(part[key], folders)
            else:  # A list of lines.
                part[key] = [text_with_public_names(line, folders) for line in part[key]]

    place = next((i for i, cell in enumerate(cells) if _has(cell, "injected-parameters")), None)
    if place is not None:
        shown = with_public_names(parameters) | {"output": None}
        cells[place]["source"] = translate_parameters("python3", "python", shown)
        note = {
            "cell_type": "markdown",
            "id": _NOTE_TAG,
            "metadata": {"tags": [_NOTE_TAG]},
            "source": _NOTE.format(figure=target.stem, notebook=source.name),
        }
        cells.insert(max(place, 1), note)
    return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"


def _has(cell: Mapping[str, Any], tag: str) -> bool:
    return tag in cell["metadata"].get("tags", [])


def _texts(cell: dict[str, Any]) -> list[tuple[dict[str, Any], str]]:
    """Where a cell and its outputs hold text, each as a dictionary and a key. Pictures are not."""
    places = [(cell, "source")]
    for output in cell.get("outputs", []):
        forms = output.get("data", {})
        places += [(forms, kind) for kind in forms if kind.startswith("text/")]
        places += [(output, key) for key in ("text", "evalue", "traceback") if key in output]
    return places
