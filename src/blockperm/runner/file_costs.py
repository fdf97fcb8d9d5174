"""The estimates for a study's files, without reading all of them at each start of Snakemake.

Files of about the same size hold much the same matrices, so only some of each size are read.
What they tell is kept in `.snakemake` until one of them changes.
"""

import hashlib
import json
import math
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

from blockperm import __version__
from blockperm.config.studies import FileStudy, MatrixFile
from blockperm.runner.costs import Estimate, estimate
from blockperm.runner.records import STATE
from blockperm.storage.files import read_json, sha256, write_file

# Of each group of files of about the same size, at most this many files and bytes are read.
# The group's largest file is always read, even if it alone has more bytes.
_MOST_FILES, _MOST_BYTES = 200, 10**6


def file_estimates(study: FileStudy, find: Callable[[str], str]) -> list[tuple[str, Estimate]]:
    """For each matrix of the study, the name and estimate of the matrix that is read for it."""
    files = {
        name: file.model_copy(update={"path": find(file.path)})
        for name, file in study.matrices.items()
    }
    stand_ins = _stand_ins(files)
    read = {name: files[name] for name in sorted(set(stand_ins.values()))}

    contents = [(name, file.model_dump(), sha256(file.path)) for name, file in read.items()]
    key = json.dumps(
        [__version__, study.degrees, study.sample, study.populations, contents]
    ).encode()
    kept = STATE / "forecasts" / f"{hashlib.sha256(key).hexdigest()[:16]}.json"
    if not kept.exists():
        write_file(kept, json.dumps({name: _read(file, study) for name, file in read.items()}))
    estimates = {name: Estimate(*fields) for name, fields in read_json(kept).items()}
    return [(stand_ins[name], estimates[stand_ins[name]]) for name in files]


def _stand_ins(files: dict[str, MatrixFile]) -> dict[str, str]:
    """For each file, the one that is read in its place: itself, or one that is a little larger.

    Files are *alike* if their sizes lie between the same powers of two, and nothing else that the
    config says of them differs.
    """
    sizes = {name: Path(file.path).stat().st_size for name, file in files.items()}
    alike = defaultdict(list)
    for name in sorted(files, key=lambda name: (sizes[name], name), reverse=True):
        file = files[name]
        settings = file.model_dump_json(exclude={"path"})
        alike[sizes[name].bit_length(), Path(file.path).suffix, settings].append(name)
    stand_ins = {}
    for names in alike.values():
        affordable = max(1, min(_MOST_FILES, _MOST_BYTES // max(1, sizes[names[0]])))
        step = math.ceil(len(names) / affordable)
        for place, name in enumerate(names):
            stand_ins[name] = names[place - place % step]
    return stand_ins


def _read(file: MatrixFile, study: FileStudy) -> Estimate:
    from blockperm.readers.matrices import read_matrix_entry

    try:
        matrix = read_matrix_entry(file.model_dump())
    except ValueError:  # The study's own job will report it.
        return Estimate()
    return estimate(matrix, study.degrees, study.sample, study.populations)
