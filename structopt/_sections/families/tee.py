"""A tee of depth h, with a stem tw thick, and a flange b by tf on its +y side."""

from collections.abc import Iterator, Mapping
from typing import Any

from structopt._arrays import Array
from structopt._sections import flanged
from structopt._sections.envelopes import rectangular
from structopt._sections.family import Family, StressPoint, Wall
from structopt._sections.open_plates import OpenPlate, plate_faces
from structopt._sections.outline import Corner, Outline
from structopt._sections.properties import (
    Properties,
    at_most,
    plate_torsion_constant,
    tee_plastic_modulus,
    third_moment,
)
from structopt._sections.rolled_torsion import tee_torsion_constant, tee_warping_constant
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
from structopt._sections.terms import Value, where


def _centroid_depth(h: Array, b: Array, tw: Array, tf: Array) -> Array:
    """From the outer face of the flange."""
    overhang_area = (b - tw) * tf
    depth: Array = (overhang_area * tf + tw * h**2) / (2 * (overhang_area + tw * h))
    return depth


def properties(h: Array, b: Array, tw: Array, tf: Array) -> Properties:
    tw = at_most(tw, b)
    tf = at_most(tf, h)
    stem_depth = h - tf
    area = b * tf + tw * stem_depth
    inertia_about_face = ((b - tw) * tf**3 + tw * h**3) / 3
    return {
        "area": area,
        "shear_area_major": h * tw * 5 / 6,
        "shear_area_minor": b * tf * 5 / 6,
        "j": plate_torsion_constant(b, tf) + plate_torsion_constant(stem_depth, tw, with_joints=h),
        "i_major": inertia_about_face - area * _centroid_depth(h, b, tw, tf) ** 2,
        "i_minor": (tf * b**3 + stem_depth * tw**3) / 12,
    }


def stress_points(h: Array, b: Array, tw: Array, tf: Array) -> list[StressPoint]:
    """The four corners of the flange, and the two at the tip of the stem."""
    tw = at_most(tw, b)
    tf = at_most(tf, h)
    top = _centroid_depth(h, b, tw, tf)
    points = []
    for side in (1, -1):
        points.append(StressPoint(y=top, z=side * b / 2))
        points.append(StressPoint(y=top - tf, z=side * b / 2))
        points.append(StressPoint(y=top - h, z=side * tw / 2))
    return points


def _shear_stresses(along: Array, size: Mapping[str, Array]) -> tuple[Face, Face]:
    """Half of the flange, and the stem, each from the joint to its tip."""
    h, b = size["h"], size["b"]
    tw = at_most(size["tw"], b)
    tf = at_most(size["tf"], h)
    top = _centroid_depth(h, b, tw, tf)
    flange = OpenPlate((top - tf / 2, 0), (top - tf / 2, b / 2), half_thickness=(tf / 2, 0))
    stem = OpenPlate((top - tf, 0), (top - h, 0), half_thickness=(0, tw / 2))
    return plate_faces(along, (flange, stem), stress_points(h, b, tw, tf), properties(h, b, tw, tf), size["j"])


def code_properties(h: Array, b: Array, tw: Array, tf: Array) -> Properties:
    """The shear centre is where the middle planes of the flange and the stem meet."""
    tw = at_most(tw, b)
    tf = at_most(tf, h)
    top = _centroid_depth(h, b, tw, tf)
    of_plates = third_moment(top - tf, top, 0, b / 2) + third_moment(top - h, top - tf, 0, tw / 2)
    return {
        "z_major": tee_plastic_modulus(h, b, tw, tf),
        "z_minor": (tf * b**2 + (h - tf) * tw**2) / 4,
        "cw": (b * tf) ** 3 / 144 + ((h - tf / 2) * tw) ** 3 / 36,
        "y_centroid": top,
        "y_shear": top - tf / 2,
        "beta": of_plates / properties(h, b, tw, tf)["i_major"] - (2 * top - tf),
    }


