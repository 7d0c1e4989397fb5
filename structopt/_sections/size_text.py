"""The size of a section in words."""

from typing import Any

from structopt._formatting import format_number
from structopt._sections.families import SECTION_DIMENSIONS


def size_of(section: dict[str, Any], unit: str) -> str:
    """The profile, the area or the dimensions of a section of a result, as in "h 300, b 150 mm"."""
    if "profile" in section:
        return str(section["profile"])
    if "area" in section:
        return f"area {format_number(section['area'])} {unit}²"
    dimensions = ", ".join(f"{name} {format_number(section[name])}" for name in SECTION_DIMENSIONS if name in section)
    return f"{dimensions} {unit}"
