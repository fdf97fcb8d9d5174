"""A file's bytes and text, what the user says about reading it, and what is said in return."""

import io
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple, Self

from xopen import xopen

from blockperm.matrix.errors import LimitError

Error = type[ValueError]
MAX_BYTES = 64 * 2**20
_NOT_TEXT = (
    "the file is not text in {}. If it has another encoding, give --encoding NAME: Excel often "
    "writes cp1252 or utf-16. If it is in another format, save it as CSV"
)
# Each flag that a message may advise, and how a study's entry in the config says the same.
_IN_A_CONFIG = {
    "--header yes": "header: true",
    "--header no": "header: false",
    "leave out --profile": "give holds: counts",
    "--(profile|text)": r"holds: \1",
    r"--column ([\d:,]*\d)\b": r'column: "\1"',
    r"--(column|pool|totals|variable|encoding) (?=[A-Z]|rows|columns|drop|keep)": r"\1: ",
    "--(rows|cols|column|pool|header)": r"the key \1",
}


class Options(NamedTuple):
    """How to read a file. Each is a flag of the commands, and a key of a study's entry."""

    variable: str | None = None
    encoding: str | None = None
    header: bool | None = None
    totals: Literal["drop", "keep"] | None = None
    column: str | None = None
    pool: Literal["rows", "columns"] | None = None


@dataclass(frozen=True)
class Notes:
    """What a reader left out of a file, for the output to name."""

    skipped: list[str] = field(default_factory=list)
    dropped_totals: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Source:
    """The contents of a file, and the name that messages give it."""

    name: str
    data: bytes
    options: Options
    notes: Notes
    unit: str = "line"  # What a message counts to name a place: lines, or an array's rows.

    @classmethod
    def read(cls, path: str | Path, options: Options, notes: Notes | None) -> Self:
        """Read a file, or standard input for "-", and unpack it if it is compressed."""
        if str(path) == "-":
            if sys.stdin is None:
                raise ValueError("standard input is closed")
            name, data = "standard input", sys.stdin.buffer.read(MAX_BYTES + 1)
        else:
            with Path(path).open("rb") as file:
                name, data = str(path), file.read(MAX_BYTES + 1)
        source = cls(name, data, options, notes or Notes())
        source.check_size(len(data))
        # Given no name, xopen goes by the contents. Without threads, it starts no other program.
        with source.unless_damaged("compressed"), xopen(io.BytesIO(data), "rb", threads=0) as file:
            data = file.read(MAX_BYTES + 1)
        source.check_size(len(data))
        return cls(name, data, options, source.notes)

    def check_size(self, size: int) -> None:
        """Refuse a file that has, or unpacks to, too many bytes."""
        if size > MAX_BYTES:
            message = f"unpacked, the file is past the limit of {MAX_BYTES >> 20} MB"
            raise self.error(message, kind=LimitError)

    def check_count(self, count: int, most: int, things: str, line: int = 0) -> None:
        """Refuse a file that has more than `most` of these things."""
        if count > most:
            raise self.error(
                f"the file is past the limit of {most:,} {things}", line, 0, LimitError
            )

    def text(self) -> str:
        """The decoded contents, with every kind of line end as a line feed."""
        encoding = self.options.encoding or "UTF-8"
        try:
            text = self.data.decode(encoding)
        except LookupError:
            raise self.error(f"{quoted(encoding)} is no known encoding") from None
        except UnicodeError:
            raise self.error(_NOT_TEXT.format(encoding)) from None
        if "\0" in text:
            raise self.error(_NOT_TEXT.format(encoding))
        # A byte-order mark may also stand inside a file that was joined with `cat`.
        return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")

    def error(
        self, message: str, line: int = 0, column: int = 0, kind: Error = ValueError
    ) -> ValueError:
        """An error that names its place. Lines and columns count from 1."""
        place = (f", {self.unit} {line}" if line else "") + (f", column {column}" if column else "")
        return kind(f"{self.name}{place}: {message}")

    def skip(self, what: str) -> None:
        """Note a part of the file that is certainly no data."""
        self.notes.skipped.append(what)

    @contextmanager
    def unless_damaged(self, kind: str) -> Iterator[None]:
        """Turn whatever a library's parser raises into a one-line error that names the file."""
        try:
            yield
        except Exception as error:  # A damaged file makes these parsers raise almost anything.
            reason = str(error).partition("\n")[0][:100]
            raise self.error(f"not a readable {kind} file ({reason})") from error


@contextmanager
def advice_for_a_config() -> Iterator[None]:
    """Reword an error for a study, whose user sets keys in the config and cannot give flags."""
    try:
        yield
    except ValueError as error:
        message = str(error)
        for flag, key in _IN_A_CONFIG.items():
            message = re.sub(rf"(?<!\S){flag}", key, message)
        raise type(error)(message) from None


def quoted(cell: str) -> str:
    """A cell as a message shows it."""
    return repr(cell if len(cell) <= 40 else cell[:37] + "...")


def listed(names: Iterable[str], most: int = 12) -> str:
    """Names as a message lists them."""
    names = list(names)
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
