"""TEMPORARY: use `structopt._sections.properties` and `structopt._sections.families`."""

from structopt._sections.families import LENGTH_DIMENSIONS as PROFILE_DIMENSIONS
from structopt._sections.properties import (
    AREA,
    I_MAJOR,
    I_MINOR,
    PROPERTIES,
    SHEAR_MAJOR,
    SHEAR_MINOR,
    W_MAJOR,
    W_MINOR,
    J,
)

__all__ = [
    "AREA", "I_MAJOR", "I_MINOR", "PROFILE_DIMENSIONS", "PROPERTIES", "SHEAR_MAJOR", "SHEAR_MINOR", "W_MAJOR",
    "W_MINOR", "J",
]  # fmt: skip
