"""The torsion and warping constants of rolled angles, tees and channels.

Each is a little below the exact one, wherever the plates are at least three times as wide as they are thick.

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
# Finite elements find the warping of legs and stems up to 5% too high, where a fillet moves the shear centre.
_WARPING_SHARE = 0.94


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


def angle_warping_constant(h: float, b: float, t: float, toe_radius: float) -> float:
    """A rounded toe is like a square one that is shorter by a third of its radius."""
    return sum(_outstand_warping(leg - t / 2 - toe_radius / 3, t) for leg in (h, b))


def tee_warping_constant(h: float, b: float, tw: float, tf: float) -> float:
    stem = h - tf / 2
    # A narrow flange lets the shear centre into the stem. With no flange, the stem warps a quarter as much.
    stem_share = stem * tw**3 / (stem * tw**3 + tf * b**3)
    return 2 * _outstand_warping(b / 2, tf) + (1 - 0.75 * stem_share) * _outstand_warping(stem, tw)


def channel_warping_constant(sharp: float, b: float, tw: float, r: float) -> float:
    """From that with `sharp` corners. Fillets that fill much of the flanges lower it, which finite elements show."""
    return sharp * (1 - 0.5 * (r / (b - tw)) ** 2)


def _outstand_warping(width: float, t: float) -> float:
    """Of a plate that twists about one edge. A stocky one warps less than b³t³/36, as an ellipse does."""
    return _WARPING_SHARE * (width * t) ** 3 / 36 * ((width**2 - t**2) / (width**2 + t**2)) ** 2
