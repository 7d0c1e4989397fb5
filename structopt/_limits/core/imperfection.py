"""An imperfect position of the joints, under which a `code` limit is checked besides its own cases."""

from dataclasses import dataclass

import numpy as np

from structopt._arrays import Array

# Two imperfections are one if the cosine between their rotations exceeds this.
_SAME_SHAPE_COSINE = 0.98


@dataclass(frozen=True, eq=False)
class JointImperfection:
    """The joints are offset from where the model has them, and the members run straight between them.

    A member's own bow is no part of it, since the code's buckling curves allow for that.

    Attributes:
        limit: The number of the limit's row.
        case: The id of the load case or combination that it is analysed in.
        chord_rotation: (elements, 3) the offset of each element's end from its start, across it, per unit of length.
        large_rotation: (elements, 3) a further rotation, which stands for what second-order theory leaves out of the
            design's own deflection. It grows with the square of that deflection.
        description: In words, for the result.
    """

    limit: int
    case: str
    chord_rotation: Array
    large_rotation: Array
    description: str


def are_alike(first: JointImperfection, second: JointImperfection) -> bool:
    """Whether two imperfections are of the same case, and of nearly the same shape and sign."""
    if (first.limit, first.case) != (second.limit, second.case):
        return False
    first_size = np.linalg.norm(first.chord_rotation)
    second_size = np.linalg.norm(second.chord_rotation)
    if not (first_size and second_size):
        return bool(first_size == second_size)
    return bool(np.vdot(first.chord_rotation, second.chord_rotation) > _SAME_SHAPE_COSINE * first_size * second_size)
