"""Set the article with Typst. A run's text reaches it only as JSON strings, never as markup."""

import json
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from blockperm import __version__
from blockperm.article.facts import FIGURES, collect

TEXT = Path(__file__).with_name("replication.typ")
LAYOUT = Path(__file__).with_name("layout.typ")


def article(folder: Path, seed: int, figures: Mapping[str, Sequence[str]]) -> bytes:
    """The PDF for the run in `folder`. `figures` has those that it drew, each with its tables."""
    shown = {name: figures[name] for name in FIGURES if name in figures}
    facts = collect(folder) | {"version": __version__, "seed": str(seed), "figures": shown}
    with TemporaryDirectory() as scratch:
        root = Path(scratch)  # Typst reads nothing outside its root.
        for file in (TEXT, LAYOUT, *(folder / "figures" / f"{name}.pdf" for name in shown)):
            shutil.copyfile(file, root / file.name)
        (root / "facts.json").write_text(json.dumps(facts), encoding="utf-8")
        pdf = typst.compile(root / TEXT.name, root=root, ignore_system_fonts=True)
    assert isinstance(pdf, bytes)
    return pdf
