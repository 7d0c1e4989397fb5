"""The parts of an element's row that describe its two ends: releases, rigid offsets and haunches."""

from typing import Annotated

from pydantic import AfterValidator, Field

from structopt._schema.fields import (
    EMPTY_IS_NONE,
    NOT_NEGATIVE,
    ForcePerLength,
    Fraction,
    Length,
    Measures,
    Row,
    measured,
)

Spring = Annotated[ForcePerLength, NOT_NEGATIVE]
RotationalSpring = Annotated[float, measured("moment per radian"), Measures("moment per radian"), NOT_NEGATIVE]


def two_or_three(components: tuple[float, ...]) -> tuple[float, ...]:
    if len(components) not in (2, 3):
        raise ValueError(f"expected [x, y] in a plane, or [x, y, z] in space. This list has {len(components)}.")
    return components


Arm = Annotated[tuple[Length, ...], AfterValidator(two_or_three)]


class EndRelease(Row):
    """The stiffness with which one end of an element is joined, in its local axes. 0 is free, and blank is rigid."""

    fx: Spring | None = Field(None, description="Stiffness of the joint along the element; 0 is free.")
    fy: Spring | None = Field(None, description="Stiffness of the joint along local y; 0 is free.")
    fz: Spring | None = Field(None, description="Stiffness of the joint along local z; 0 is free.")
    mx: RotationalSpring | None = Field(None, description="Stiffness of the joint in torsion; 0 is free.")
    my: RotationalSpring | None = Field(None, description="Stiffness of the joint about the minor axis; 0 is free.")
    mz: RotationalSpring | None = Field(None, description="Stiffness of the joint about the major axis; 0 is free.")


class Releases(Row):
    """How each end of an element is joined, where that is not rigidly."""

    start: Annotated[EndRelease | None, EMPTY_IS_NONE] = Field(None, description="At the start.")
    end: Annotated[EndRelease | None, EMPTY_IS_NONE] = Field(None, description="At the end.")


class Offsets(Row):
    """Rigid arms from the nodes to the ends of an element, in global axes."""

    start: Arm | None = Field(None, description="A rigid arm from the start node to the element: x, y and any z.")
    end: Arm | None = Field(None, description="A rigid arm from the end node to the element: x, y and any z.")


class Haunches(Row):
    """The fractions of an element's length over which a cutting of its own I deepens it."""

    start: Fraction | None = Field(None, description="The fraction of the length that is haunched at the start.")
    end: Fraction | None = Field(None, description="The fraction of the length that is haunched at the end.")
