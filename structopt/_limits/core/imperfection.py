"""An imperfect position of the joints, under which a `code` limit is checked besides its own cases."""

from dataclasses import dataclass

from structopt._arrays import Array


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
