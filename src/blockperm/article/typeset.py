"""Set the article with Typst. A run's text reaches it only as JSON strings, never as markup."""

import json
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from blockperm import __version__
from blockperm.article.facts import FIGURES, Facts
from blockperm.config.published import HEADING
from blockperm.storage import layout
from blockperm.summaries.names import IN_WORDS

TEXT = Path(__file__).with_name("replication.typ")
LAYOUT = Path(__file__).with_name("layout.typ")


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
    from the published one. `revision` has the `commit` of the checkout, and whether it was `dirty`.
    """
    shown = {name: figures[name] for name in FIGURES if name in figures}
    run: Facts = {"version": __version__, "seed": str(seed), "figures": shown}
    run |= {"changes": list(changes), "changes_heading": HEADING, "in_words": IN_WORDS}
    run["revision"] = revision
    with TemporaryDirectory() as scratch:
        root = Path(scratch)  # Typst reads nothing outside its root.
        pictures = [folder / layout.FIGURES / f"{name}.pdf" for name in shown]
        for file in (TEXT, LAYOUT, *pictures):
            shutil.copyfile(file, root / file.name)
        (root / "facts.json").write_text(json.dumps(measured | run), encoding="utf-8")
        pdf = typst.compile(root / TEXT.name, root=root, ignore_system_fonts=True)
    assert isinstance(pdf, bytes)
    return pdf
