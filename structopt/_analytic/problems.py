"""The analytic test problems of Fesanghary et al. (2008), with their misprints corrected.

Each formula takes its variables as numbers, or as arrays to evaluate many points at once.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import TypeAlias

import numpy as np

from structopt._arrays import Array

# The objective, and the constraints by name. A constraint is met where its value is zero or more.
ObjectiveAndConstraints: TypeAlias = tuple[Array, dict[str, Array]]


@dataclass(frozen=True)
class AnalyticModel:
    """A built-in test problem. `analyze` and `design` take it in place of a model.

    Attributes:
        name: A title for the results.
        bounds: The (min, max) of each variable, by name.
        formulas: Takes the variables in the order of `bounds`, and returns the objective and the constraints.
    """

    name: str
    bounds: dict[str, tuple[float, float]]
    formulas: Callable[..., ObjectiveAndConstraints] = field(repr=False)


def _goldstein_price_1(x1: Array, x2: Array) -> ObjectiveAndConstraints:
    """A polynomial with several local minima. The global one is 3, at (0, -1)."""
    first_factor = 1 + (x1 + x2 + 1) ** 2 * (19 - 14 * x1 + 3 * x1**2 - 14 * x2 + 6 * x1 * x2 + 3 * x2**2)
    second_factor = 30 + (2 * x1 - 3 * x2) ** 2 * (18 - 32 * x1 + 12 * x1**2 + 48 * x2 - 36 * x1 * x2 + 27 * x2**2)
    return first_factor * second_factor, {}


def _goldstein_price_2(x1: Array, x2: Array) -> ObjectiveAndConstraints:
    """A steep circular valley of radius 5, with ripples along it. The global minimum is 1, at (3, 4)."""
    valley = np.exp((x1**2 + x2**2 - 25) ** 2 / 2)
    ripples = np.sin(4 * x1 - 3 * x2) ** 4
    trough = (2 * x1 + x2 - 10) ** 2 / 2
    return valley + ripples + trough, {}


def _himmelblau(
    x1: Array, x2: Array, x3: Array, x4: Array, x5: Array, *, x1_x4_coefficient: float
) -> ObjectiveAndConstraints:
    """A quadratic with three quadratics held within ranges. Two versions of it differ in one coefficient of g1."""
    objective = 5.3578547 * x3**2 + 0.8356891 * x1 * x5 + 37.293239 * x1 - 40792.141
    g1 = 85.334407 + 0.0056858 * x2 * x5 + x1_x4_coefficient * x1 * x4 - 0.0022053 * x3 * x5
    g2 = 80.51249 + 0.0071317 * x2 * x5 + 0.0029955 * x1 * x2 + 0.0021813 * x3**2
    g3 = 9.300961 + 0.0047026 * x3 * x5 + 0.0012547 * x1 * x3 + 0.0019085 * x3 * x4
    constraints = {
        "g1 >= 0": g1,
        "g1 <= 92": 92 - g1,
        "g2 >= 90": g2 - 90,
        "g2 <= 110": 110 - g2,
        "g3 >= 20": g3 - 20,
        "g3 <= 25": 25 - g3,
    }
    return objective, constraints


def _constrained_2(
    x1: Array, x2: Array, x3: Array, x4: Array, x5: Array, x6: Array, x7: Array
) -> ObjectiveAndConstraints:
    """A polynomial in seven variables, with four polynomial constraints."""
    terms_in_x1_to_x5 = (x1 - 10) ** 2 + 5 * (x2 - 12) ** 2 + x3**4 + 3 * (x4 - 11) ** 2 + 10 * x5**6
    objective = terms_in_x1_to_x5 + 7 * x6**2 + x7**4 - 4 * x6 * x7 - 10 * x6 - 8 * x7
    constraints = {
        "g1": 127 - 2 * x1**2 - 3 * x2**4 - x3 - 4 * x4**2 - 5 * x5,
        "g2": 282 - 7 * x1 - 3 * x2 - 10 * x3**2 - x4 + x5,
        "g3": 196 - 23 * x1 - x2**2 - 6 * x6**2 + 8 * x7,
        "g4": -4 * x1**2 - x2**2 + 3 * x1 * x2 - 2 * x3**2 - 5 * x6 + 11 * x7,
    }
    return objective, constraints


def _welded_beam(weld_size: Array, weld_length: Array, depth: Array, width: Array) -> ObjectiveAndConstraints:
    """The cost of a rectangular cantilever with a load at its tip, fixed by a fillet weld along each of two edges.

    The variables are the literature's h, l, t and b. The units are inches, pounds and psi.
    """
    load = 6000
    span = 14
    elastic_modulus = 30e6
    shear_modulus = 12e6
    max_shear_stress = 13_600
    max_bending_stress = 30_000
    max_deflection = 0.25

    weld_cost = 1.10471 * weld_size**2 * weld_length
    bar_cost = 0.04811 * depth * width * (span + weld_length)

    # The weld group carries the load in direct shear, and its moment in torsion about the group's centroid.
    throat_area = 2**0.5 * weld_size * weld_length
    polar_moment = 2 * throat_area * (weld_length**2 / 12 + (weld_size + depth) ** 2 / 4)
    corner_radius = np.sqrt(weld_length**2 + (weld_size + depth) ** 2) / 2
    torque = load * (span + weld_length / 2)
    direct_shear = load / throat_area
    torsional_shear = torque * corner_radius / polar_moment
    # The two add as vectors at the corner, where the cosine of the angle between them is l / 2R.
    cross_term = direct_shear * torsional_shear * weld_length / corner_radius
    shear_stress = np.sqrt(direct_shear**2 + cross_term + torsional_shear**2)

    bending_stress = 6 * load * span / (width * depth**2)
    deflection = 4 * load * span**3 / (elastic_modulus * depth**3 * width)
    # Lateral-torsional buckling as this benchmark states it, reduced for a load on the top edge.
    load_height_factor = 1 - depth / (2 * span) * (elastic_modulus / (4 * shear_modulus)) ** 0.5
    buckling_load = 4.013 * elastic_modulus * depth * width**3 / (6 * span**2) * load_height_factor

    constraints = {
        "shear stress": max_shear_stress - shear_stress,
        "bending stress": max_bending_stress - bending_stress,
        "deflection": max_deflection - deflection,
        "h <= b": width - weld_size,
        "buckling": buckling_load - load,
    }
    return weld_cost + bar_cost, constraints


_GOLDSTEIN_PRICE_BOUNDS: dict[str, tuple[float, float]] = {"x1": (-50, 50), "x2": (-50, 50)}
_HIMMELBLAU_BOUNDS: dict[str, tuple[float, float]] = {
    "x1": (78, 102),
    "x2": (33, 45),
    "x3": (27, 45),
    "x4": (27, 45),
    "x5": (27, 45),
}

ANALYTIC_MODELS = {
    "goldstein_price_1": AnalyticModel(
        name="Goldstein and Price's first function",
        bounds=_GOLDSTEIN_PRICE_BOUNDS,
        formulas=_goldstein_price_1,
    ),
    "goldstein_price_2": AnalyticModel(
        name="Goldstein and Price's second function",
        bounds=_GOLDSTEIN_PRICE_BOUNDS,
        formulas=_goldstein_price_2,
    ),
    "himmelblau": AnalyticModel(
        name="Himmelblau's problem, as in the paper",
        bounds=_HIMMELBLAU_BOUNDS,
        formulas=partial(_himmelblau, x1_x4_coefficient=0.00026),
    ),
    "himmelblau_standard": AnalyticModel(
        name="Himmelblau's problem, in its usual form",
        bounds=_HIMMELBLAU_BOUNDS,
        formulas=partial(_himmelblau, x1_x4_coefficient=0.0006262),
    ),
    "constrained_2": AnalyticModel(
        name="The paper's second constrained function",
        bounds=dict.fromkeys(("x1", "x2", "x3", "x4", "x5", "x6", "x7"), (-10, 10)),
        formulas=_constrained_2,
    ),
    "welded_beam": AnalyticModel(
        name="Welded beam",
        bounds={"h": (0.125, 5), "l": (0.1, 10), "t": (0.1, 10), "b": (0.1, 5)},
        formulas=_welded_beam,
    ),
}
