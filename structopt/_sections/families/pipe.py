"""A round tube of outer diameter d and wall thickness t."""

from collections.abc import Mapping

import numpy as np

from structopt._arrays import Array
from structopt._sections.envelopes import circular
from structopt._sections.family import Dimension, Family, StressAt, Wall
from structopt._sections.properties import Properties, at_most, round_properties
from structopt._sections.shear_stresses import Face, round_faces
from structopt._sections.steel import (
    DIAMETER_SYMBOLS,
    WALL_SYMBOLS,
    AiscData,
    EurocodeData,
    ShearAreas,
    SteelData,
    SteelGeometry,
    hollow_section_curves,
    never,
    round_torsion_modulus,
    web_thickness,
)
from structopt._sections.terms import Value, sqrt


def properties(d: Array, t: Array) -> Properties:
    t = at_most(t, d / 2)
    area = np.pi * t * (d - t)
    inertia = area * ((d - t) ** 2 + t**2) / 8
    return round_properties(d, area, inertia, shear_area=area / 2)


def plastic_moduli(d: Array, t: Array) -> Properties:
    bore = d - 2 * at_most(t, d / 2)
    modulus = (d**3 - bore**3) / 6
    return {"z_major": modulus, "z_minor": modulus}


def rolled_properties(d: float, t: float) -> dict[str, float]:
    """A tube from a catalogue is the plain shape, listed with its plastic moduli."""
    moduli = plastic_moduli(np.array(d), np.array(t))
    return {name: float(modulus) for name, modulus in moduli.items()}


def _shear_stresses(along: Array, size: Mapping[str, Array]) -> tuple[Face, Face]:
    d = size["d"]
    t = at_most(size["t"], d / 2)
    first_moment = plastic_moduli(d, t)["z_major"] / 2
    return round_faces(along, d, size["j"], peak_per_shear=first_moment / (properties(d, t)["i_major"] * 2 * t))


def _code_dimensions(size: Mapping[str, Array]) -> dict[str, Array]:
    return {"h": size["d"], "b": size["d"], "tw": size["t"], "tf": size["t"]}


def _radius_of_gyration(section: SteelGeometry) -> Value:
    """From the dimensions. AISC lists some pipes with an area that does not go with their inertia."""
    return sqrt(section.h**2 + (section.h - 2 * section.tw) ** 2) / 4


def _shear_areas(section: SteelGeometry) -> ShearAreas:
    area = 2 * section.area / np.pi
    return ShearAreas(area, area)


FAMILY = Family(
    name="pipe",
    dimensions=(Dimension("d", "Outer diameter"), Dimension("t", "Wall thickness")),
    walls=(Wall(2, "t", "d"),),
    properties=properties,
    envelope=circular,
    stress_points=StressAt.CIRCUMFERENCE,
    shear_stresses=_shear_stresses,
    rolled_properties=rolled_properties,
    steel=SteelData(
        code_dimensions=_code_dimensions,
        code_properties=plastic_moduli,
        nominal_thickness=web_thickness,
        torsion_modulus=round_torsion_modulus,
        plates=(),
        warps=False,
        is_hollow=True,
        may_be_cold_formed=True,
        symbols=WALL_SYMBOLS | DIAMETER_SYMBOLS,
        aisc=AiscData(
            elements={},
            compression="E3",
            effective_area="E7.2",
            flexure="F8",
            shear="G5",
            torsion="H3.1, round",
            radius_of_gyration=_radius_of_gyration,
        ),
        eurocode=EurocodeData(
            classification="round tube",
            compression="6.3.1",
            buckling_curves=hollow_section_curves,
            lateral_buckling=None,
            lateral_curves=None,
            is_susceptible_to_torsion=never,
            shear_areas=_shear_areas,
            web_depths=None,
            sheared_webs=None,
            plastic_interaction="round tube",
            member_interaction="Annex B",
        ),
    ),
)
