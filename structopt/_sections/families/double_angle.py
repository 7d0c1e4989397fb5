"""Two like angles, with their legs h back to back and `gap` apart. Their legs b stand out on the +y side."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from structopt._arrays import Array
from structopt._sections import flanged
from structopt._sections.envelopes import back_to_back
from structopt._sections.families import angle
from structopt._sections.family import Dimension, Family, StressPoint
from structopt._sections.open_plates import OpenPlate, plate_faces
from structopt._sections.properties import Properties, tee_plastic_modulus, third_moment
from structopt._sections.shear_stresses import Face
from structopt._sections.steel import (
    USUAL_LEG,
    AiscData,
    AiscElement,
    ConnectedPart,
    EurocodeData,
    ShearAreas,
    SteelData,
    SteelGeometry,
    always,
    web_thickness,
)
from structopt._sections.terms import sqrt


def _half(gap: Array) -> Array:
    """Angles with no gap given touch, which is the weakest."""
    return np.where(np.isnan(gap), 0, gap) / 2


def properties(h: Array, b: Array, t: Array, gap: Array) -> Properties:
    one = angle.geometry(h, b, t)
    return {
        "area": 2 * one.area,
        "shear_area_major": 2 * h * one.t * 5 / 6,
        "shear_area_minor": 2 * b * one.t * 5 / 6,
        "j": 2 * one.j,
        "i_major": 2 * one.about_z,
        "i_minor": 2 * (one.about_y + one.area * (one.z_centroid + _half(gap)) ** 2),
    }


def stress_points(h: Array, b: Array, t: Array, gap: Array) -> list[StressPoint]:
    """On each side, the two corners of the toe of leg b, and the outer corner of that of leg h."""
    one = angle.geometry(h, b, t)
    top = one.y_centroid
    points = []
    for side in (1, -1):
        points.append(StressPoint(y=top, z=side * (_half(gap) + b)))
        points.append(StressPoint(y=top - one.t, z=side * (_half(gap) + b)))
        points.append(StressPoint(y=top - h, z=side * (_half(gap) + one.t)))
    return points


def _shear_stresses(along: Array, size: Mapping[str, Array]) -> tuple[Face, Face]:
    """Each leg of one angle, from the heel to its toe."""
    h, b, t, gap = size["h"], size["b"], size["t"], size["gap"]
    one = angle.geometry(h, b, t)
    top = one.y_centroid
    back = _half(gap)
    half = one.t / 2
    leg_h = OpenPlate((top, back + half), (top - h, back + half), half_thickness=(0, half))
    leg_b = OpenPlate((top - half, back), (top - half, back + b), half_thickness=(half, 0))
    return plate_faces(along, (leg_h, leg_b), stress_points(h, b, t, gap), properties(h, b, t, gap), size["j"])


def code_properties(h: Array, b: Array, t: Array, gap: Array) -> Properties:
    one = angle.geometry(h, b, t)
    _, least_inertia = one.principal_inertias()
    top = one.y_centroid
    back = _half(gap)
    of_legs_h = third_moment(top - h, top, back, back + one.t)
    of_legs_b = third_moment(top - one.t, top, back + one.t, back + b)
    return {
        "z_major": tee_plastic_modulus(h, 2 * b, 2 * one.t, one.t),
        "z_minor": 2 * one.area * (one.z_centroid + _half(gap)),
        "cw": 2 * one.cw,
        "y_centroid": one.y_centroid,
        "z_centroid": one.z_centroid,
        "y_shear": one.y_centroid - one.t / 2,
        "beta": (of_legs_h + of_legs_b) / (2 * one.about_z) - (2 * top - one.t),
        "component_radius": sqrt(least_inertia / one.area),
    }


def rolled_properties(h: float, b: float, t: float, r: float, gap: float = 0) -> dict[str, float]:
    one = angle.rolled_properties(h, b, t, r)
    outline = angle.rolled_outline(h, b, t, r)
    about_z, about_y, _ = outline.centred().inertias()
    top = one["y_centroid"]
    arm = one["z_centroid"] + gap / 2
    i_minor = 2 * (about_y + one["area"] * arm**2)
    # In a pair, leg h runs the other way.
    third_moment_of_one = -outline.measured_from(top, -gap / 2).third_moment()
    return {
        **{name: 2 * one[name] for name in ("area", "j", "cw")},
        "i_major": 2 * about_z,
        "i_minor": i_minor,
        "w_major": 2 * about_z / (h - top),
        "w_minor": i_minor / (b + gap / 2),
        "z_major": 2 * outline.plastic_modulus(about="z"),
        "z_minor": 2 * one["area"] * arm,
        "y_centroid": top,
        "z_centroid": one["z_centroid"],
        "y_shear": top - t / 2,
        "beta": third_moment_of_one / about_z - (2 * top - t),
        "component_radius": math.sqrt(one["i_minor"] / one["area"]),
    }


def _code_dimensions(size: Mapping[str, Array]) -> dict[str, Array]:
    return angle.code_dimensions(size) | {"gap": 2 * _half(size["gap"]) + 0 * size["h"]}


def _connected_part(section: SteelGeometry, leg: Any) -> ConnectedPart:
    """A gusset usually goes between the angles."""
    return angle.connected_legs(section, (leg == USUAL_LEG) | angle.is_connected_by_h(section, leg), count=2)


def _shear_areas(section: SteelGeometry) -> ShearAreas:
    """As for two single angles."""
    return ShearAreas(4 * section.h * section.tw / 3, 4 * section.b * section.tw / 3)


_H_LEGS, _B_LEGS = angle.legs(count=2)

FAMILY = Family(
    name="double_angle",
    phrase="a double angle",
    dimensions=angle.DIMENSIONS,
    optional_dimensions=(Dimension("gap", "Gap between the legs h", "0 by default", may_be_zero=True),),
    walls=angle.WALLS,
    properties=properties,
    envelope=back_to_back,
    stress_points=stress_points,
    shear_stresses=_shear_stresses,
    mirror_axes=("y",),
    centroid_sides=(1, 0),
    profile_dimensions={"r": "Likewise of a double angle."},
    profile_faults=angle.profile_faults,
    rolled_properties=rolled_properties,
    is_built_up=True,
    steel=SteelData(
        code_dimensions=_code_dimensions,
        code_properties=code_properties,
        nominal_thickness=web_thickness,
        torsion_modulus=angle.torsion_modulus,
        plates=(_H_LEGS, _B_LEGS),
        warps=True,
        is_hollow=False,
        may_be_cold_formed=False,
        connected_part=_connected_part,
        symbols=angle.LEG_SYMBOLS,
        aisc=AiscData(
            elements={
                "web": AiscElement(_H_LEGS, flanged.whole_depth, case="3"),
                "flange": AiscElement(_B_LEGS, flanged.whole_width, case="1, 3"),
            },
            compression="E6",
            effective_area="E7.1",
            flexure="F9, double angle",
            shear="G3",
            torsion="H3.3",
        ),
        eurocode=EurocodeData(
            classification="outstands",
            compression="6.4.4",
            buckling_curves=angle.buckling_curves,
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
