"""A single angle, t thick, with one leg h along local +y and the other b along local +z.

It bends about its principal axes, which are inclined to the legs. A pair of angles takes its geometry from here.
"""

import cmath
import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from structopt._arrays import Array
from structopt._sections import flanged
from structopt._sections.envelopes import rectangular
from structopt._sections.family import Dimension, Family, StressPoint, Wall
from structopt._sections.open_plates import OpenPlate, plate_faces
from structopt._sections.outline import Corner, Outline
from structopt._sections.properties import Properties, at_most, plate_torsion_constant
from structopt._sections.rolled_torsion import angle_torsion_constant, angle_warping_constant
from structopt._sections.shear_stresses import Face
from structopt._sections.steel import (
    SHORT_LEG,
    AiscData,
    AiscElement,
    BucklingCurves,
    ConnectedPart,
    EurocodeData,
    Plate,
    ShearAreas,
    SteelData,
    SteelGeometry,
    Symbol,
    always,
    web_thickness,
)
from structopt._sections.terms import Value, number_of, sqrt, where


class AngleGeometry(NamedTuple):
    """Of an angle with sharp corners. The centroid is from the heel, and the inertias are about local y and z."""

    t: Array
    area: Array
    y_centroid: Array
    z_centroid: Array
    about_z: Array
    about_y: Array
    product: Array
    j: Array
    cw: Array

    def principal_inertias(self) -> tuple[Array, Array]:
        mean = (self.about_z + self.about_y) / 2
        radius = sqrt((self.about_z - self.about_y) ** 2 / 4 + self.product**2)
        return mean + radius, mean - radius

    @property
    def principal_angle(self) -> Array:
        # The product of inertia is negative, so this runs from 0 to 90° with no jump at equal legs.
        angle: Array = np.pi / 4 + np.arctan((self.about_z - self.about_y) / (2 * self.product)) / 2
        return angle

    def in_principal_axes(self, y: Array, z: Array) -> StressPoint:
        """A point that is measured from the heel, along the legs."""
        cos = np.cos(self.principal_angle)
        sin = np.sin(self.principal_angle)
        y = y - self.y_centroid
        z = z - self.z_centroid
        return StressPoint(y * cos - z * sin, y * sin + z * cos)


# A trial design whose thickness fills a leg is kept a little short of that, where it has no principal angle.
_MAX_FILL = 0.9999


def geometry(h: Array, b: Array, t: Array) -> AngleGeometry:
    t = at_most(at_most(t, _MAX_FILL * h), _MAX_FILL * b)
    area = t * (h + b - t)
    y_centroid = t * (h**2 + (b - t) * t) / (2 * area)
    z_centroid = t * (b**2 + (h - t) * t) / (2 * area)
    return AngleGeometry(
        t=t,
        area=area,
        y_centroid=y_centroid,
        z_centroid=z_centroid,
        about_z=t * (h**3 + (b - t) * t**2) / 3 - area * y_centroid**2,
        about_y=t * (b**3 + (h - t) * t**2) / 3 - area * z_centroid**2,
        product=-h * b * t * (h - t) * (b - t) / (4 * (h + b - t)),
        j=plate_torsion_constant(h + b - t, t),
        cw=t**3 * ((h - t / 2) ** 3 + (b - t / 2) ** 3) / 36,
    )


def properties(h: Array, b: Array, t: Array) -> Properties:
    angle = geometry(h, b, t)
    i_major, i_minor = angle.principal_inertias()
    along_h = h * angle.t * 5 / 6
    along_b = b * angle.t * 5 / 6
    cos_squared = np.cos(angle.principal_angle) ** 2
    return {
        "area": angle.area,
        "shear_area_major": 1 / (cos_squared / along_h + (1 - cos_squared) / along_b),
        "shear_area_minor": 1 / (cos_squared / along_b + (1 - cos_squared) / along_h),
        "j": angle.j,
        "i_major": i_major,
        "i_minor": i_minor,
    }


def principal_angle(h: Array, b: Array, t: Array) -> Array:
    return geometry(h, b, t).principal_angle


def inertia_in_sway(about_z: Value, minor: Value, major: Value, ratio: Value) -> Value:
    """An angle that sways along y, and is held along z at its ends alone, bends sideways between them as well.

    Its load is at least the lesser root of (Pz − P)(Py − P) = Pz Py Iyz²/(Iy Iz), where Pz and Py are Euler's loads
    about the local axes, each over its own length. This is the inertia that gives that root over the major length.
    `ratio` is the square of the major length over the minor.
    """
    total = about_z + ratio * (minor + major - about_z)
    product = ratio * minor * major
    # A section that is the same about both axes has a double root, which rounding could make complex.
    discriminant = total**2 - 4 * product
    return 2 * product / (total + sqrt(where(number_of(discriminant) > 0, discriminant, 0)))


