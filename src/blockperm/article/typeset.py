"""Set the article with Typst. A run's text reaches it only as JSON strings, never as markup."""

import json
import shutil
import sys
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from blockperm import __version__
from blockperm.article.facts import FIGURES
from blockperm.article.numbers import Facts
from blockperm.config.published import HEADING
from blockperm.laws import LAWS
from blockperm.storage import layout
from blockperm.summaries.names import IN_WORDS

TEXT = Path(__file__).with_name("replication.typ")
LAYOUT = Path(__file__).with_name("layout.typ")
_LIBRARIES = ("NumPy", "SciPy", "Numba", "Matplotlib", "Snakemake", "Typst")


def _environment() -> list[str]:
    """What the article was built with. It says nothing of the machine or its user."""
    python = f"Python {sys.version_info.major}.{sys.version_info.minor}"
    return [python, *(f"{library} {version(library)}" for library in _LIBRARIES)]


def typeset(
    folder: Path,
    measured: Facts,
    seed: int,
    figures: Mapping[str, Sequence[str]],
    changes: Sequence[str] = (),
    revision: Mapping[str, object] | None = None,
) -> bytes:
    """The PDF for the run in `folder`, from the facts that were `measured` in it.

    `figures` has those that the run drew, each with its tables. `changes` says how the run differs
    from the published one. `revision` has the checkout's `commit`, and whether it was `dirty`.
    """
    shown = {name: figures[name] for name in FIGURES if name in figures}
    run: Facts = {"version": __version__, "seed": str(seed), "figures": shown}
    run |= {"changes": list(changes), "changes_heading": HEADING, "in_words": IN_WORDS}
    run |= {"revision": revision or {"commit": None}, "environment": _environment()}
    run["laws"] = {key: law.name for key, law in LAWS.items()}
    with TemporaryDirectory() as scratch:
        root = Path(scratch)  # Typst reads nothing outside its root.
        pictures = [folder / layout.FIGURES / f"{name}.pdf" for name in shown]
        for file in (TEXT, LAYOUT, *pictures):
            shutil.copyfile(file, root / file.name)
        (root / "facts.json").write_text(json.dumps(measured | run), encoding="utf-8")
        pdf = typst.compile(root / TEXT.name, root=root, ignore_system_fonts=True)
    assert isinstance(pdf, bytes)
    return pdf
