"""The prismatic parts of members. A stepped member, whose section changes along it, has more than one."""

from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array, Index, Mask
from structopt._fem.structure import MOMENT_Y, MOMENT_Z
from structopt._limits.core.context import CheckContext

# Neighbouring elements are rolled alike if the cosine between their local y axes exceeds this.
_SAME_ROLL_COSINE = 0.99
# A member has an upper flange if its local y axis is more than 5° from horizontal.
_MIN_WEB_RISE = np.sin(np.radians(5))


@dataclass(frozen=True)
class PrismaticParts:
    """A part is a length of one member with one section, one roll and one type of element.

    Each array has an entry for each element.

    Attributes:
        first_element: The element of its part that is nearest the member's start. It stands for the part.
        last_element: The one that is nearest the member's end.
        force_signs: (elements, 6) factors on the element's internal forces. They make the moment diagrams of a part
            continuous whichever way its elements point, with a positive major moment compressing the upper flange.
        has_upper_flange: False for a part that is upright or on its side.
    """

    first_element: Index
    last_element: Index
    force_signs: Array
    has_upper_flange: Mask


def find_prismatic_parts(context: CheckContext) -> PrismaticParts:
    first_element, last_element = _end_elements(context)
    y_axis = context.analysis.elements.axes[:, 1]
    z_axis = context.analysis.elements.axes[:, 2]
    web_rise = y_axis[first_element, context.structure.up_axis]
    y_sign = np.sign((y_axis * y_axis[first_element]).sum(axis=1))
    z_sign = np.sign((z_axis * z_axis[first_element]).sum(axis=1))

    force_signs = np.ones((len(first_element), 6))
    force_signs[:, MOMENT_Y] = z_sign
    force_signs[:, MOMENT_Z] = np.where(web_rise < 0, -y_sign, y_sign)
    return PrismaticParts(first_element, last_element, force_signs, np.abs(web_rise) > _MIN_WEB_RISE)


def _end_elements(context: CheckContext) -> tuple[Index, Index]:
    """For each element, the first and the last element of its part."""
    structure = context.structure
    member = context.members.first_element
    y_axis = context.analysis.elements.axes[:, 1]

    # The elements member by member, and in order along each.
    in_order = np.lexsort((context.lengths.extent.sum(axis=1), member))
    before = in_order[:-1]
    after = in_order[1:]
    in_same_part = (
        (member[before] == member[after])
        & (structure.section[before] == structure.section[after])
        & (structure.is_frame[before] == structure.is_frame[after])
        & (np.abs((y_axis[before] * y_axis[after]).sum(axis=1)) > _SAME_ROLL_COSINE)
    )
    starts_part = np.append(True, ~in_same_part)
    ends_part = np.append(~in_same_part, True)

    part = np.empty(len(in_order), dtype=np.intp)
    part[in_order] = np.cumsum(starts_part) - 1
    return in_order[starts_part][part], in_order[ends_part][part]
