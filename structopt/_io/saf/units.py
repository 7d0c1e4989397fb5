"""SAF's two systems of units."""

import math
from typing import NamedTuple

from structopt._schema.settings import KILOGRAMS, METERS, NEWTONS, PASCALS


class UnitSystem(NamedTuple):
    """The names of its units, and the sizes of those that do not follow from the names.

    Attributes:
        section: Of the dimensions of sections, eccentricities and settlements. Areas and inertias are in `length`.
        spring: One unit of stiffness, in force per length.
        rotational_spring: One unit of stiffness, in moment per radian.
        rotation: One unit of imposed rotation, in radians.
        degree: One degree of temperature, in kelvins.
        labels: Those of the units in headers that differ from the above.
    """

    name: str
    length: str
    force: str
    mass: str
    stress: str
    section: str
    spring: float
    rotational_spring: float
    rotation: float
    degree: float
    labels: dict[str, str]

    @property
    def meters(self) -> float:
        return METERS[self.length]

    @property
    def newtons(self) -> float:
        return NEWTONS[self.force]

    @property
    def kilograms(self) -> float:
        return KILOGRAMS[self.mass]

    @property
    def pascals(self) -> float:
        return PASCALS[self.stress]

    @property
    def section_length(self) -> float:
        """One unit of `section`, in the unit of `length`."""
        return METERS[self.section] / self.meters

    def label(self, template: str) -> str:
        """The unit in a header, from such as "{force}/{length}"."""
        return template.format(**self._asdict(), **{f"{name}_unit": label for name, label in self.labels.items()})


METRIC = UnitSystem(
    "Metric",
    *("m", "kN", "kg", "MPa", "mm"),
    spring=1000.0,
    rotational_spring=1000.0,
    rotation=0.001,
    degree=1.0,
    labels={"spring": "MN/m", "rotational_spring": "MNm/rad", "rotation": "mrad", "degree": "°C", "expansion": "1/K"},
)
IMPERIAL = UnitSystem(
    "Imperial",
    *("ft", "kip", "lb", "ksi", "in"),
    spring=1.0,
    rotational_spring=math.degrees(1),
    rotation=math.radians(1),
    degree=5 / 9,
    labels={
        "spring": "kip/ft",
        "rotational_spring": "kipft/deg",
        "rotation": "deg",
        "degree": "°F",
        "expansion": "1/°F",
    },
)
