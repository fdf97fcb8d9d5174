"""What `blockperm compute` and `blockperm pml` share: their common flags, and their warnings."""

import argparse
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from blockperm.readers.source import Notes


def add_common_flags(parser: argparse.ArgumentParser) -> None:
    """Add the flags that say how to read FILE, and --json."""
    parser.add_argument(
        "--header",
        choices=("yes", "no"),
        help="whether a first row that is in doubt is a heading (yes) or data (no)",
    )
    parser.add_argument(
        "--totals",
        choices=("drop", "keep"),
        help="leave out the row or column that looks like a total, or keep it as data",
    )
    parser.add_argument(
        "--variable",
        metavar="NAME",
        help="the sheet of a workbook, or the variable of a MATLAB or Octave file",
    )
    parser.add_argument(
        "--encoding", metavar="NAME", help="the text's encoding, such as cp1252 (default: UTF-8)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON, with natural logs")


def reader_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The flags that say how to read FILE, as the readers' keyword arguments."""
    from blockperm.readers.source import Options

    options = {key: vars(arguments).get(key) for key in Options._fields}
    return options | {"header": {"yes": True, "no": False}.get(arguments.header)}


def notes_above(notes: "Notes") -> str:
    """Lines that name what was left out of FILE, to stand above a result."""
    from blockperm.readers.source import listed

    kinds = {"skipped": notes.skipped, "dropped as totals": notes.dropped_totals}
    lines = "".join(f"{kind}: {listed(names)}\n" for kind, names in kinds.items() if names)
    return f"{lines}\n" if lines else ""


def positive_integer(text: str) -> int:
    """The value of a flag such as --degree."""
    if not (text.isdecimal() and int(text) >= 1):
        raise argparse.ArgumentTypeError(f"expected a positive whole number, not {text!r}")
    return int(text)


@contextmanager
def recorded_warnings() -> Iterator[list[str]]:
    """Collect each distinct warning for the JSON, and still show it at once, before a long wait."""
    messages: list[str] = []
    show = warnings.showwarning

    def show_and_record(message: Warning | str, *rest: Any) -> None:
        if str(message) not in messages:
            messages.append(str(message))
            show(message, *rest)

    with warnings.catch_warnings():
        warnings.showwarning = show_and_record  # type: ignore[assignment]
        yield messages
