"""Use the engine alone: the closed can of one litre that takes the least sheet."""

import math

import numpy as np

import structopt


def surface(x: np.ndarray) -> float:
    radius, height = x
    return 2 * math.pi * radius * (radius + height)


one_litre = {"type": "eq", "fun": lambda x: math.pi * x[0] ** 2 * x[1] - 1000}

result = structopt.minimize(surface, bounds=[(1, 20), (1, 50)], constraints=[one_litre])
print(result.message)
print(f"radius {result.x[0]:.3f} cm, height {result.x[1]:.3f} cm, surface {result.fun:.2f} cm2")
