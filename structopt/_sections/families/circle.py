"""A solid round bar of diameter d."""

from collections.abc import Mapping

import numpy as np

from structopt._arrays import Array
from structopt._sections.envelopes import circular
from structopt._sections.family import Dimension, Family, StressAt
from structopt._sections.properties import Properties, round_properties
from structopt._sections.shear_stresses import Face, round_faces
from structopt._sections.steel import (
    DIAMETER_SYMBOLS,
    AiscData,
    EurocodeData,
    ShearAreas,
    SteelData,
    SteelGeometry,
    never,
    round_torsion_modulus,
    solid_section_curves,
)
from structopt._sections.terms import Value

# The greatest elastic shear stress over the mean.
_PEAK_SHEAR_FACTOR = 4 / 3


def properties(d: Array) -> Properties:
    area = np.pi * d**2 / 4
    return round_properties(d, area, inertia=area * d**2 / 16, shear_area=0.9 * area)


def plastic_moduli(d: Array) -> Properties:
    modulus = d**3 / 6
    return {"z_major": modulus, "z_minor": modulus}


def _shear_stresses(along: Array, size: Mapping[str, Array]) -> tuple[Face, Face]:
    d = size["d"]
    return round_faces(along, d, size["j"], peak_per_shear=_PEAK_SHEAR_FACTOR / properties(d)["area"])


def _code_dimensions(size: Mapping[str, Array]) -> dict[str, Array]:
    return {"h": size["d"], "b": size["d"]}


def _diameter(section: SteelGeometry) -> Value:
    return section.h


def _shear_areas(section: SteelGeometry) -> ShearAreas:
    """The code gives none, so this is the area that gives the peak elastic shear stress."""
    area = 1 / _PEAK_SHEAR_FACTOR * section.area
    return ShearAreas(area, area)


FAMILY = Family(
    name="circle",
    dimensions=(Dimension("d", "Outer diameter"),),
    properties=properties,
    envelope=circular,
    stress_points=StressAt.CIRCUMFERENCE,
    shear_stresses=_shear_stresses,
    steel=SteelData(
        code_dimensions=_code_dimensions,
        code_properties=plastic_moduli,
        nominal_thickness=_diameter,
        torsion_modulus=round_torsion_modulus,
        plates=(),
        warps=False,
        is_hollow=False,
        may_be_cold_formed=False,
        may_be_threaded=True,
        symbols=DIAMETER_SYMBOLS,
        aisc=AiscData(
            elements={},
            compression="E3",
            effective_area=None,
            flexure="F11, round",
            shear="elastic",
            torsion="H3.3",
            peak_shear_factor=_PEAK_SHEAR_FACTOR,
        ),
        eurocode=EurocodeData(
            classification="solid",
            compression="6.3.1",
            buckling_curves=solid_section_curves,
            lateral_buckling=None,
            lateral_curves=None,
            is_susceptible_to_torsion=never,
            shear_areas=_shear_areas,
            web_depths=None,
            sheared_webs=None,
            plastic_interaction="6.2",
            member_interaction="Annex B",
        ),
    ),
)
