"""The kinds of value that a config holds, each with its checks."""

import codecs
from contextlib import suppress
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    StringConstraints,
)

from blockperm.config.distributions import distribution
from blockperm.config.groups import TypeCount
from blockperm.laws import LAWS

MAX_TYPES = 200
T = TypeVar("T")


def _number(value: Any) -> Any:
    """YAML reads 1e9 as text, and `--config` turns every nested value into text."""
    if isinstance(value, bool):
        raise ValueError("expected a number, not a truth value")
    try:
        return float(value) if isinstance(value, str) and not value.isdecimal() else value
    except ValueError:
        raise ValueError(f"expected a number, not {value!r}") from None


def _drawable(text: str) -> str:
    distribution(text)
    return text


def _types(value: Any) -> Any:
    if value == "n":
        return value
    with suppress(ValueError, TypeError):
        if (count := float(_number(value))) in range(1, MAX_TYPES + 1):
            return int(count)
    raise ValueError(
        f"expected a whole number from 1 to {MAX_TYPES}, or n for no blocks, not {value!r}"
    )


def _label(text: str) -> str:
    if not text.strip() or not text.isprintable():
        raise ValueError(f"a name must be one line of printable text, not {text!r}")
    if text.lstrip().startswith(("=", "+", "-", "@")):
        raise ValueError(
            "a name must not start with =, +, - or @: a spreadsheet would take it for a formula"
        )
    return text


def _encoding(name: str) -> str:
    try:
        codecs.lookup(name)
    except LookupError:
        raise ValueError(f"there is no encoding {name!r}; try cp1252 or utf-16") from None
    return name


def _law_to_show(key: str) -> str:
    if key != "line" and key not in LAWS:
        raise ValueError(f"there is no law {key!r}: choose from line, {', '.join(LAWS)}")
    return key


Whole = Annotated[int, BeforeValidator(_number)]
Real = Annotated[float, BeforeValidator(_number), Field(ge=0, allow_inf_nan=False)]
Count = Annotated[Whole, Field(ge=1, le=10**9)]
Types = Annotated[TypeCount, PlainValidator(_types)]
Seed = Annotated[Whole, Field(ge=0, lt=2**32)]
Name = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]*$", max_length=60)]
Label = Annotated[str, AfterValidator(_label)]
Distribution = Annotated[str, AfterValidator(_drawable)]
Encoding = Annotated[str, AfterValidator(_encoding)]
LawKey = Annotated[str, AfterValidator(_law_to_show)]
Listed = Annotated[list[T], BeforeValidator(lambda v: v if isinstance(v, list) else [v])]
Some = Annotated[Listed[T], Field(min_length=1)]
Degrees = Annotated[
    Listed[Annotated[Whole, Field(ge=2, le=40)]], AfterValidator(lambda v: sorted(set(v)))
]


class Model(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)
