"""Put Pydantic's errors about a config in the user's terms."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from blockperm.config.json_schema import keys_of


def describe_error(error: Mapping[str, Any], schema: Mapping[str, Any]) -> str:
    """The key, such as `studies.mine.draws`, and what is wrong. `schema` is the JSON schema."""
    keys = [key for key in error["loc"] if key != "[key]"]
    # Pydantic inserts a study's kind, and a sample's law, as if they were keys.
    if keys[:1] == ["studies"]:
        del keys[2:3]
    elif keys[:2] == ["pml", "samples"]:
        del keys[3:4]
    cause = _cause(error, schema)
    return f"{'.'.join(map(str, keys))}: {cause}" if keys else cause


def _cause(error: Mapping[str, Any], schema: Mapping[str, Any]) -> str:
    context = error.get("ctx", {})
    match error["type"]:
        case "extra_forbidden":
            *section, key = error["loc"]
            known = keys_of(section, schema)
            nearest = get_close_matches(str(key), known, 1)
            if nearest:
                return f"unknown key; did you mean {nearest[0]!r}?"
            return f"unknown key; the keys here are {', '.join(known)}"
        case "too_short":
            return "needs at least one value"
        case "missing":
            return "this key is required"
        case "union_tag_not_found":
            return f"needs the key {context['discriminator']}, but has {list(error['input'])}"
        case "union_tag_invalid":
            allowed = context["expected_tags"]
            return f"{context['discriminator']} must be one of {allowed}, not {context['tag']!r}"
        case "string_pattern_mismatch":
            return "a name must start with a letter or digit, and go on with those, _ and -"
        case "string_type":
            return f"expected text, but YAML reads {error['input']!r}: put it in quotes"
        case "model_type" | "model_attributes_type" | "dict_type":
            return f"expected keys with values, not {error['input']!r}"
    return str(error["msg"]).removeprefix("Value error, ")
