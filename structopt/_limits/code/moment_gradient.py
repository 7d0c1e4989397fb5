"""What the shape of a segment's moment diagram means for its lateral-torsional buckling, under any code."""

import numpy as np

from structopt._arrays import Array, Mask
from structopt._codes.inputs import MomentDiagram
from structopt._limits.code.segments import SegmentGeometry
from structopt._sections.terms import sqrt

# Added to a divisor, so that a segment with no moment gives zero and not NaN.
TINY_MOMENT = 1e-30

# A cantilever twists as a quarter sine wave. These are the square of that wave times the weights of Simpson's rule,
# scaled to sum to 1, from the quarter point nearest the root to the tip.
_TWIST_WEIGHTS = (0.0976, 0.1667, 0.569, 0.1667)


def cantilever_length_factor(diagram: MomentDiagram, geometry: SegmentGeometry) -> Array:
    """The factor on the unbraced length of a segment with a free end, and 1 for any other.

    It is 2 √(Σ w M²) / Mmax, and at least 1: so 2 under a uniform moment, and less as the moment dies out at the tip.
    """
    start, first, middle, third, end, peak = diagram
    towards_end = (first, middle, third, end)
    towards_start = (third, middle, first, start)
    mean_square: Array = np.zeros(())
    for weight, forward, backward in zip(_TWIST_WEIGHTS, towards_end, towards_start, strict=True):
        moment = np.where(geometry.starts_free, backward, forward)
        mean_square = mean_square + weight * moment**2
    # A zero moment with a complex step has a slightly negative square. Its root is NaN, which gives a factor of 1.
    with np.errstate(invalid="ignore"):
        factor = 2 * sqrt(mean_square / (peak**2 + TINY_MOMENT))
    return np.where(geometry.has_free_end & (factor.real > 1), factor, 1)


def without_sagging_if_worse(diagram: MomentDiagram, hogging_peak: Array, applies: Mask) -> MomentDiagram:
    """For the lower flange of a beam whose upper flange is held: its hogging moments alone, if they give a lower Cb.

    Cb multiplies the resistance to the diagram's greatest moment. If that moment sags, it is checked only over the
    short lengths of the upper flange, and the smaller hogging moment must not get the benefit of its Cb.
    """
    *quarter_points, _ = diagram
    hogging = MomentDiagram(*(_hogging_part(moment) for moment in (*quarter_points, hogging_peak)))
    is_worse = applies & (np.real(hogging_peak) < 0) & (_uniformity(hogging) > _uniformity(diagram))
    return MomentDiagram(*(np.where(is_worse, new, old) for new, old in zip(hogging, diagram, strict=True)))


def _hogging_part(moment: Array) -> Array:
    return np.where(np.real(moment) < 0, moment, 0)


def _uniformity(diagram: MomentDiagram) -> Array:
    """(3 MA + 4 MB + 3 MC) / Mmax. By AISC F1-1, Cb = 12.5 / (2.5 + this), so the greater it is the lower Cb."""
    _, first, middle, third, _, peak = np.abs(np.real(np.array(diagram)))
    uniformity: Array = (3 * first + 4 * middle + 3 * third) / (peak + TINY_MOMENT)
    return uniformity
