"""The torsion and warping constants of rolled angles, tees and channels. Each is a little below the exact one.

J is Σ b t³/3, less a part for each free edge, plus a part for each junction. That part is El Darwish and Johnston's
fit, in the diameter of the greatest circle that the junction holds.
"""

import math

# A free edge takes this off J, times t⁴.
_FREE_EDGE = 0.105
# Finite elements find the fit up to 12% too high, where a fillet is large.
_JUNCTION_SHARE = 0.85
# A radius of more thicknesses than this earns nothing, since the fit does not reach so far.
_MAX_RADIUS = 2


def angle_torsion_constant(h: float, b: float, t: float, r: float, toe_radius: float) -> float:
    # This is fitted to finite elements. It covers the rounded toes, and the excess of the junction's fit.
    correction = 0.115 + 0.16 * (toe_radius / t) ** 3
    return (h + b - t) * t**3 / 3 - (2 * _FREE_EDGE + correction) * t**4 + _corner(t, t, r)


def channel_torsion_constant(h: float, b: float, tw: float, tf: float, r: float) -> float:
    of_plates = (2 * b * tf**3 + (h - 2 * tf) * tw**3) / 3
    return of_plates - 4 * _FREE_EDGE * tf**4 + 2 * _JUNCTION_SHARE * _corner(min(tw, tf), tf, r)


def tee_torsion_constant(h: float, b: float, tw: float, tf: float, r: float) -> float:
    of_plates = (b * tf**3 + (h - tf) * tw**3) / 3
    return of_plates - _FREE_EDGE * (2 * tf**4 + tw**4) + _JUNCTION_SHARE * _branch(min(tw, tf), tf, r)


def _corner(tw: float, tf: float, r: float) -> float:
    """Where a web meets the edge of a flange that is no thinner."""
    r = min(r, _MAX_RADIUS * tf)
    web = tw / tf
    radius = r / tf
    factor = -0.0908 + 0.2621 * web + 0.1231 * radius - 0.0752 * web * radius - 0.0945 * web**2
    diameter = 2 * (3 * r + tw + tf - math.sqrt(2 * (2 * r + tw) * (2 * r + tf)))
    return factor * diameter**4


def _branch(tw: float, tf: float, r: float) -> float:
    """Where a stem meets the middle of a flange that is no thinner."""
    r = min(r, _MAX_RADIUS * tf)
    web = tw / tf
    radius = r / tf
    factor = -0.042 + 0.2204 * web + 0.1355 * radius - 0.0865 * web * radius - 0.0725 * web**2
    diameter = ((tf + r) ** 2 + (r + tw / 4) * tw) / (2 * r + tf)
    return factor * diameter**4


def outstand_warping_constant(width: float, t: float) -> float:
    """Of a plate that twists about one edge. A stocky one warps less than b³t³/36, as an ellipse does."""
    return (width * t) ** 3 / 36 * ((width**2 - t**2) / (width**2 + t**2)) ** 2
