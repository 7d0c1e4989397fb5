"""A solid rectangle of width b and depth h."""

from collections.abc import Mapping

import numpy as np

from structopt._arrays import Array
from structopt._sections.envelopes import rectangular
from structopt._sections.family import Dimension, Family, StressAt
from structopt._sections.properties import Properties, symmetric_moduli
from structopt._sections.shear_stresses import Face
from structopt._sections.steel import (
    AiscData,
    EurocodeData,
    ShearAreas,
    SteelData,
    SteelGeometry,
    Symbol,
    solid_section_curves,
)
from structopt._sections.terms import Value, maximum, minimum, named, number_of, sqrt, tanh

# The greatest elastic shear stress over the mean.
_PEAK_SHEAR_FACTOR = 1.5
# Σ 1/n⁵ over all odd n.
_SUM_OF_ODD_FIFTH_POWERS = 1.0045237627951396
# Beyond these, the terms of the torsion series differ from 1/n⁵ by less than rounding.
_ODD_NUMBERS = np.arange(1, 12, 2)[:, None]
# These odd numbers give the shear stress from torsion to 1% at a corner, where it is zero, and to 0.1% elsewhere.
_TORSION_STRESS_TERMS = np.arange(1, 80, 2)


def properties(b: Array, h: Array) -> Properties:
    area = b * h
    shear_area = area * 5 / 6
    i_major = area * h**2 / 12
    i_minor = area * b**2 / 12
    return {
        "area": area,
        "shear_area_major": shear_area,
        "shear_area_minor": shear_area,
        "j": _torsion_constant(b, h),
        "i_major": i_major,
        "i_minor": i_minor,
        **symmetric_moduli(i_major, i_minor, h, b),
    }


def _torsion_constant(b: Array, h: Array) -> Array:
    """Saint-Venant's J = a t³/3 × (1 − 192 t/(π⁵ a) × Σ tanh(nπa/2t)/n⁵), over odd n, for sides a ≥ t."""
    is_wide = b.real > h.real
    long = np.where(is_wide, b, h)
    short = np.where(is_wide, h, b)
    # tanh x = 1 − 2e/(1 + e) with e = exp(−2x), which dies out at once.
    decay = np.exp(-_ODD_NUMBERS * np.pi * long / short)
    series = _SUM_OF_ODD_FIFTH_POWERS - (2 * decay / (1 + decay) / _ODD_NUMBERS**5).sum(axis=0)
    constant: Array = long * short**3 / 3 * (1 - 192 / np.pi**5 * short / long * series)
    return constant


def plastic_moduli(b: Array, h: Array) -> Properties:
    return {"z_major": b * h**2 / 4, "z_minor": h * b**2 / 4}


def _shear_stresses(along: Array, size: Mapping[str, Array]) -> tuple[Face, Face]:
    """The top, from its middle to the corner, and then the side."""
    b = size["b"]
    h = size["h"]
    per_shear = _PEAK_SHEAR_FACTOR / (b * h) * (1 - along**2)
    top = Face(1, along, 0, per_shear, _torsion_stress(along, b, h) / size["j"])
    side = Face(along, 1, per_shear, 0, _torsion_stress(along, h, b) / size["j"])
    return top, side


def _torsion_stress(along: Array, side: Array, other: Array) -> Array:
    """τ J/T along one side, from its middle to the corner, by Saint-Venant's series for a long and a short side."""
    n = _TORSION_STRESS_TERMS
    is_long = side.real >= other.real
    short = np.where(is_long, other, side)
    aspect = np.where(is_long, side, other) / short
    x = n * np.pi / 2 * aspect[..., None]
    place = along[:, None]
    cosh_ratio = (np.exp(x * (place - 1)) + np.exp(-x * (place + 1))) / (1 + np.exp(-2 * x))
    tanh = (1 - np.exp(-2 * x)) / (1 + np.exp(-2 * x))
    on_long = 1 - 8 / np.pi**2 * (cosh_ratio / n**2).sum(axis=-1)
    on_short = 8 / np.pi**2 * ((-1) ** (n // 2) * tanh * np.cos(n * np.pi / 2 * place) / n**2).sum(axis=-1)
    stress: Array = short * np.where(is_long, on_long, on_short)
    return stress


def _code_dimensions(size: Mapping[str, Array]) -> dict[str, Array]:
    return {"h": size["h"], "b": size["b"]}


def _shorter_side(section: SteelGeometry) -> Value:
    return minimum(section.h, section.b)


def _torsion_modulus(section: SteelGeometry) -> Value:
    """By the first term of Saint-Venant's series, which is within 0.3% and on the safe side."""
    short = _shorter_side(section)
    argument = np.pi * maximum(section.h, section.b) / (2 * short)
    stress_factor = named("kT", 1 - 8 / np.pi**2 * sqrt(1 - tanh(argument) ** 2))
    return section.j / (stress_factor * short)


def _is_not_square(section: SteelGeometry) -> Value:
    return number_of(section.h) != number_of(section.b)


def _shear_areas(section: SteelGeometry) -> ShearAreas:
    """The code gives none, so this is the area that gives the peak elastic shear stress."""
    area = section.area / _PEAK_SHEAR_FACTOR
    return ShearAreas(area, area)


FAMILY = Family(
    name="rectangle",
    dimensions=(Dimension("b", "Width"), Dimension("h", "Depth", "along local y")),
    properties=properties,
    envelope=rectangular,
    stress_points=StressAt.CORNERS,
    shear_stresses=_shear_stresses,
    steel=SteelData(
        code_dimensions=_code_dimensions,
        code_properties=plastic_moduli,
        nominal_thickness=_shorter_side,
        torsion_modulus=_torsion_modulus,
        plates=(),
        warps=False,
        is_hollow=False,
        may_be_cold_formed=False,
        symbols={"b": Symbol("t", "b", "width")},
        aisc=AiscData(
            elements={},
            compression="E3",
            effective_area=None,
            flexure="F11, rectangular",
            shear="elastic",
            torsion="H3.3",
            peak_shear_factor=_PEAK_SHEAR_FACTOR,
        ),
        eurocode=EurocodeData(
            classification="solid",
            compression="6.3.1",
            buckling_curves=solid_section_curves,
            lateral_buckling="deeper axis",
            lateral_curves=None,
            is_susceptible_to_torsion=_is_not_square,
            shear_areas=_shear_areas,
            web_depths=None,
            sheared_webs=None,
            plastic_interaction="6.32",
            member_interaction="Annex B",
        ),
    ),
)
