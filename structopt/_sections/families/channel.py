"""A channel of depth h, with a web tw thick on its −z side, and flanges b by tf that point towards +z."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from structopt._arrays import Array
from structopt._sections import flanged
from structopt._sections.envelopes import between_flanges
from structopt._sections.family import Family, StressPoint, Wall
from structopt._sections.open_plates import OpenPlate, plate_faces
from structopt._sections.outline import Corner, Outline
from structopt._sections.properties import Properties, at_most, plate_torsion_constant, tee_plastic_modulus
from structopt._sections.rolled_torsion import channel_torsion_constant, channel_warping_constant
from structopt._sections.shear_stresses import Face
from structopt._sections.steel import (
    AiscData,
    AiscElement,
    ConnectedPart,
    EurocodeData,
    Plate,
    ShearAreas,
    SteelData,
    SteelGeometry,
    always,
    solid_section_curves,
    web_thickness,
)
from structopt._sections.terms import Value, absolute, where

# The flanges of a UPN slope by 8% up to a depth of 300 mm, and by 5% beyond.
_STEEP_SLOPE = 0.08


def _centroid_width(h: Array, b: Array, tw: Array, tf: Array) -> Array:
    """From the back of the web."""
    web_area = (h - 2 * tf) * tw
    flange_area = 2 * b * tf
    width: Array = (web_area * tw + flange_area * b) / (2 * (web_area + flange_area))
    return width


def properties(h: Array, b: Array, tw: Array, tf: Array) -> Properties:
    tw = at_most(tw, b)
    tf = at_most(tf, h / 2)
    web_depth = h - 2 * tf
    area = 2 * b * tf + web_depth * tw
    inertia_about_back = (2 * tf * b**3 + web_depth * tw**3) / 3
    return {
        "area": area,
        "shear_area_major": h * tw,
        "shear_area_minor": 2 * b * tf * 5 / 6,
        "j": 2 * plate_torsion_constant(b, tf) + plate_torsion_constant(web_depth, tw, with_joints=h),
        "i_major": (b * h**3 - (b - tw) * web_depth**3) / 12,
        "i_minor": inertia_about_back - area * _centroid_width(h, b, tw, tf) ** 2,
    }


def stress_points(h: Array, b: Array, tw: Array, tf: Array) -> list[StressPoint]:
    """The two heels, and the outer corners of the two toes."""
    back = _centroid_width(h, b, at_most(tw, b), at_most(tf, h / 2))
    return [StressPoint(side * h / 2, z) for side in (1, -1) for z in (-back, b - back)]


def _shear_stresses(along: Array, size: Mapping[str, Array]) -> tuple[Face, Face]:
    """A flange from its heel to its toe, and the web from its middle to that flange."""
    h, b = size["h"], size["b"]
    tw = at_most(size["tw"], b)
    tf = at_most(size["tf"], h / 2)
    back = _centroid_width(h, b, tw, tf)
    lever = (h - tf) / 2
    flange = OpenPlate((lever, -back), (lever, b - back), half_thickness=(tf / 2, 0))
    of_flange = (b * tf / tw * lever, b * tf / tw * (b / 2 - back))
    web = OpenPlate((0, tw / 2 - back), (h / 2 - tf, tw / 2 - back), half_thickness=(0, -tw / 2), beyond_tip=of_flange)
    return plate_faces(along, (flange, web), stress_points(h, b, tw, tf), properties(h, b, tw, tf), size["j"])


def code_properties(h: Array, b: Array, tw: Array, tf: Array) -> Properties:
    """The shear centre and the warping constant are those of the plates' middle lines."""
    tw = at_most(tw, b)
    tf = at_most(tf, h / 2)
    back = _centroid_width(h, b, tw, tf)
    width = b - tw / 2
    depth = h - tf
    flange_area = width * tf
    web_area = depth * tw
    behind_web = 3 * width * flange_area / (6 * flange_area + web_area)
    shape_factor = (3 * flange_area + 2 * web_area) / (6 * flange_area + web_area)
    return {
        "z_major": (b * h**2 - (b - tw) * (h - 2 * tf) ** 2) / 4,
        "z_minor": tee_plastic_modulus(b, h, stem=2 * tf, flange=tw),
        "cw": tf * width**3 * depth**2 / 12 * shape_factor,
        "z_centroid": back,
        "z_shear": tw / 2 - behind_web - back,
    }


def rolled_properties(h: float, b: float, tw: float, tf: float, r: float) -> dict[str, float]:
    """With parallel flanges, and two root fillets of radius r. The shear centre is left where it is with none."""
    rolled = outline_properties(h, b, tw, tf, r)
    sharp = code_properties(*np.array([h, b, tw, tf]))
    behind_back = float(-sharp["z_shear"] - sharp["z_centroid"])
    return rolled | {
        "j": channel_torsion_constant(h, b, tw, tf, r),
        "cw": channel_warping_constant(float(sharp["cw"]), b, tw, r),
        "z_shear": -behind_back - rolled["z_centroid"],
    }


