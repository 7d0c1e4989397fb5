"""The size of a section of a result, in words."""

from typing import Any

from structopt._formatting import format_number
from structopt._sections.shapes import PROFILE_DIMENSIONS


def describe_size(section: dict[str, Any], unit: str) -> str:
    """The name of its profile, its area, or its dimensions. `unit` is the model's unit for sections."""
    if "profile" in section:
        return str(section["profile"])
    if "area" in section:
        return f"area {format_number(section['area'])} {unit}²"
    dimensions = [f"{name} {format_number(section[name])}" for name in PROFILE_DIMENSIONS if name in section]
    return f"{', '.join(dimensions)} {unit}"
