"""A box of width b, depth h and wall thickness t.

With an outer corner radius r it is a tube, as are those of the catalogues. Without one it is welded from four plates.
"""

import math
from collections.abc import Callable, Mapping

import numpy as np

from structopt._arrays import Array
from structopt._feasibility import FEASIBILITY_TOLERANCE
from structopt._sections.envelopes import rectangular
from structopt._sections.family import Dimension, Family, StressAt, Wall
from structopt._sections.properties import Fillets, Properties, at_most, symmetric_moduli, with_fillets
from structopt._sections.shear_stresses import Face
from structopt._sections.steel import (
    WALL_SYMBOLS,
    AiscData,
    AiscElement,
    BucklingCurves,
    EurocodeData,
    Plate,
    ShearAreas,
    ShearedWebs,
    SteelData,
    SteelGeometry,
    Symbol,
    hollow_section_curves,
    never,
    web_thickness,
)
from structopt._sections.terms import Value, maximum, named, number_of, symbol_of, where

# From this outer radius, in wall thicknesses, a tube's corners take the codes' allowance. It is 1.5, less rounding.
_USUAL_RADIUS = 1.499
# Table 6.2 has a lower curve for a welded box with thick welds, where its sides are less than this many walls wide.
_STOCKY_SIDE = 30


def _fitting_wall(b: Array, h: Array, t: Array) -> Array:
    return at_most(at_most(t, b / 2), h / 2)


def _fitting_radius(b: Array, h: Array, r: Array) -> Array:
    """Zero where none is given."""
    return _fitting_wall(b, h, np.where(np.isnan(r), 0, r))


def _sharp_properties(b: Array, h: Array, t: Array) -> Properties:
    inner_b = b - 2 * t
    inner_h = h - 2 * t
    i_major = (b * h**3 - inner_b * inner_h**3) / 12
    i_minor = (h * b**3 - inner_h * inner_b**3) / 12
    return {
        "area": 2 * t * (b + inner_h),
        "shear_area_major": 2 * h * t,
        "shear_area_minor": 2 * b * t,
        "j": 2 * t * (b - t) ** 2 * (h - t) ** 2 / (b + inner_h),  # Bredt's formula
        "i_major": i_major,
        "i_minor": i_minor,
        **symmetric_moduli(i_major, i_minor, h, b),
    }


def _sharp_plastic_moduli(b: Array, h: Array, t: Array) -> Properties:
    inner_b = b - 2 * t
    inner_h = h - 2 * t
    return {
        "z_major": (b * h**2 - inner_b * inner_h**2) / 4,
        "z_minor": (h * b**2 - inner_h * inner_b**2) / 4,
    }


def _with_corners(
    sharp: Properties, b: Array, h: Array, t: Array, outer_radius: Array, inner_radius: Array
) -> Properties:
    """The properties that rounded corners change. `sharp` has the plastic moduli too."""
    inner_b = b - 2 * t
    inner_h = h - 2 * t
    outer_corners = Fillets(outer_radius, h / 2, b / 2, z_direction=-1, sign=-1)
    inner_corners = Fillets(inner_radius, inner_h / 2, inner_b / 2, z_direction=-1, sign=1)
    rounded = with_fillets(sharp, h, b, [outer_corners, inner_corners])
    perimeter, enclosed_area = _mid_line(b, h, t, (outer_radius + inner_radius) / 2)
    rounded["j"] = t**3 * perimeter / 3 + 4 * enclosed_area**2 * t / perimeter
    return rounded


def _mid_line(b: Value, h: Value, t: Value, radius: Value) -> tuple[Value, Value]:
    """The length of the wall's mid-line, whose corners have this radius, and the area that it encloses."""
    perimeter = 2 * (b + (h - 2 * t))
    enclosed_area = (b - t) * (h - t)
    is_rounded = number_of(radius) > 0
    return (
        where(is_rounded, perimeter - 2 * radius * (4 - math.pi), perimeter),
        where(is_rounded, enclosed_area - radius**2 * (4 - math.pi), enclosed_area),
    )


def _mid_line_radius(t: Value, r: Value) -> Value:
    """The mean of the outer and the inner radius. The inner corner is sharp if r is less than t."""
    return where(number_of(r) > number_of(t), r - t / 2, r / 2)