def outline_properties(
    h: float, b: float, tw: float, tf: float, r: float, toe_radius: float = 0, slope: float = 0
) -> dict[str, float]:
    """Those that owe nothing to torsion. A flange with a `slope` is tf thick where a UPN's is."""
    from_toe = b / 2 if slope >= _STEEP_SLOPE else (b - tw) / 2
    at_toe = tf - slope * from_toe
    at_root = at_toe + slope * (b - tw)
    flange = [Corner(h / 2, 0), Corner(h / 2, b), Corner(h / 2 - at_toe, b, toe_radius), Corner(h / 2 - at_root, tw, r)]
    outline = Outline.through([*flange, *(corner._replace(y=-corner.y) for corner in reversed(flange))])
    back = outline.centroid.imag
    i_major, i_minor, _ = outline.centred().inertias()
    return {
        "area": outline.area,
        "i_major": i_major,
        "i_minor": i_minor,
        "w_major": 2 * i_major / h,
        "w_minor": i_minor / (b - back),
        "z_major": outline.plastic_modulus(about="z"),
        "z_minor": outline.plastic_modulus(about="y"),
        "z_centroid": back,
    }


def _profile_faults(h: float, b: float, tw: float, tf: float, r: float) -> Iterator[tuple[str, str]]:
    if r >= min(h / 2 - tf, b - tw):
        yield "r", f"fillets of radius {r:g} do not fit between the web and the flanges."


def _tip_sectorial_area(section: SteelGeometry) -> Value:
    """The shear centre is nearer to the web than the toes are."""
    behind_back = absolute(section.z_shear) - section.z_centroid
    return (section.h - section.tf) * (section.b - section.tw - behind_back) / 2


def _flange_flat(section: SteelGeometry) -> Value:
    return section.b - section.tw - section.fillet


def _connected_part(section: SteelGeometry, leg: Any) -> ConnectedPart:
    """The web, with two lines of bolts."""
    room = flanged.web_depth(section) / 2
    return ConnectedPart(section.h, section.tw, plates=1, holes=2, room=room, eccentricity=section.z_centroid)


def _shear_areas(section: SteelGeometry) -> ShearAreas:
    flange_area = 2 * section.b * section.tf
    rolled = section.area - flange_area + (section.tw + section.fillet) * section.tf
    welded = flanged.web_depth(section) * section.tw
    return ShearAreas(where(section.is_rolled, rolled, welded), flange_area)


_WEB = Plate(
    name="web",
    count=1,
    flat_width=flanged.web_flat,
    thickness=web_thickness,
    is_outstand=False,
    is_along_depth=True,
)
_FLANGES = flanged.outstands(2, _flange_flat)

FAMILY = Family(
    name="channel",
    dimensions=flanged.DIMENSIONS,
    walls=(Wall(1, "tw", "b"), Wall(2, "tf", "h")),
    properties=properties,
    envelope=between_flanges,
    stress_points=stress_points,
    shear_stresses=_shear_stresses,
    mirror_axes=("z",),
    centroid_sides=(0, -1),
    profile_dimensions={"r": "Root radius of a rolled channel with parallel flanges."},
    catalog_dimensions=("k",),
    profile_faults=_profile_faults,
    rolled_properties=rolled_properties,
    steel=SteelData(
        code_dimensions=flanged.code_dimensions,
        code_properties=code_properties,
        nominal_thickness=flanged.thickest_plate,
        torsion_modulus=flanged.torsion_modulus,
        plates=(_WEB, _FLANGES),
        warps=True,
        is_hollow=False,
        may_be_cold_formed=False,
        tip_sectorial_area=_tip_sectorial_area,
        connected_part=_connected_part,
        aisc=AiscData(
            elements={
                "web": AiscElement(_WEB, flanged.aisc_web_width, case="5"),
                "flange": AiscElement(_FLANGES, flanged.whole_width, case="1, 2"),
            },
            compression="E4",
            effective_area="E7.1",
            flexure="F2, channel",
            shear="G2",
            torsion="H3.3",
        ),
        eurocode=EurocodeData(
            classification="plates",
            compression="6.3.1.4",
            buckling_curves=solid_section_curves,
            lateral_buckling="major axis",
            lateral_curves=None,
            is_susceptible_to_torsion=always,
            shear_areas=_shear_areas,
            web_depths=flanged.web_depths,
            sheared_webs=flanged.sheared_web,
            plastic_interaction="6.2",
            member_interaction="amplified sum",
        ),
    ),
)
