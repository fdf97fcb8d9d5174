"""Whether a run's settings are of a release before 1.2.0."""

from collections.abc import Mapping
from typing import Any


def wrote_settings(settings: Mapping[str, Any]) -> bool:
    return "changes" not in settings
