"""A bar of a truss, known by its area alone. For buckling, its inertia may be given as a multiple of area²."""

from collections.abc import Mapping

import numpy as np

from structopt._arrays import Array
from structopt._sections.envelopes import solid_square
from structopt._sections.family import Family, StressAt
from structopt._sections.properties import Properties
from structopt._sections.steel import SteelData, SteelGeometry
from structopt._sections.terms import Value


def properties(area: Array, inertia_factor: Array) -> Properties:
    inertia = inertia_factor * area * area
    return {"area": area, "i_major": inertia, "i_minor": inertia}


def _code_dimensions(size: Mapping[str, Array]) -> dict[str, Array]:
    return {}


def _code_properties() -> Properties:
    return {}


def _nominal_thickness(section: SteelGeometry) -> Value:
    """Zero, since it is not known. The bar then has the full strength of its grade."""
    return np.zeros_like(section.area)


def _torsion_modulus(section: SteelGeometry) -> Value:
    """A bar carries no torque, so it has no stress from one."""
    return np.inf


FAMILY = Family(
    name="bar",
    property_columns=("area",),
    optional_columns=("inertia_factor",),
    property_sources={"i_major": "inertia_factor", "i_minor": "inertia_factor"},
    properties=properties,
    envelope=solid_square,
    stress_points=StressAt.CIRCUMFERENCE,
    can_bend=False,
    steel=SteelData(
        code_dimensions=_code_dimensions,
        code_properties=_code_properties,
        nominal_thickness=_nominal_thickness,
        torsion_modulus=_torsion_modulus,
        plates=(),
        warps=False,
        is_hollow=False,
        may_be_cold_formed=False,
        is_tension_only=True,
        may_be_threaded=True,
    ),
)
