"""A doubly symmetric I of depth h and width b, with a web tw thick and flanges tf thick.

It is welded from three plates, unless it is a profile with root fillets. Then it is rolled.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from structopt._arrays import Array
from structopt._feasibility import FEASIBILITY_TOLERANCE
from structopt._sections import flanged
from structopt._sections.envelopes import between_flanges
from structopt._sections.family import Cutting, Family, StressAt, Wall
from structopt._sections.properties import (
    Fillets,
    Properties,
    at_most,
    plate_torsion_constant,
    symmetric_moduli,
    with_fillets,
)
from structopt._sections.shear_stresses import Face
from structopt._sections.steel import (
    AiscData,
    AiscElement,
    BucklingCurves,
    EurocodeData,
    LateralCurves,
    Plate,
    ShearAreas,
    SteelData,
    SteelGeometry,
    always,
    web_thickness,
)
from structopt._sections.terms import Value, maximum, number_of, where

# So that a ratio of dimensions that is exactly on a table's boundary stays there through a change of units.
_ROUNDING = 1e-9


def properties(h: Array, b: Array, tw: Array, tf: Array) -> Properties:
    tw = at_most(tw, b)
    tf = at_most(tf, h / 2)
    web_depth = h - 2 * tf
    flange_area = 2 * b * tf
    i_major = (b * h**3 - (b - tw) * web_depth**3) / 12
    i_minor = (flange_area * b**2 + web_depth * tw**3) / 12
    return {
        "area": flange_area + web_depth * tw,
        "shear_area_major": h * tw,
        "shear_area_minor": flange_area * 5 / 6,
        "j": 2 * plate_torsion_constant(b, tf) + plate_torsion_constant(web_depth, tw, with_joints=h),
        "i_major": i_major,
        "i_minor": i_minor,
        **symmetric_moduli(i_major, i_minor, h, b),
    }


def code_properties(h: Array, b: Array, tw: Array, tf: Array) -> Properties:
    """The plastic moduli and the warping constant."""
    tw = at_most(tw, b)
    tf = at_most(tf, h / 2)
    web_depth = h - 2 * tf
    return {
        "z_major": (b * h**2 - (b - tw) * web_depth**2) / 4,
        "z_minor": (2 * tf * b**2 + web_depth * tw**2) / 4,
        "cw": tf * b**3 * (h - tf) ** 2 / 24,
    }


def rolled_properties(h: float, b: float, tw: float, tf: float, r: float) -> dict[str, float]:
    """With four root fillets of radius r."""
    size = np.array([h, b, tw, tf])
    sharp = properties(*size) | code_properties(*size)
    web_depth = h - 2 * tf
    filleted = with_fillets(sharp, h, b, [Fillets(r, web_depth / 2, tw / 2, z_direction=1, sign=1)])
    rolled = {name: float(value) for name, value in filleted.items()}

    # Each junction of web and flange adds torsional stiffness, by the diameter of the circle that fits in it.
    junction_diameter = ((r + tw / 2) ** 2 + (r + tf) ** 2 - r**2) / (2 * r + tf)
    of_flanges = 2 / 3 * (b - 0.63 * tf) * tf**3
    of_web = web_depth * tw**3 / 3
    of_junctions = 2 * tw / tf * (0.145 + 0.1 * r / tf) * junction_diameter**4
    rolled["j"] = of_flanges + of_web + of_junctions
    rolled["cw"] = float(sharp["cw"])
    return rolled


def _cutting(size: Mapping[str, Array]) -> Cutting:
    """Cut along the diagonal of its web, one length gives two haunches. Each has a flange, and clears the other."""
    return Cutting(depth=size["h"] - 2 * size["tf"], flange_area=size["b"] * size["tf"])


def _profile_faults(h: float, b: float, tw: float, tf: float, r: float) -> Iterator[tuple[str, str]]:
    if 2 * r >= min(h - 2 * tf, b - tw):
        yield "r", f"fillets of radius {r:g} do not fit between the web and the flanges."


def _shear_stresses(along: Array, size: Mapping[str, Array]) -> tuple[Face, Face]:
    """A flange from the web to its tip, and the web from its middle to a flange. Root fillets take no shear."""
    h = size["h"]
    b = size["b"]
    tw = at_most(size["tw"], b)
    tf = at_most(size["tf"], h / 2)
    plain = properties(h, b, tw, tf)
    web_depth = h - 2 * tf
    # Each of these is a first moment of area over the thickness.
    flange_major = (b - tw) * (h - tf) / 4 * (1 - along)
    flange_minor = b**2 / 8 * (1 - along**2)
    web_major = b * tf * (h - tf) / (2 * tw) + web_depth**2 / 8 * (1 - along**2)
    flange = Face(1, along, flange_major / plain["i_major"], flange_minor / plain["i_minor"], tf / size["j"])
    web = Face(along * web_depth / h, tw / b, web_major / plain["i_major"], 0, tw / size["j"])
    return flange, web


def _tip_sectorial_area(section: SteelGeometry) -> Value:
    return section.b * (section.h - section.tf) / 4


def _buckling_curves(section: SteelGeometry) -> list[BucklingCurves]:
    """Thicknesses are in mm."""
    tf = number_of(section.tf)
    is_thin = tf <= 40 * (1 + FEASIBILITY_TOLERANCE)
    is_very_thick = tf > 100
    is_narrow = number_of(section.h) > 1.2 * (1 + _ROUNDING) * number_of(section.b)
    return [
        BucklingCurves(section.is_rolled & is_very_thick, "d", "d", "c", "c"),
        BucklingCurves(section.is_rolled & is_narrow & is_thin, "a", "b", "a0", "a0"),
        BucklingCurves(section.is_rolled, "b", "c", "a", "a"),
        BucklingCurves(is_thin, "b", "c", "b", "c"),
        BucklingCurves(True, "c", "d", "c", "d"),
    ]


def _lateral_curves(section: SteelGeometry) -> list[LateralCurves]:
    is_narrow = number_of(section.h) > 2 * (1 + FEASIBILITY_TOLERANCE) * number_of(section.b)
    return [
        LateralCurves(section.is_rolled & is_narrow, "b", "c"),
        LateralCurves(section.is_rolled, "a", "b"),
        LateralCurves(is_narrow, "d", "d"),
        LateralCurves(True, "c", "c"),
    ]


def _shear_areas(section: SteelGeometry) -> ShearAreas:
    web_area = flanged.web_depth(section) * section.tw
    flange_area = 2 * section.b * section.tf
    with_roots = section.area - flange_area + (section.tw + 2 * section.fillet) * section.tf
    along_depth = where(section.is_rolled, maximum(with_roots, web_area), web_area)
    return ShearAreas(along_depth, flange_area)


_WEB = Plate(
    name="web",
    count=1,
    flat_width=flanged.web_flat,
    thickness=web_thickness,
    is_outstand=False,
    is_along_depth=True,
    is_central=True,
)
_OUTSTANDS = flanged.outstands(4, flanged.half_flange_flat)

FAMILY = Family(
    name="I",
    phrase="an I",
    dimensions=flanged.DIMENSIONS,
    walls=(Wall(1, "tw", "b"), Wall(2, "tf", "h")),
    properties=properties,
    envelope=between_flanges,
    stress_points=StressAt.CORNERS,
    shear_stresses=_shear_stresses,
    profile_dimensions={"r": "Root radius of a rolled I. Without it, an I is welded."},
    catalog_dimensions=("k",),
    profile_faults=_profile_faults,
    cutting=_cutting,
    rolled_properties=rolled_properties,
    steel=SteelData(
        code_dimensions=flanged.code_dimensions,
        code_properties=code_properties,
        nominal_thickness=flanged.thickest_plate,
        torsion_modulus=flanged.torsion_modulus,
        tip_sectorial_area=_tip_sectorial_area,
        plates=(_WEB, _OUTSTANDS),
        warps=True,
        is_hollow=False,
        may_be_cold_formed=False,
        aisc=AiscData(
            elements={
                "web": AiscElement(_WEB, flanged.aisc_web_width, case="5"),
                "flange": AiscElement(_OUTSTANDS, flanged.half_width, case="1, 2"),
            },
            compression="E3",
            effective_area="E7.1",
            flexure="F2",
            shear="G2",
            torsion="H3.3",
        ),
        eurocode=EurocodeData(
            classification="plates",
            compression="6.3.1",
            buckling_curves=_buckling_curves,
            lateral_buckling="major axis",
            lateral_curves=_lateral_curves,
            is_susceptible_to_torsion=always,
            shear_areas=_shear_areas,
            web_depths=flanged.web_depths,
            sheared_webs=flanged.sheared_web,
            plastic_interaction="6.36",
            member_interaction="Annex B",
        ),
    ),
)
