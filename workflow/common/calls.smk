# How a rule calls its script, and the parameters that it passes.

import json
import shlex
import sys

from blockperm.runner.revision import revision
from blockperm.runner.sources import imported_files


def near(files):
    """Paths inside the working folder as relative ones, so that it can be moved."""
    here = Path.cwd()
    return [str(f.relative_to(here) if f.is_relative_to(here) else f) for f in files]


def code(script):
    """A script, then every file of the package that it imports: an edit to one reruns the rule."""
    path = ROOT / "workflow" / "scripts" / f"{script}.py"
    return near([path, *imported_files(path.read_text(encoding="utf-8"))])


def python(arguments):
    """Run a rule's script on this interpreter, and show the end of its log if it fails.

    BLAS gets one thread, because the last bits of its results depend on their number.
    """
    return (
        f"OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 {shlex.quote(sys.executable)} {{input.code[0]:q}} "
        f"{arguments} >{{log:q}} 2>&1 || (echo {{log:q}} ends:; tail -n 4 {{log:q}}; exit 1) >&2"
    )


def as_json(value):
    """A parameter for a script. It is a function, so that Snakemake leaves its braces alone."""
    return lambda wildcards: json.dumps(value(wildcards) if callable(value) else value)


def shard_range(wildcards):
    return study_of(wildcards).shards[int(wildcards.part.partition("/shards/")[2] or 0)]


def ensemble_spec(wildcards):
    spec = study_of(wildcards).model_dump(exclude={"degrees", "shard_size"})
    return [spec, *shard_range(wildcards)]


def matrix_files(wildcards):
    start, stop = shard_range(wildcards)
    named = list(study_of(wildcards).matrices.items())[start:stop]
    return [[start + i, name, shipped(m.path), m.rows, m.cols] for i, (name, m) in enumerate(named)]


def sample_spec():
    spec = SETTINGS.pml.model_dump(exclude={"landscape"}) | {"seed": SETTINGS.seed}
    for sample in spec["samples"].values():
        if "path" in sample:
            sample["path"] = shipped(sample["path"])
    return spec


def recorded_samples():
    return [sample["path"] for sample in sample_spec()["samples"].values() if "path" in sample]


def data_files():
    studies = (study for study in STUDIES.values() if study.kind == "files")
    return recorded_samples() + [shipped(m.path) for s in studies for m in s.matrices.values()]


def report_content(wildcards):
    figures = [
        dict(
            name=name,
            title=n.title,
            caption=n.caption,
            tables=n.tables,
            paper=name in PAPER_FIGURES,
        )
        for name, n in FIGURES.items()
    ]
    return {"revision": revision(ROOT), "figures": figures, "tables": TABLES}


def loaded_rows(notebook):
    studies = (STUDIES.get(Path(table).parts[0]) for table in notebook.tables)
    return sum(study.instances for study in studies if study)
