"""How thin a plate with a free edge may be in a tee, a channel or an angle.

The rules take the stiffness of the gross section, even where a plate has buckled or is too thin to hold the flange.
A search would otherwise stiffen a member with foil.
"""

from structopt._codes.common import NEGLIGIBLE_STRESS, is_compressed
from structopt._codes.inputs import Actions, Range, SteelSection
from structopt._sections.terms import number_of, where

# Width over thickness. The most slender of any rolled profile is the stem of an MT, at 40.
_MAX_SLENDERNESS = 45


def outstand_ranges(section: SteelSection, actions: Actions) -> list[Range]:
    """A member in tension alone has no such limit."""
    if section.family.is_doubly_symmetric:
        return []
    bending_stress = number_of(actions.moment_major / section.w_major + actions.moment_minor / section.w_minor)
    applies = is_compressed(section, actions) | (bending_stress > NEGLIGIBLE_STRESS * number_of(section.fy))
    ranges = []
    for plate in section.steel.plates:
        if plate.is_outstand:
            slenderness = plate.flat_width(section) / plate.thickness(section)
            reason = f"the {plate.name} is over {_MAX_SLENDERNESS} times as wide as it is thick, which no rule covers"
            ranges.append(Range(reason, where(applies, slenderness / _MAX_SLENDERNESS, 0)))
    return ranges
