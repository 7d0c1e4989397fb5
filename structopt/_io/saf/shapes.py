"""SAF's parametric shapes and form codes, and ours that they stand for."""

from typing import NamedTuple


class Parametric(NamedTuple):
    """Our shape, and its dimension for each parameter. One that is named twice must be the same; "" is not used."""

    shape: str
    parameters: tuple[str, ...]


# For a shape with several, the first is written if it is rolled, and otherwise the last.
PARAMETRIC = {
    "Circle": Parametric("circle", ("d",)),
    "Rectangle": Parametric("rectangle", ("h", "b")),
    "Pipe": Parametric("pipe", ("d", "t")),
    "Tube": Parametric("box", ("h", "b", "t", "r", "")),
    "I rolled": Parametric("I", ("h", "b", "tf", "tw", "r")),
    "I Section": Parametric("I", ("h", "b", "b", "tf", "tf", "tw")),
    "Channel": Parametric("channel", ("h", "b", "tf", "tw", "r")),
    "T tee": Parametric("tee", ("h", "b", "tf", "tw", "r")),
    "T Section": Parametric("tee", ("h", "b", "tf", "tw")),
    "Angle": Parametric("angle", ("h", "b", "t", "r", "")),
    "L Section": Parametric("angle", ("h", "b", "t", "t")),
}
# Their principal axes are inclined, so two inertias do not tell how they bend.
INCLINED_SHAPES = ("Angle", "L Section", "L Section opposite", "Z Section", "Z zee", "Cold formed Zee", "Starred Angle")
INCLINED_FORM_CODES = (4, 10, 11, 12, 16, 17, 20, 21, 22, 23)

# As a parametric shape lies: a tee's flange on top, and the toes of an angle or a channel to the left.
FORM_CODES = {"I": 1, "box": 2, "pipe": 3, "angle": 4, "channel": 5, "rectangle": 7, "circle": 8, "tee": 9}
# The other way: a tee's flange at the bottom, and a channel's toes to the right.
TURNED_FORM_CODES = {"tee": 6, "channel": 13}
