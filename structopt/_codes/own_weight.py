"""The bending of a truss bar under its own weight, which the analysis passes straight to the nodes.

It is worked out here, from the section that is rated, so that a profile that is only looked up has its own weight.
"""

from collections.abc import Callable
from dataclasses import replace
from math import pi
from typing import Any

import numpy as np

from structopt._codes.inputs import Actions, MomentDiagram, SteelSection
from structopt._sections.terms import Value, named, number_of, where

_PARABOLA = MomentDiagram(0, 0.75, 1, 0.75, 0, 1)

# From the name of an axis ("major" or "minor") and the inertia about it, to a code's own factor on the moment.
MomentFactor = Callable[[str, Value], Value]


def bends_under_own_weight(actions: Actions) -> Any:
    return number_of(actions.bar_length) > 0


def with_own_weight(section: SteelSection, actions: Actions, factor: MomentFactor) -> Actions:
    """A bar's moments are those at the middle of a simple span. Tension holds it up, as it does a cable."""
    is_bar = bends_under_own_weight(actions)
    if not np.any(is_bar):
        return actions
    length = actions.bar_length

    def moment(axis: str, unit_weight: Value, inertia: Value) -> Value:
        simple = unit_weight * section.area * length**2 / 8
        simple = named(f"Mw,{axis}", simple, "moment", "from the bar's own weight")
        # This is a little more than the exact 8 (1 − sech(kL/2))/(kL)², at any tension.
        taut = simple / (1 + actions.least_tension * length**2 / (pi**2 * section.E * inertia))
        straightened = where(number_of(actions.least_tension) > 0, taut, simple)
        of_code = factor(axis, inertia)
        checked = where(number_of(of_code) > 1, of_code * straightened, straightened)
        checked = named(f"M,{axis}", checked, "moment", "to be checked")
        return where(number_of(unit_weight) > 0, checked, np.float64(0))

    major = moment("major", actions.weight_major, section.i_major)
    minor = moment("minor", actions.weight_minor, section.i_minor)

    def diagram(peak: Value, over: Value, otherwise: MomentDiagram) -> MomentDiagram:
        """A length that is not just the bar is left with no diagram, and so gets no help from one."""
        is_bar_alone = is_bar & np.isclose(number_of(over), number_of(length))
        moments = zip(_PARABOLA, otherwise, strict=True)
        return MomentDiagram(*(where(is_bar_alone, share * peak, moment) for share, moment in moments))

    is_pulled = number_of(actions.tension) > number_of(actions.compression)
    return replace(
        actions,
        moment_major=where(is_bar, major, actions.moment_major),
        moment_minor=where(is_bar, minor, actions.moment_minor),
        member_diagram=diagram(major, actions.length, actions.member_diagram),
        bay_diagram=diagram(minor, actions.unbraced, actions.bay_diagram),
        major_here=where(is_bar, major, actions.major_here),
        minor_here=where(is_bar, minor, actions.minor_here),
        axial_here=where(is_bar, where(is_pulled, actions.tension, 0 - actions.compression), actions.axial_here),
    )
