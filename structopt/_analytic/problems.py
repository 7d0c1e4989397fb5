"""The analytic problems of Fesanghary et al. (2008), with their misprints corrected.

Each formula takes its variables as numbers or as arrays, and returns the objective and its named margins.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from structopt._arrays import Array

Values = tuple[Array, dict[str, Array]]


@dataclass(frozen=True)
class AnalyticModel:
    """A built-in test problem. `design` takes it in place of a model."""

    name: str
    bounds: dict[str, tuple[float, float]]
    _formulas: Callable[..., Values] = field(repr=False)


def _goldstein_price_1(x1: Array, x2: Array) -> Values:
    first = 1 + (x1 + x2 + 1) ** 2 * (19 - 14 * x1 + 3 * x1**2 - 14 * x2 + 6 * x1 * x2 + 3 * x2**2)
    second = 30 + (2 * x1 - 3 * x2) ** 2 * (18 - 32 * x1 + 12 * x1**2 + 48 * x2 - 36 * x1 * x2 + 27 * x2**2)
    return first * second, {}


def _goldstein_price_2(x1: Array, x2: Array) -> Values:
    return np.exp((x1**2 + x2**2 - 25) ** 2 / 2) + np.sin(4 * x1 - 3 * x2) ** 4 + (2 * x1 + x2 - 10) ** 2 / 2, {}


def _himmelblau(coefficient: float, x1: Array, x2: Array, x3: Array, x4: Array, x5: Array) -> Values:
    g1 = 85.334407 + 0.0056858 * x2 * x5 + coefficient * x1 * x4 - 0.0022053 * x3 * x5
    g2 = 80.51249 + 0.0071317 * x2 * x5 + 0.0029955 * x1 * x2 + 0.0021813 * x3**2
    g3 = 9.300961 + 0.0047026 * x3 * x5 + 0.0012547 * x1 * x3 + 0.0019085 * x3 * x4
    return 5.3578547 * x3**2 + 0.8356891 * x1 * x5 + 37.293239 * x1 - 40792.141, {
        "g1 >= 0": g1,
        "g1 <= 92": 92 - g1,
        "g2 >= 90": g2 - 90,
        "g2 <= 110": 110 - g2,
        "g3 >= 20": g3 - 20,
        "g3 <= 25": 25 - g3,
    }


def _constrained_2(x1: Array, x2: Array, x3: Array, x4: Array, x5: Array, x6: Array, x7: Array) -> Values:
    objective = (x1 - 10) ** 2 + 5 * (x2 - 12) ** 2 + x3**4 + 3 * (x4 - 11) ** 2 + 10 * x5**6
    return objective + 7 * x6**2 + x7**4 - 4 * x6 * x7 - 10 * x6 - 8 * x7, {
        "g1": 127 - 2 * x1**2 - 3 * x2**4 - x3 - 4 * x4**2 - 5 * x5,
        "g2": 282 - 7 * x1 - 3 * x2 - 10 * x3**2 - x4 + x5,
        "g3": 196 - 23 * x1 - x2**2 - 6 * x6**2 + 8 * x7,
        "g4": -4 * x1**2 - x2**2 + 3 * x1 * x2 - 2 * x3**2 - 5 * x6 + 11 * x7,
    }


def _welded_beam(h: Array, weld: Array, t: Array, b: Array) -> Values:
    load, span, young, shear = 6000, 14, 30e6, 12e6
    radius = np.sqrt(weld**2 + (h + t) ** 2) / 2
    polar = 2 * 2**0.5 * h * weld * (weld**2 / 12 + (h + t) ** 2 / 4)
    direct, twisting = load / (2**0.5 * h * weld), load * (span + weld / 2) * radius / polar
    critical = 4.013 * young * t * b**3 / (6 * span**2) * (1 - t / (2 * span) * (young / (4 * shear)) ** 0.5)
    return 1.10471 * h**2 * weld + 0.04811 * t * b * (14 + weld), {
        "shear stress": 13600 - np.sqrt(direct**2 + direct * twisting * weld / radius + twisting**2),
        "bending stress": 30000 - 6 * load * span / (b * t**2),
        "deflection": 0.25 - 4 * load * span**3 / (young * t**3 * b),
        "h <= b": b - h,
        "buckling": critical - load,
    }


def _numbered(*bounds: tuple[float, float]) -> dict[str, tuple[float, float]]:
    return {f"x{number}": pair for number, pair in enumerate(bounds, start=1)}


_PLANE = _numbered((-50, 50), (-50, 50))
_HIMMELBLAU = _numbered((78, 102), (33, 45), *[(27, 45)] * 3)

ANALYTIC_MODELS = {
    "goldstein_price_1": AnalyticModel("Goldstein and Price's first function", _PLANE, _goldstein_price_1),
    "goldstein_price_2": AnalyticModel("Goldstein and Price's second function", _PLANE, _goldstein_price_2),
    "himmelblau": AnalyticModel("Himmelblau's problem, as in the paper", _HIMMELBLAU, partial(_himmelblau, 0.00026)),
    "himmelblau_standard": AnalyticModel(
        "Himmelblau's problem, in its usual form", _HIMMELBLAU, partial(_himmelblau, 0.0006262)
    ),
    "constrained_2": AnalyticModel(
        "The paper's second constrained function", _numbered(*[(-10, 10)] * 7), _constrained_2
    ),
    "welded_beam": AnalyticModel(
        "Welded beam", {"h": (0.125, 5), "l": (0.1, 10), "t": (0.1, 10), "b": (0.1, 5)}, _welded_beam
    ),
}
