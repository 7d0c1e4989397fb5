"""The effective area of a section with slender elements in compression (E7)."""

from collections.abc import Callable
from typing import NamedTuple

from structopt._codes.aisc.strength import flange_restraint, tube_slenderness, yield_slenderness
from structopt._codes.inputs import SteelSection
from structopt._sections.steel import AiscElement
from structopt._sections.terms import Value, minimum, named, number_of, sqrt, where


def _gross_area(section: SteelSection, stress: Value, axis: str) -> Value:
    return section.area


def _effective_area_of_round_tube(section: SteelSection, stress: Value, axis: str) -> Value:
    slenderness = tube_slenderness(section)
    share = minimum(0.038 * section.E / (section.fy * slenderness) + 2 / 3, 1)
    is_nonslender = slenderness <= 0.11 * section.E / section.fy
    return named(f"Ae,{axis}", where(is_nonslender, section.area, share * section.area), "area", "E7.2")


def _effective_area_of_plates(section: SteelSection, stress: Value, axis: str) -> Value:
    area = section.area
    for element in section.aisc.elements.values():
        area = area - element.plate.total(_ineffective_area(section, element, stress, axis))
    return named(f"Ae,{axis}", area, "area", "E7.1")


def _ineffective_area(section: SteelSection, element: AiscElement, stress: Value, axis: str) -> Value:
    """What one plate loses to local buckling under the stress Fn: (b − be) t."""
    mark = element.plate.mark
    width = element.width(section)
    thickness = element.plate.thickness(section)
    case = _ELEMENT_CASES[element.case]
    slenderness = named(f"λ{mark}", width / thickness, note="Table B4.1")
    limit = named(f"λr,{mark}", case.slenderness_limit(section))
    root_of_stresses = sqrt(section.fy / stress)
    q = named(f"q{mark},{axis}", case.c2 * limit / slenderness * root_of_stresses, note="√(Fel/Fn), E7-5")
    effective_share = minimum((1 - case.c1 * q) * q, 1)
    loss = width * thickness * (1 - effective_share)
    # Table E7.1 rounds the c2 of E7-4, which can leave a jump of 0.1% at the limit. A search would stall on it.
    is_fully_effective = number_of(q) >= (1 - (1 - 4 * case.c1) ** 0.5) / (2 * case.c1)
    is_nonslender = (slenderness <= limit * root_of_stresses) & is_fully_effective
    return named(f"ΔA{mark},{axis}", where(is_nonslender, 0, loss), "area", "E7-3")


class _ElementCase(NamedTuple):
    """λr from Table B4.1a, and the imperfection factors of Table E7.1."""

    slenderness_limit: Callable[[SteelSection], Value]
    c1: float
    c2: float


def _outstand_limit(section: SteelSection) -> Value:
    s = yield_slenderness(section)
    return where(section.is_rolled, 0.56 * s, 0.64 * sqrt(flange_restraint(section)) * s)


def _paired_leg_limit(section: SteelSection) -> Value:
    s = yield_slenderness(section)
    return where(number_of(section.gap) > 0, 0.45 * s, 0.56 * s)


# By `AiscElement.case`.
_ELEMENT_CASES = {
    "1, 2": _ElementCase(_outstand_limit, c1=0.22, c2=1.49),
    "1, 3": _ElementCase(_paired_leg_limit, c1=0.22, c2=1.49),
    "3": _ElementCase(lambda section: 0.45 * yield_slenderness(section), c1=0.22, c2=1.49),  # an angle's leg
    "4": _ElementCase(lambda section: 0.75 * yield_slenderness(section), c1=0.22, c2=1.49),  # a tee's stem
    "5": _ElementCase(lambda section: 1.49 * yield_slenderness(section), c1=0.18, c2=1.31),  # a web
    "6": _ElementCase(lambda section: 1.4 * yield_slenderness(section), c1=0.2, c2=1.38),  # a tube's flat wall
}

# By `AiscData.effective_area`. Each takes the section, the stress Fn, and the axis for the symbols.
EFFECTIVE_AREA_CLAUSES: dict[str | None, Callable[[SteelSection, Value, str], Value]] = {
    None: _gross_area,
    "E7.1": _effective_area_of_plates,
    "E7.2": _effective_area_of_round_tube,
}
