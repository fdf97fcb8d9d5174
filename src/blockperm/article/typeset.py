"""Set the article with Typst. A run's text reaches it only as JSON strings, never as markup."""

import json
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from blockperm import __version__
from blockperm.article.facts import FIGURES, Facts, collect
from blockperm.studies import layout
from blockperm.studies.published import HEADING

TEXT = Path(__file__).with_name("replication.typ")
LAYOUT = Path(__file__).with_name("layout.typ")


def article(folder: Path, seed: int, figures: Mapping[str, Sequence[str]]) -> bytes:
    """The PDF for the run in `folder`. `figures` has those that it drew, each with its tables."""
    return typeset(folder, collect(folder, figures), seed, figures)


def typeset(
    folder: Path,
    measured: Facts,
    seed: int,
    figures: Mapping[str, Sequence[str]],
    changes: Sequence[str] = (),
) -> bytes:
    """The same, from facts at hand. `changes` says how the run differs from the published one."""
    shown = {name: figures[name] for name in FIGURES if name in figures}
    run = {"version": __version__, "seed": str(seed), "figures": shown}
    run |= {"changes": list(changes), "changes_heading": HEADING}
    with TemporaryDirectory() as scratch:
        root = Path(scratch)  # Typst reads nothing outside its root.
        for file in (TEXT, LAYOUT, *(folder / layout.FIGURES / f"{name}.pdf" for name in shown)):
            shutil.copyfile(file, root / file.name)
        (root / "facts.json").write_text(json.dumps(measured | run), encoding="utf-8")
        pdf = typst.compile(root / TEXT.name, root=root, ignore_system_fonts=True)
    assert isinstance(pdf, bytes)
    return pdf