def _of_plates_or_tube(
    of_plates: Callable[[Array, Array, Array], Properties], b: Array, h: Array, t: Array, r: Array
) -> Properties:
    """The properties that `of_plates` gives, with the corners rounded where there is a radius."""
    t = _fitting_wall(b, h, t)
    found = of_plates(b, h, t)
    is_welded = np.isnan(r)
    if is_welded.all():
        return found
    r = _fitting_radius(b, h, r)
    sharp = _sharp_properties(b, h, t) | _sharp_plastic_moduli(b, h, t)
    rounded = _with_corners(sharp, b, h, t, r, inner_radius=r - at_most(t, r))
    return {name: np.where(is_welded, value, rounded.get(name, value)) for name, value in found.items()}


def properties(b: Array, h: Array, t: Array, r: Array) -> Properties:
    return _of_plates_or_tube(_sharp_properties, b, h, t, r)


def plastic_moduli(b: Array, h: Array, t: Array, r: Array) -> Properties:
    return _of_plates_or_tube(_sharp_plastic_moduli, b, h, t, r)


def rolled_properties(b: float, h: float, t: float, r: float) -> dict[str, float]:
    """Of a hot-finished tube from a catalogue, whose inner radius is its wall thickness."""
    width, depth, wall, radius = np.array([b, h, t, r])
    sharp = _sharp_properties(width, depth, wall) | _sharp_plastic_moduli(width, depth, wall)
    # Keep this form of the area: its rounding orders tubes of equal area, and a discrete search depends on that order.
    sharp["area"] = width * depth - (width - 2 * wall) * (depth - 2 * wall)
    rounded = _with_corners(sharp, width, depth, wall, radius, inner_radius=wall)
    return {name: float(value) for name, value in rounded.items()}


def _shear_stresses(along: Array, size: Mapping[str, Array]) -> tuple[Face, Face]:
    """A flange, from its middle to the corner, and then a web. Shear flows along the walls; torsion is Bredt's."""
    b = size["b"]
    h = size["h"]
    t = _fitting_wall(b, h, size["t"])
    plain = _sharp_properties(b, h, t)
    _, enclosed_area = _mid_line(b, h, t, _mid_line_radius(t, _fitting_radius(b, h, size["r"])))
    per_torque = 1 / (2 * enclosed_area * t)
    # Each of these is a first moment of area over the thickness.
    at_corner = (b - t) * (h - t) / 4
    of_flange = at_corner + ((b - t) ** 2 + t**2) / 8 * (1 - along**2)
    of_web = at_corner + ((h - t) ** 2 + t**2) / 8 * (1 - along**2)
    flange = Face(1, along, at_corner * along / plain["i_major"], of_flange / plain["i_minor"], per_torque)
    web = Face(along, 1, of_web / plain["i_major"], at_corner * along / plain["i_minor"], per_torque)
    return flange, web


def _code_dimensions(size: Mapping[str, Array]) -> dict[str, Array]:
    radius = _fitting_radius(size["b"], size["h"], size["r"])
    return {"h": size["h"], "b": size["b"], "tw": size["t"], "tf": size["t"], "fillet": radius}


def _mid_line_of(section: SteelGeometry) -> tuple[Value, Value]:
    radius = named("rm", _mid_line_radius(section.tw, section.fillet), "length", "of the wall's mid-line")
    perimeter, enclosed_area = _mid_line(section.b, section.h, section.tw, radius)
    return named("ph", perimeter, "length", "of the wall's mid-line"), named("Ah", enclosed_area, "area", "inside it")


def _torsion_modulus(section: SteelGeometry) -> Value:
    """As the tables of tubes give it. The stress is greater at the outer face than at the mid-line."""
    perimeter, enclosed_area = _mid_line_of(section)
    return section.j / (section.tw + 2 * enclosed_area / perimeter)


def _aisc_torsional_constant(section: SteelGeometry) -> Value:
    """With corners of radius 2t, this is the formula in the user note to H3.1."""
    _, enclosed_area = _mid_line_of(section)
    return 2 * enclosed_area * section.tw


def _flat(side: Value, section: SteelGeometry) -> Value:
    """Both codes allow 3t for the two corners of a tube's side. A smaller radius, or none, leaves more of it flat.

    A greater radius earns nothing, or a search would round a thin box off until no wall was left to buckle.
    """
    t = section.tw
    radius = number_of(section.fillet)
    between_tight_corners = side - 2 * where(radius > number_of(t), section.fillet, t)
    return where(radius > _USUAL_RADIUS * number_of(t), side - 3 * t, between_tight_corners)


def _web_flat(section: SteelGeometry) -> Value:
    return _flat(section.h, section)


def _flange_flat(section: SteelGeometry) -> Value:
    return _flat(section.b, section)


