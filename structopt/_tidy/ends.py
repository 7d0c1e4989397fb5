"""What belongs to one end of an element: its hinge, release, offset and haunch. Each stays at that end in a split."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from structopt._arrays import Array
from structopt._model.load_pieces import clean
from structopt._tidy.tables import Row

SIDES = ("start", "end")
# These columns hold a value by side.
BY_SIDE = ("releases", "offsets", "haunches")


def why_not_cut(row: Row, at: float, is_moving: bool, slides: bool) -> str | None:
    """Why pieces cannot mean the same as an element, if so. `at` is the fraction of its length between any arms.

    `is_moving` says that a node of the cut or of the element follows a parameter, and `slides` that `at` does.
    """
    haunches = row.get("haunches", {})
    if "section_end" in row:
        return "it tapers, and the pieces would need a section there"
    if not 0 < at < 1:
        return "that is on its rigid arm"
    if at < haunches.get("start", 0) or 1 - at < haunches.get("end", 0):
        return "that is inside its haunch"
    if (slides and haunches) or (is_moving and "offsets" in row):
        return f"its {'haunches' if slides and haunches else 'offsets'} could not follow the parameter"
    return None


def share_out_ends(row: Row, pieces: list[Row], cuts: Sequence[float], inner_arms: Array) -> None:
    """Give each piece what belongs to its ends.

    `cuts` are fractions of the element, from 0 to 1. `inner_arms` (inner nodes, axes) go from the nodes to the cuts.
    """
    for piece, (start, end) in zip(pieces, pairwise(cuts), strict=True):
        outer_sides = [side for side in SIDES if piece[side] == row[side]]
        piece["hinges"] = [side for side in row.get("hinges", ()) if side in outer_sides]
        for column in BY_SIDE:
            piece[column] = {side: value for side, value in row.get(column, {}).items() if side in outer_sides}
        piece["haunches"] = {side: min(clean(share / (end - start)), 1) for side, share in piece["haunches"].items()}
    if "offsets" not in row:
        return
    for (before, after), arm in zip(pairwise(pieces), inner_arms, strict=True):
        if np.any(arm):
            before["offsets"]["end"] = after["offsets"]["start"] = [clean(part) for part in arm.tolist()]
