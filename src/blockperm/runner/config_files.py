"""Refuse the slips in a config file that YAML would pass over in silence."""

import re
from pathlib import Path

import yaml

from blockperm.config.json_schema import wants_text
from blockperm.config.schema import Config

Keys = tuple[str, ...]  # The way to a value, such as ("studies", "mine", "n").
# The sections whose keys are names that the user chooses.
_NAMES = re.compile(r"studies|studies\.[^.]+\.(matrices|families)|pml\.samples|figures")
_NUMBER_TAGS = ("tag:yaml.org,2002:int", "tag:yaml.org,2002:float")
_MERGE_TAG = "tag:yaml.org,2002:merge"  # Of the key <<, which copies another section's keys.
# YAML reads a number with a leading zero in base 8, and one with a colon in base 60.
_IN_ANOTHER_BASE = re.compile(r"[-+]?0[0_]*[1-7][0-7_]+|.*:.*")


def check_keys(file: Path) -> None:
    """Raise a `ValueError` if YAML would drop a key of this file, or misread a text or number."""
    if not file.is_file():  # A pipe, which Snakemake has emptied.
        return
    try:
        root = yaml.compose(file.read_bytes(), yaml.SafeLoader)
    except yaml.YAMLError:  # Snakemake reads it as JSON, or else reports the error.
        return
    try:
        _check(root, (), [])
    except ValueError as error:
        raise ValueError(f"{file}, {error}") from None


def _check(node: yaml.Node, keys: Keys, enclosing: list[yaml.Node]) -> None:
    """Check the value under these keys, which lies inside the `enclosing` ones."""
    path = ".".join(keys)
    if node in enclosing:
        raise _slip(node, f"a YAML anchor is used inside itself, in `{path}`.")
    if isinstance(node, yaml.MappingNode):
        _check_keys_differ(node, path)
        for key, value in node.value:
            inner = keys if key.tag == _MERGE_TAG else (*keys, str(key.value))
            _check(value, inner, [*enclosing, node])
    elif isinstance(node, yaml.SequenceNode):
        for item in node.value:
            _check(item, keys, [*enclosing, node])
    elif node is not None and node.tag in _NUMBER_TAGS:
        _check_number(node, keys)


def _check_number(node: yaml.Node, keys: Keys) -> None:
    """Check a value that YAML takes for a number."""
    number = _as_read(node)
    if str(number) == node.value:
        return
    misread = f"YAML reads {node.value} in `{'.'.join(keys)}` as {number}."
    names_a_file = keys[:1] == ("figures",) and keys[2:] in (("notebook",), ("style",))
    if names_a_file or wants_text(keys, Config.model_json_schema()):
        raise _slip(node, f'{misread} Put it in quotes: "{node.value}".')
    if _IN_ANOTHER_BASE.fullmatch(node.value):
        advice = "Write a number without leading zeros or colons, and put text in quotes."
        raise _slip(node, f"{misread} {advice}")


def _check_keys_differ(section: yaml.MappingNode, path: str) -> None:
    earlier: dict[object, yaml.Node] = {}  # Each key under its text, and as YAML reads it.
    for key, _ in section.value:
        if key.tag == _MERGE_TAG or not isinstance(key, yaml.ScalarNode):
            continue
        name = _as_read(key)
        is_read_as_written = str(name) == key.value and isinstance(name, str | int | float)
        if _NAMES.fullmatch(path) and not is_read_as_written:
            advice = f'Put it in quotes: "{key.value}".'
            raise _slip(key, f"YAML reads the name {key.value} as {name!r}. {advice}")
        if first := earlier.get(key.value) or earlier.get(name):
            spelling = "" if first.value == key.value else f" as {first.value}"
            raise _slip(
                key,
                f"the key `{_joined(path, key)}` is already on line {_line(first)}{spelling}, "
                "and YAML would keep only the last. Merge the two, or rename one.",
            )
        earlier[key.value] = earlier[name] = key


def _as_read(node: yaml.Node) -> object:
    try:
        return yaml.SafeLoader("").construct_object(node)
    except yaml.YAMLError:  # It has a tag that plain YAML does not know.
        return node.value


def _joined(path: str, key: yaml.Node) -> str:
    return f"{path}.{key.value}" if path else str(key.value)


def _line(node: yaml.Node) -> int:
    return int(node.start_mark.line) + 1


def _slip(node: yaml.Node, message: str) -> ValueError:
    return ValueError(f"line {_line(node)}: {message}")
