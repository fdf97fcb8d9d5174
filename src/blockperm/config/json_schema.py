"""Look up, in the config's JSON schema, what may stand at one place of a config."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

Schema = Mapping[str, Any]


def wants_text(keys: Sequence[str], schema: Schema) -> bool:
    """Whether the value under these nested keys is text, or a list of texts, and never a number."""
    nodes = [schema]
    for key in keys:
        choices = (choice for node in nodes for choice in _choices(node, schema))
        nodes = [inner for choice in choices for inner in _under(key, choice)]
    types = {choice.get("type") for node in nodes for choice in _choices(node, schema)}
    return "string" in types and not types & {"integer", "number"}


def keys_of(section: Sequence[str], schema: Schema) -> list[str]:
    """The keys that the schema allows in a section, which is named as in Pydantic's errors."""
    node = schema
    for key in section:
        if "discriminator" in node:  # The key is a study's kind, or a sample's law.
            node = {"$ref": node["discriminator"]["mapping"][key]}
        else:
            (node,) = _under(key, node)
        if "discriminator" not in node:
            node = next(_choices(node, schema))
    return sorted(node["properties"])


def _choices(node: Schema, schema: Schema) -> Iterator[Schema]:
    """The plain alternatives behind references, unions and lists."""
    if "$ref" in node:
        yield from _choices(schema["$defs"][node["$ref"].rpartition("/")[2]], schema)
    elif "items" in node:
        yield from _choices(node["items"], schema)
    elif union := node.get("anyOf") or node.get("oneOf"):
        for choice in union:
            yield from _choices(choice, schema)
    else:
        yield node


def _under(key: str, node: Schema) -> list[Schema]:
    """The schema of a key's value. The key is one of ours, or a name that the user has chosen."""
    if "properties" in node:
        return [node["properties"][key]] if key in node["properties"] else []
    of_any_name = node.get("additionalProperties")
    if isinstance(of_any_name, Mapping):
        return [of_any_name]
    return list(node.get("patternProperties", {}).values())