def stress_points(h: Array, b: Array, t: Array) -> list[StressPoint]:
    angle = geometry(h, b, t)
    return [angle.in_principal_axes(y, z) for y, z in _corners(h, b, angle.t)]


def _corners(h: Any, b: Any, t: Any) -> list[tuple[Any, Any]]:
    """The heel, and the two corners of each toe, for arrays or for floats."""
    zero = 0 * h
    return [(zero, zero), (h, zero), (h, t), (t, b), (zero, b)]


def _shear_stresses(along: Array, size: Mapping[str, Array]) -> tuple[Face, Face]:
    """Each leg, from the heel to its toe."""
    h, b, t = size["h"], size["b"], size["t"]
    angle = geometry(h, b, t)
    half = angle.t / 2
    cos = np.cos(angle.principal_angle)
    sin = np.sin(angle.principal_angle)
    point = angle.in_principal_axes
    leg_h = OpenPlate(point(0 * h, half), point(h, half), half_thickness=(half * sin, -half * cos))
    leg_b = OpenPlate(point(half, 0 * b), point(half, b), half_thickness=(-half * cos, -half * sin))
    return plate_faces(along, (leg_h, leg_b), stress_points(h, b, t), properties(h, b, t), size["j"])


def code_properties(h: Array, b: Array, t: Array) -> Properties:
    """No clause reads an angle's plastic moduli. Its shear centre is where the middle planes of its legs meet."""
    angle = geometry(h, b, t)
    shear_centre = angle.in_principal_axes(angle.t / 2, angle.t / 2)
    return {
        "cw": angle.cw,
        "y_centroid": angle.y_centroid,
        "z_centroid": angle.z_centroid,
        "y_shear": shear_centre.y,
        "z_shear": shear_centre.z,
        "principal_angle": angle.principal_angle,
        "beta": _third_moment(angle, h, b) / angle.principal_inertias()[0] - 2 * shear_centre.y,
    }


def _third_moment(angle: AngleGeometry, h: Array, b: Array) -> Array:
    """∫ y (y² + z²) dA in the principal axes. Two Gauss points each way are exact over a rectangle."""
    t = angle.t
    gauss = (0.5 - 3**0.5 / 6, 0.5 + 3**0.5 / 6)
    moment: Array = np.zeros(())
    for depth, z_start, width in ((h, 0 * t, t), (t, t, b - t)):
        for along_y in gauss:
            for along_z in gauss:
                y, z = angle.in_principal_axes(along_y * depth, z_start + along_z * width)
                moment = moment + depth * width / 4 * y * (y**2 + z**2)
    return moment


def rolled_outline(h: float, b: float, t: float, r: float) -> Outline:
    """From the heel."""
    toe = _toe_radius(t, r)
    inner_face = [Corner(h, t, toe), Corner(t, t, r), Corner(t, b, toe)]
    return Outline.through([Corner(0, 0), Corner(h, 0), *inner_face, Corner(0, b)])


def _toe_radius(t: float, r: float) -> float:
    """Half the root radius, as in EN 10056-1."""
    return min(r / 2, t)


def rolled_properties(h: float, b: float, t: float, r: float) -> dict[str, float]:
    """With a root fillet of radius r, and rounded toes."""
    outline = rolled_outline(h, b, t, r)
    about_z, about_y, product = outline.centred().inertias()
    alpha = math.atan2(-2 * product, about_z - about_y) / 2
    principal = outline.centred(alpha)
    i_major, i_minor, _ = principal.inertias()
    toe = _toe_radius(t, r)
    rolled = {
        "area": outline.area,
        "i_major": i_major,
        "i_minor": i_minor,
        "y_centroid": outline.centroid.real,
        "z_centroid": outline.centroid.imag,
        "principal_angle": alpha,
        "j": angle_torsion_constant(h, b, t, r, toe),
        "cw": angle_warping_constant(h, b, t, toe),
    }
    rolled |= moduli_and_shear_centre(rolled | {"h": h, "b": b, "t": t})
    rolled["beta"] = 0 if h == b else principal.third_moment() / i_major - 2 * rolled["y_shear"]
    return rolled


def moduli_and_shear_centre(profile: Mapping[str, float]) -> dict[str, float]:
    """From a profile's dimensions, centroid, principal angle and inertias. Its corners count as sharp."""
    h = profile["h"]
    b = profile["b"]
    t = profile["t"]
    centroid = complex(profile["y_centroid"], profile["z_centroid"])
    turn = cmath.exp(1j * profile["principal_angle"])
    corners = [(complex(y, z) - centroid) * turn for y, z in _corners(h, b, t)]
    shear_centre = (complex(t / 2, t / 2) - centroid) * turn
    return {
        "w_major": profile["i_major"] / max(abs(corner.real) for corner in corners),
        "w_minor": profile["i_minor"] / max(abs(corner.imag) for corner in corners),
        "y_shear": 0 if h == b else shear_centre.real,
        "z_shear": shear_centre.imag,
    }


