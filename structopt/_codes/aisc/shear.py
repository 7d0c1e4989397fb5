"""Shear (chapter G), with no stiffeners."""

from collections.abc import Callable

from structopt._codes.aisc.strength import (
    Method,
    element_slenderness,
    element_width,
    tube_slenderness,
    yield_slenderness,
)
from structopt._codes.inputs import Actions, Ratio, SteelSection
from structopt._sections.terms import Value, maximum, minimum, named, number_of, sqrt, where

# In wall thicknesses: 2, with room for rounding.
_HSS_CORNER_RADIUS = 2.001


def shear_ratios(section: SteelSection, actions: Actions, method: Method) -> list[Ratio]:
    return SHEAR_CLAUSES[section.aisc.shear](section, actions, method)


def _available_shear(method: Method, nominal: Value, **factors: Value) -> Value:
    return method.available("Vc", named("Vn", nominal, "force"), "force", **factors)


def _resultant_shear(actions: Actions) -> Value:
    return named("Vr", sqrt(actions.shear_major**2 + actions.shear_minor**2), "force")


def _shear_buckling_coefficient(section: SteelSection, slenderness: Value, kv: float) -> Value:
    """Cv2: the share of its yield strength in shear that a plate reaches before it buckles."""
    w = named("w", sqrt(kv * section.E / section.fy), note=f"kv = {kv}")
    inelastic = minimum(1, 1.1 * w / slenderness)
    elastic = 1.51 * w**2 / slenderness**2
    return named("Cv2", where(slenderness <= 1.37 * w, inelastic, elastic), note="G2.2")


def _web_and_flanges(section: SteelSection, actions: Actions, method: Method) -> list[Ratio]:
    """G2.1 for the web of an I or a channel, and G6 for its two flanges."""
    s = yield_slenderness(section)
    web_slenderness = element_slenderness(section, "web")
    cv1 = named("Cv1", minimum(1, 1.1 * sqrt(5.34) * s / web_slenderness), note="G2.1(b), kv = 5.34")
    is_stocky_rolled = section.is_rolled & section.family.is_doubly_symmetric & (web_slenderness <= 2.24 * s)
    phi = named("φv", where(is_stocky_rolled, 1.0, 0.9))
    omega = named("Ωv", where(is_stocky_rolled, 1.5, 1.67))
    web_strength = _available_shear(method, 0.6 * section.fy * section.h * section.tw * cv1, phi=phi, omega=omega)

    cv2 = _shear_buckling_coefficient(section, element_slenderness(section, "flange"), kv=1.2)
    flange_strength = _available_shear(method, 1.2 * section.fy * section.b * section.tf * cv2)  # 2 × 0.6 Fy
    return [
        Ratio("shear in the web", "G2.1", actions.shear_major / web_strength),
        Ratio("shear in the flanges", "G6", actions.shear_minor / flange_strength),
    ]


def _outstands(section: SteelSection, actions: Actions, method: Method) -> list[Ratio]:
    """G3 for the legs of angles and the stem of a tee. G6 gives the same for its flange."""

    def strength(name: str) -> Value:
        plate = section.aisc.elements[name].plate
        cv2 = _shear_buckling_coefficient(section, element_slenderness(section, name), kv=1.2)
        area = plate.total(element_width(section, name) * plate.thickness(section))
        return _available_shear(method, 0.6 * section.fy * area * cv2)

    return [
        Ratio("shear along the depth", "G3", actions.shear_major / strength("web")),
        Ratio("shear along the width", "G3, G6", actions.shear_minor / strength("flange")),
    ]


def _rectangular_tube(section: SteelSection, actions: Actions, method: Method) -> list[Ratio]:
    """G4: two walls carry the shear in each direction."""

    def strength_along_depth(oriented: SteelSection) -> Value:
        cv2 = _shear_buckling_coefficient(oriented, element_slenderness(oriented, "web"), kv=5)
        # Corners that are rounder than those of an HSS leave less of the side to carry shear.
        between_corners = maximum(oriented.h - 2 * oriented.fillet + oriented.tw, oriented.tw)
        is_rounder = number_of(oriented.fillet) > _HSS_CORNER_RADIUS * number_of(oriented.tw)
        height = where(is_rounder, between_corners, element_width(oriented, "web"))
        return _available_shear(method, 1.2 * oriented.fy * height * oriented.tw * cv2)

    return [
        Ratio("shear along the depth", "G4", actions.shear_major / strength_along_depth(section)),
        Ratio("shear along the width", "G4", actions.shear_minor / strength_along_depth(section.turned())),
    ]


def _round_tube(section: SteelSection, actions: Actions, method: Method) -> list[Ratio]:
    """G5. The distance from the greatest shear to none is taken as the member's length."""
    slenderness = tube_slenderness(section)
    of_short_tube = 1.6 * section.E / (sqrt(actions.length / section.h) * slenderness**1.25)
    of_long_tube = 0.78 * section.E / slenderness**1.5
    stress = named("Fcr", minimum(0.6 * section.fy, maximum(of_short_tube, of_long_tube)), "stress", "G5-2")
    strength = _available_shear(method, stress * section.area / 2)
    return [Ratio("shear", "G5", _resultant_shear(actions) / strength)]


def _solid(section: SteelSection, actions: Actions, method: Method) -> list[Ratio]:
    """Chapter G has no clause for a solid section, so its peak elastic stress is held to 0.6 Fy."""
    strength = _available_shear(method, 0.6 * section.fy * section.area / section.aisc.peak_shear_factor)
    return [Ratio("shear", "peak elastic stress", _resultant_shear(actions) / strength)]


# By `AiscData.shear`.
SHEAR_CLAUSES: dict[str, Callable[[SteelSection, Actions, Method], list[Ratio]]] = {
    "G2": _web_and_flanges,
    "G3": _outstands,
    "G4": _rectangular_tube,
    "G5": _round_tube,
    "elastic": _solid,
}
