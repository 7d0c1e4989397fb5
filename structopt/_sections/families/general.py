"""A section of any shape, known only by the properties that the model gives. No steel code can check it."""

from structopt._arrays import Array
from structopt._sections.family import Family, StressAt
from structopt._sections.properties import Properties

_REQUIRED = ("area", "i_major")
_OPTIONAL = ("i_minor", "j", "w_major", "w_minor", "shear_area_major", "shear_area_minor")


def properties(*given: Array) -> Properties:
    return dict(zip(_REQUIRED + _OPTIONAL, given, strict=True))


FAMILY = Family(
    name="general",
    phrase="general",
    property_columns=_REQUIRED,
    optional_columns=_OPTIONAL,
    properties=properties,
    stress_points=StressAt.CORNERS,
    refusal_of_variables="a general section is fixed. For a variable area, use the shape bar.",
)
