"""The elastic critical moments of tees and angles, which depend on the side that is compressed.

The formulas are those of AISC F9 and F10. The Eurocode has none, so its checks take these too.
"""

from typing import Any

import numpy as np

from structopt._codes.common import NEGLIGIBLE_STRESS, for_lighter_part
from structopt._codes.inputs import Actions, SteelSection
from structopt._sections.terms import Value, absolute, greatest, maximum, minimum, named, number_of, sqrt, where

# The greatest Cb of a single angle.
MAX_ANGLE_CB = 1.5
# In any rolled tee or angle, at least this share of the minor inertia is owed to more than the stem's thickness.
_ROLLED_SHARE = 0.8


def compresses_stem(actions: Actions) -> Any:
    """Whether the major moment may compress the stem of a tee, or the legs of a pair that are back to back."""
    return np.less_equal(actions.compressed_side, 0)


def reverses(section: SteelSection, actions: Actions) -> Any:
    """Whether the major moment has the other sense somewhere in the unbraced length."""
    return number_of(actions.counter_major) > NEGLIGIBLE_STRESS * number_of(section.fy * section.w_major)


def tee_critical_moment(section: SteelSection, actions: Actions, length: Value) -> Value:
    """For a uniform moment. The diagram earns no Cb, since a little of the wrong sense can buckle the stem."""
    b = 2.3 * section.h / length * sqrt(section.i_minor / section.j)
    is_stem_at_risk = compresses_stem(actions) | reverses(section, actions)
    stem = section.tw * (2 if section.family.is_built_up else 1)
    gain = _without_gain_of_flat_bar(section, b, section.h, stem)
    b = named(
        "B", where(is_stem_at_risk, 0 - b, gain), note="F9-11, F9-12: negative if the stem is compressed anywhere"
    )
    moment = 1.95 * section.E / length * sqrt(section.i_minor * section.j) * (b + sqrt(1 + b**2))
    return named("Mcr", for_lighter_part(actions, moment), "moment", "AISC F9-10")


def angle_critical_moment(section: SteelSection, actions: Actions, length: Value, cb: Value, side: Any) -> Value:
    """About the major principal axis. `side` is 1 if the toe of leg h is compressed, −1 for b, and 0 for either."""
    may_be_either = np.equal(side, 0) | reverses(section, actions)
    beta = where(may_be_either, 0 - absolute(section.beta), where(np.greater(side, 0), 0 - section.beta, section.beta))
    t = section.tw
    beta = _without_gain_of_flat_bar(section, beta, greatest(section.h, section.b), t)
    radius = least_radius(section)
    g = named("g", 4.4 * beta * radius / (length * t), note="negative if the long leg is compressed anywhere")
    cb = where(number_of(cb) > MAX_ANGLE_CB, minimum(cb, MAX_ANGLE_CB), cb)
    moment = 9 * section.E * section.area * radius * t * cb / (8 * length) * (sqrt(1 + g**2) + g)
    return named("Mcr", moment, "moment", "AISC F10-4")


def _without_gain_of_flat_bar(section: SteelSection, gain: Value, depth: Value, thickness: Value) -> Value:
    """The formulas put the shear centre in the flange. As the flange dwindles, it moves to the middle of the stem."""
    share = named("kf", (1 - depth * thickness**3 / (12 * section.i_minor)) / _ROLLED_SHARE, note="for a small flange")
    return where((number_of(share) < 1) & (number_of(gain) > 0), maximum(share, 0) * gain, gain)


def least_radius(section: SteelSection) -> Value:
    """Of a single angle: as tabulated, if it is."""
    own = named("r,min", sqrt(section.i_minor / section.area), "length")
    return where(number_of(section.component_radius) > 0, section.component_radius, own)