def profile_faults(h: float, b: float, t: float, r: float) -> Iterator[tuple[str, str]]:
    if r + _toe_radius(t, r) >= min(h, b) - t:
        yield "r", f"a fillet of radius {r:g} and the rounding of the toe do not fit on the shorter leg."


def code_dimensions(size: Mapping[str, Array]) -> dict[str, Array]:
    return {"h": size["h"], "b": size["b"], "tw": size["t"], "tf": size["t"]}


def legs(count: int) -> tuple[Plate, Plate]:
    """The legs h and b of so many angles. Both codes take a leg's whole width."""

    def leg(name: str, is_along_depth: bool) -> Plate:
        width = flanged.whole_depth if is_along_depth else flanged.whole_width
        return Plate(
            name=name,
            count=count,
            flat_width=width,
            thickness=web_thickness,
            is_outstand=True,
            is_along_depth=is_along_depth,
        )

    return leg("h leg", is_along_depth=True), leg("b leg", is_along_depth=False)


def is_connected_by_h(section: SteelGeometry, leg: Any) -> Any:
    """Unless the short leg is asked for, it is the long one. Of equal legs it is h."""
    h = number_of(section.h)
    b = number_of(section.b)
    return np.where(leg == SHORT_LEG, h <= b, h >= b)


def connected_legs(section: SteelGeometry, is_leg_h: Any, count: int) -> ConnectedPart:
    width = where(is_leg_h, section.h, section.b)
    return ConnectedPart(
        width=width,
        thickness=section.tw,
        plates=count,
        holes=count,
        room=width - section.tw,
        eccentricity=where(is_leg_h, section.z_centroid, section.y_centroid),
        other_leg=where(is_leg_h, section.b, section.h),
    )


def _connected_part(section: SteelGeometry, leg: Any) -> ConnectedPart:
    return connected_legs(section, is_connected_by_h(section, leg), count=1)


def torsion_modulus(section: SteelGeometry) -> Value:
    return section.j / section.tw


def buckling_curves(section: SteelGeometry) -> list[BucklingCurves]:
    return [BucklingCurves(True, "b", "b", "b", "b")]


def _shear_areas(section: SteelGeometry) -> ShearAreas:
    """The code gives none, so these are the areas that give the peak elastic stress in each leg."""
    return ShearAreas(2 * section.h * section.tw / 3, 2 * section.b * section.tw / 3)


DIMENSIONS = (
    Dimension("h", "Leg along local y"),
    Dimension("b", "Leg along local z"),
    Dimension("t", "Thickness"),
)
WALLS = (Wall(1, "t", "h"), Wall(1, "t", "b"))
LEG_SYMBOLS = {
    "h": Symbol("h", "h", "leg along local y"),
    "b": Symbol("b", "b", "leg along local z"),
    **dict.fromkeys(("tw", "tf"), Symbol("t", "t", "thickness")),
}
_H_LEG, _B_LEG = legs(count=1)

FAMILY = Family(
    name="angle",
    phrase="an angle",
    dimensions=DIMENSIONS,
    walls=WALLS,
    properties=properties,
    envelope=rectangular,
    stress_points=stress_points,
    shear_stresses=_shear_stresses,
    mirror_axes=(),
    centroid_sides=(-1, -1),
    principal_angle=principal_angle,
    profile_dimensions={"r": "Root radius of a rolled angle, whose toes have half of it."},
    profile_faults=profile_faults,
    rolled_properties=rolled_properties,
    steel=SteelData(
        code_dimensions=code_dimensions,
        code_properties=code_properties,
        nominal_thickness=web_thickness,
        torsion_modulus=torsion_modulus,
        plates=(_H_LEG, _B_LEG),
        warps=True,
        is_hollow=False,
        may_be_cold_formed=False,
        connected_part=_connected_part,
        symbols={
            **LEG_SYMBOLS,
            "i_major": Symbol("Iw", "Iu", "major principal axis"),
            "i_minor": Symbol("Iz", "Iv", "minor principal axis"),
            "w_major": Symbol("Sw,min", "Wel,u", ""),
            "w_minor": Symbol("Sz,min", "Wel,v", ""),
            "moment_major": Symbol("Mrw", "Mu,Ed", "greatest moment about the major principal axis"),
            "moment_minor": Symbol("Mrz", "Mv,Ed", "greatest moment about the minor principal axis"),
        },
        aisc=AiscData(
            elements={
                "web": AiscElement(_H_LEG, flanged.whole_depth, case="3"),
                "flange": AiscElement(_B_LEG, flanged.whole_width, case="3"),
            },
            compression="E5",
            effective_area="E7.1",
            flexure="F10",
            shear="G3",
            torsion="H3.3",
        ),
        eurocode=EurocodeData(
            classification="outstands",
            compression="BB.1.2",
            buckling_curves=buckling_curves,
            lateral_buckling="angle",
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