def rolled_properties(h: float, b: float, tw: float, tf: float, r: float) -> dict[str, float]:
    """With two root fillets of radius r."""
    side = [Corner(0, b / 2), Corner(-tf, b / 2), Corner(-tf, tw / 2, r), Corner(-h, tw / 2)]
    outline = Outline.through([*side, *(corner._replace(z=-corner.z) for corner in reversed(side))])
    top = -outline.centroid.real
    i_major, i_minor, _ = outline.centred().inertias()
    return {
        "area": outline.area,
        "i_major": i_major,
        "i_minor": i_minor,
        "w_major": i_major / (h - top),
        "w_minor": 2 * i_minor / b,
        "z_major": outline.plastic_modulus(about="z"),
        "z_minor": outline.plastic_modulus(about="y"),
        "j": tee_torsion_constant(h, b, tw, tf, r),
        "cw": tee_warping_constant(h, b, tw, tf),
        "y_centroid": top,
        "y_shear": top - tf / 2,
        "beta": outline.centred().third_moment() / i_major - (2 * top - tf),
    }


def _profile_faults(h: float, b: float, tw: float, tf: float, r: float) -> Iterator[tuple[str, str]]:
    if r >= min(h - tf, (b - tw) / 2):
        yield "r", f"fillets of radius {r:g} do not fit between the stem and the flange."


def _stem_flat(section: SteelGeometry) -> Value:
    return section.h - section.tf - section.fillet


def _connected_part(section: SteelGeometry, leg: Any) -> ConnectedPart:
    """The flange, with a line of bolts on each side of the stem."""
    room = (section.b - section.tw) / 2
    return ConnectedPart(section.b, section.tf, plates=1, holes=2, room=room, eccentricity=section.y_centroid)


def _shear_areas(section: SteelGeometry) -> ShearAreas:
    """The code gives none along the width, so that is the area that gives the peak elastic stress in the flange."""
    flange_area = section.b * section.tf
    rolled = section.area - flange_area + (section.tw + 2 * section.fillet) * section.tf / 2
    welded = section.tw * (section.h - section.tf / 2)
    return ShearAreas(where(section.is_rolled, rolled, welded), 2 * flange_area / 3)


_STEM = Plate(
    name="stem",
    count=1,
    flat_width=_stem_flat,
    thickness=web_thickness,
    is_outstand=True,
    is_along_depth=True,
    is_central=True,
)
_OUTSTANDS = flanged.outstands(2, flanged.half_flange_flat)

FAMILY = Family(
    name="tee",
    dimensions=flanged.DIMENSIONS,
    walls=(Wall(1, "tw", "b"), Wall(1, "tf", "h")),
    properties=properties,
    envelope=rectangular,
    stress_points=stress_points,
    shear_stresses=_shear_stresses,
    mirror_axes=("y",),
    centroid_sides=(1, 0),
    profile_dimensions={"r": "Root radius of a rolled tee."},
    catalog_dimensions=("k",),
    profile_faults=_profile_faults,
    rolled_properties=rolled_properties,
    steel=SteelData(
        code_dimensions=flanged.code_dimensions,
        code_properties=code_properties,
        nominal_thickness=flanged.thickest_plate,
        torsion_modulus=flanged.torsion_modulus,
        plates=(_STEM, _OUTSTANDS),
        warps=True,
        is_hollow=False,
        may_be_cold_formed=False,
        connected_part=_connected_part,
        aisc=AiscData(
            elements={
                "web": AiscElement(_STEM, flanged.whole_depth, case="4"),
                "flange": AiscElement(_OUTSTANDS, flanged.half_width, case="1, 2"),
            },
            compression="E4",
            effective_area="E7.1",
            flexure="F9, tee",
            shear="G3",
            torsion="H3.3",
        ),
        eurocode=EurocodeData(
            classification="outstands",
            compression="6.3.1.4",
            buckling_curves=solid_section_curves,
            lateral_buckling="tee",
            lateral_curves=None,
            is_susceptible_to_torsion=always,
            shear_areas=_shear_areas,
            web_depths=None,
            sheared_webs=None,
            plastic_interaction="6.2",
            member_interaction="amplified sum",
        ),
    ),
)
