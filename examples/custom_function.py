"""Use the engine alone: the closed can of one litre that takes the least sheet."""

import math

import numpy as np

import structopt


def surface(x: np.ndarray) -> float:
    radius, height = x
    return 2 * math.pi * radius * (radius + height)


def volume(x: np.ndarray) -> float:
    radius, height = x
    return math.pi * radius**2 * height


one_litre = {"type": "eq", "fun": lambda x: volume(x) - 1000}  # cm³

result = structopt.minimize(surface, bounds=[(1, 20), (1, 50)], constraints=[one_litre])
best_radius, best_height = result.x
print(result.message)
print(f"radius {best_radius:.3f} cm, height {best_height:.3f} cm, surface {result.fun:.2f} cm2")
