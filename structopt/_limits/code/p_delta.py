"""Takes P-δ out of second-order moments, for rules that supply it themselves.

A member's moment is that of a pin-ended span under its loads and end moments, plus the compression times its
deflection from the chord. Only the last is taken out. The end moments keep all that the sway of the frame adds.
"""

from functools import cache

import numpy as np

from structopt._arrays import Array, Mask
from structopt._codes.moment_samples import CELLS, POINTS, cells_of, times
from structopt._limits.code.moment_gradient import TINY_MOMENT
from structopt._limits.code.stations import sample_names
from structopt._sections.terms import absolute


def without_p_delta(
    forces: dict[str, Array], softness: dict[str, Array], segment_in_part: tuple[Array, Array], flange: Array
) -> dict[str, Array]:
    """The signed forces by station, with the moment diagrams and their peaks changed.

    `softness` has N L²/EI for the part's major moment and for the bay's minor moment, by the name of its peak.
    `segment_in_part` is where the segment's diagram starts and ends, as fractions of its part. It may reach beyond.
    """
    relieved = dict(forces)
    for name, of_diagram in softness.items():
        if sample_names(name)[1] not in forces:
            continue
        moments = samples_of(forces, name)
        p_delta = of_diagram * times(_deflections_per_moment(), moments)
        # A jump may lie anywhere in its cell, which leaves the deflection in doubt by this much.
        doubt = of_diagram * absolute(cells_of(moments).jump).sum(axis=0) / (8 * CELLS)
        applies = of_diagram.real > 0
        relieved |= _diagram_without(forces, name, p_delta, doubt, applies)
        if name != "part_major":
            continue
        start, end = segment_in_part
        p_delta = _between_points(p_delta, start + np.multiply.outer(POINTS, end - start + 0 * doubt))
        relieved |= _diagram_without(forces, "segment_major", p_delta, doubt, applies)
        in_flange = flange * samples_of(forces, "segment_major")
        peak = _peak_without(flange * forces["flange_major"], in_flange, in_flange - flange * p_delta, doubt)
        peak = np.minimum(peak, absolute(relieved[name]))  # the segment's diagram may reach beyond the part
        relieved["flange_major"] = np.where(applies, flange * peak, forces["flange_major"])
    return relieved


def samples_of(forces: dict[str, Array], peak: str) -> Array:
    """(points, ...): the diagram that has this peak."""
    return np.stack([forces[name] for name in sample_names(peak)])


def _diagram_without(
    forces: dict[str, Array], name: str, p_delta: Array, doubt: Array, applies: Mask
) -> dict[str, Array]:
    """The stations of one diagram."""
    before = samples_of(forces, name)
    after = before - p_delta
    size = _peak_without(absolute(forces[name]), absolute(before), absolute(after), doubt)
    is_positive = after.real.max(axis=0) >= -after.real.min(axis=0)
    peak = np.where(applies, np.where(is_positive, size, -size), forces[name])
    return {name: peak, **dict(zip(sample_names(name), after, strict=True))}


def _peak_without(peak: Array, before: Array, after: Array, doubt: Array) -> Array:
    """The greatest value of a diagram after the change. `peak` is that before it, and may lie between two points."""
    over_points = np.maximum(peak - before.max(axis=0), 0)
    inside = after[1:-1].max(axis=0) + over_points + doubt
    # The peak may move to the kink under another load. No kink gains more over its points than the change allows.
    most_gained = over_points + absolute(np.diff(before - after, axis=0))
    in_cells = np.maximum(after[:-1], after[1:]) + np.minimum(_rise_to_kink(after), most_gained)
    greatest: Array = np.maximum(inside, in_cells.max(axis=0))
    return greatest


def _rise_to_kink(values: Array) -> Array:
    """(cells, ...): how far above both ends of a cell the lines of the cells on either side of it meet."""
    steps = np.diff(values, axis=0)
    bends = np.maximum(-np.diff(steps, axis=0), 0)
    # What the points further out bend by is from a distributed load, and is no kink.
    outer = np.concatenate([bends[3:4], bends, bends[-4:-3]])
    smooth = np.minimum(outer[:-3], outer[3:])
    at_start = np.maximum(bends[:-1] - smooth, 0)
    at_end = np.maximum(bends[1:] - smooth, 0)
    over_start = (steps[1:-1] + at_start) * at_end / (at_start + at_end + TINY_MOMENT)
    inner = over_start - np.maximum(steps[1:-1], 0)
    # An end cell has one neighbour, whose line is followed to the end if the diagram rises away from that end.
    first = np.minimum(-steps[1], steps[0])
    last = np.minimum(steps[-2], -steps[-1])
    rise: Array = np.maximum(np.concatenate([first[None], inner, last[None]]), 0)
    return rise


def _between_points(values: Array, at: Array) -> Array:
    """Linear interpolation along the first axis. Beyond an end it gives the value there."""
    place = CELLS * np.minimum(np.maximum(at, 0), 1)
    cell = np.minimum(place.real.astype(np.intp), CELLS - 1)
    first = np.take_along_axis(values, cell, axis=0)
    second = np.take_along_axis(values, cell + 1, axis=0)
    between: Array = first + (second - first) * (place - cell)
    return between


@cache
def _deflections_per_moment() -> Array:
    """(points, points): δ EI/L² from the moments, by Numerov's rule for δ'' = −M/EI with δ = 0 at each end."""
    rows = np.eye(CELLS + 1)
    second_differences = rows[:-2] - 2 * rows[1:-1] + rows[2:]
    mean_moments = (rows[:-2] + 10 * rows[1:-1] + rows[2:]) / 12
    inside = np.linalg.solve(second_differences[:, 1:-1], -mean_moments / CELLS**2)
    return np.pad(inside, ((1, 1), (0, 0)))