def _aisc_width(side: Value, flat: Value, section: SteelGeometry) -> Value:
    """The flat of a side. A wall so thick that it leaves none still makes a section, so it is at least t."""
    return named(f"{symbol_of(side)},flat", maximum(flat, section.tw), "length", "B4.1b")


def _aisc_web_width(section: SteelGeometry) -> Value:
    return _aisc_width(section.h, _web_flat(section), section)


def _aisc_flange_width(section: SteelGeometry) -> Value:
    return _aisc_width(section.b, _flange_flat(section), section)


def _buckling_curves(section: SteelGeometry) -> list[BucklingCurves]:
    """The size of a box's welds is not known, so they are taken as thick.

    A box with no radius may be said to be a tube. It then keeps the lower curve if it is cold-formed, and does not
    gain the higher one if it is hot-finished, since its sharp corners already flatter it.
    """
    longer_side = np.maximum(number_of(section.h), number_of(section.b))
    is_stocky = longer_side * (1 + FEASIBILITY_TOLERANCE) < _STOCKY_SIDE * number_of(section.tw)
    is_tube = section.is_rolled | section.is_cold_formed
    return [
        *(row._replace(applies=is_tube & row.applies) for row in hollow_section_curves(section)),
        BucklingCurves(is_stocky & ~section.is_hot_finished, "c", "c", "c", "c"),
        BucklingCurves(True, "b", "b", "b", "b"),
    ]


def _shear_areas(section: SteelGeometry) -> ShearAreas:
    """Either pair of a welded box's plates may be the one that lies between the other."""

    def along(side: Value) -> Value:
        of_tube = section.area * side / (section.b + section.h)
        of_plates = 2 * maximum(side - 2 * section.tw, section.tw) * section.tw
        return where(section.is_rolled, of_tube, of_plates)

    return ShearAreas(along(section.h), along(section.b))


def _web_depths(section: SteelGeometry) -> list[Value]:
    return [section.h - 2 * section.tf, section.b - 2 * section.tf]


def _sheared_webs(section: SteelGeometry, shear_area: Value) -> ShearedWebs:
    return ShearedWebs(shear_area, section.h, minor_modulus=shear_area * (section.b - section.tw) / 2)


_WEBS = Plate(
    name="web", count=2, flat_width=_web_flat, thickness=web_thickness, is_outstand=False, is_along_depth=True
)
_FLANGES = Plate(
    name="flange", count=2, flat_width=_flange_flat, thickness=web_thickness, is_outstand=False, is_along_depth=False
)

FAMILY = Family(
    name="box",
    dimensions=(Dimension("b", "Width"), Dimension("h", "Depth", "along local y"), Dimension("t", "Wall thickness")),
    optional_dimensions=(Dimension("r", "Outer corner radius"),),
    walls=(Wall(2, "t", "b"), Wall(2, "t", "h"), Wall(2, "r", "b"), Wall(2, "r", "h")),
    properties=properties,
    envelope=rectangular,
    stress_points=StressAt.CORNERS,  # those of the enclosing rectangle, which is safe for a tube
    shear_stresses=_shear_stresses,
    rolled_properties=rolled_properties,
    steel=SteelData(
        code_dimensions=_code_dimensions,
        code_properties=plastic_moduli,
        nominal_thickness=web_thickness,
        torsion_modulus=_torsion_modulus,
        plates=(_WEBS, _FLANGES),
        warps=False,
        is_hollow=True,
        may_be_cold_formed=True,
        symbols=WALL_SYMBOLS
        | {
            "h": Symbol("H", "h", "depth"),
            "b": Symbol("B", "b", "width"),
            "fillet": Symbol("ro", "ro", "outer corner radius"),
        },
        aisc=AiscData(
            elements={
                "web": AiscElement(_WEBS, _aisc_web_width, case="6"),
                "flange": AiscElement(_FLANGES, _aisc_flange_width, case="6"),
            },
            compression="E3",
            effective_area="E7.1",
            flexure="F7",
            shear="G4",
            torsion="H3.1, rectangular",
            torsional_constant=_aisc_torsional_constant,
        ),
        eurocode=EurocodeData(
            classification="plates",
            compression="6.3.1",
            buckling_curves=_buckling_curves,
            lateral_buckling="deeper axis",
            lateral_curves=None,
            is_susceptible_to_torsion=never,
            shear_areas=_shear_areas,
            web_depths=_web_depths,
            sheared_webs=_sheared_webs,
            plastic_interaction="6.39",
            member_interaction="Annex B",
        ),
    ),
)
