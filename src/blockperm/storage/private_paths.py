"""Keep the paths of this machine out of the files that users publish.

Those files call each input by its *public name*: its relative path if it is in the run's folder,
and otherwise its bare name. The real paths stay in `.snakemake`, where jobs look them up.
"""

import json
import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from blockperm.storage.files import read_json, sha256, write_file

LOCATIONS = Path(".snakemake/blockperm_locations.json")
# An absolute path of two or more parts, but not the end of a web address or of a relative path.
_ABSOLUTE_PATH = re.compile(r"(?<![\w:/.~<)\]}])(/[\w.@+-]+){2,}")


def is_private(text: str) -> bool:
    """Whether this text is an absolute path of this machine, or one that leads out of the folder.

    >>> [is_private(text) for text in ("/tmp/a.csv", "../a.csv", "mine/a.csv", "/ n")]
    [True, True, False, False]
    """
    parts = Path(text).parts
    # Unlike `Path.is_dir`, this takes a text that is too long to be a file's name.
    is_absolute = text.startswith("/") and len(parts) > 2 and os.path.isdir(f"/{parts[1]}")  # noqa: PTH112
    return is_absolute or (".." in parts and len(parts) > 1)


def public_name(path: str) -> str:
    """The public name of one file. Any text that is no private path is returned as it is.

    >>> public_name("/tmp/a.csv"), public_name(f"{Path.cwd()}/mine/a.csv")
    ('a.csv', 'mine/a.csv')
    """
    if not is_private(path):
        return path
    relative = Path(os.path.relpath(path))
    return Path(path).name if ".." in relative.parts else relative.as_posix()


def public_names(paths: Iterable[str]) -> dict[str, str]:
    """The public name of each file. Namesakes are told apart by a folder named by a checksum."""
    names = {path: public_name(path) for path in paths}
    uses = Counter(names.values())
    for path, name in names.items():
        if uses[name] > 1 and name != path:
            names[path] = f"{sha256(path)[:8]}/{Path(path).name}"
    return names


def with_public_names(value: Any, names: Mapping[str, str] = {}) -> Any:
    """Settings with a public name in place of each private path: from `names`, if it is there."""
    if isinstance(value, Mapping):
        return {
            with_public_names(key, names): with_public_names(inner, names)
            for key, inner in value.items()
        }
    if isinstance(value, list | tuple):
        return [with_public_names(inner, names) for inner in value]
    if isinstance(value, str):
        return names.get(value) or public_name(value)
    return value


def text_with_public_names(text: str, folders: Iterable[Path] = ()) -> str:
    """Code or printed text, with a public name in place of each absolute path.

    A path is taken to end at a space, unless the space is in one of these known `folders`.

    >>> text_with_public_names("/tmp/kernel_7/cell.py:3: see https://example.org/tmp/a")
    'cell.py:3: see https://example.org/tmp/a'
    """
    here = Path.cwd()
    for folder in sorted({here, *folders}, key=lambda folder: -len(str(folder))):
        if folder.is_absolute() and is_private(str(folder)):
            inside = folder.relative_to(here) if folder.is_relative_to(here) else Path()
            text = text.replace(f"{folder}/", f"{inside}/" if inside.parts else "")
            text = re.sub(rf"{re.escape(str(folder))}(?![\w.-])", inside.as_posix(), text)
    return _ABSOLUTE_PATH.sub(lambda found: public_name(found[0]), text)


def keep_locations(locations: Mapping[str, str]) -> None:
    """Note the real path of each public name, for `located`."""
    known = _locations()
    if any(known.get(name, name) != path for name, path in locations.items()):
        write_file(LOCATIONS, json.dumps(known | dict(locations), indent=1) + "\n")


def located(name: str) -> str:
    """The real path of an input file that a settings file names."""
    return _locations().get(name, name)


def _locations() -> dict[str, str]:
    if not LOCATIONS.exists():
        return {}
    status = LOCATIONS.stat()
    return _read_locations((status.st_ino, status.st_size, status.st_ctime_ns))


@lru_cache(maxsize=1)
def _read_locations(version: tuple[int, ...]) -> dict[str, str]:
    """Each `version` of the file is parsed once, since a study may look up thousands of names."""
    return dict(read_json(LOCATIONS))
