"""The bending of a single angle (F10), and what it adds to the stress at its toes and its heel (H2).

AISC's w is the major principal axis, and its z the minor. A positive major moment compresses the toe of leg h, and a
positive minor moment compresses both toes.
"""

from typing import Any, NamedTuple

import numpy as np

from structopt._codes import angles
from structopt._codes.aisc.bending_ratios import Flexure, cb_of
from structopt._codes.aisc.nominal_moments import angle_lateral_buckling, leg_buckling
from structopt._codes.aisc.strength import Method
from structopt._codes.common import NOISE, is_compressed
from structopt._codes.inputs import Actions, Ratio, SteelSection
from structopt._codes.monosymmetry import MAX_ANGLE_CB, angle_critical_moment
from structopt._sections.terms import (
    Value,
    absolute,
    cos,
    greatest,
    maximum,
    minimum,
    named,
    number_of,
    sin,
    sqrt,
    where,
)

# Moments or legs that differ by less than this fraction are equal but for rounding.
_EQUAL = 1e-6
# The major moment leaves the heel of an equal angle unstressed. It counts there in full once the legs differ by this.
_UNEQUAL_LEGS = 0.1


class _Point(NamedTuple):
    """A point's distance from each principal axis, on the side that a positive moment compresses."""

    major: Value
    minor: Value


class _BothSenses(NamedTuple):
    """A moment, a strength or their ratio, in each sense. A moment that is never of one sense is negative there."""

    positive: Value
    negative: Value

    def in_sense(self, sense: Value) -> Value:
        """Times a factor from −1 to 1, which says what share of the positive sense is wanted."""
        return where(number_of(sense) >= 0, sense * self.positive, (0 - sense) * self.negative)

    def plus(self, moment: Value) -> "_BothSenses":
        """With a uniform moment, whose sense need not be that of the segment."""
        is_added = number_of(moment) != 0
        positive = where(is_added, self.positive + moment, self.positive)
        return _BothSenses(positive, where(is_added, self.negative - moment, self.negative))


def single_angle(section: SteelSection, actions: Actions, method: Method) -> Flexure:
    cb = cb_of(section, actions, method)
    points = _points(section)
    major_strength, minor_strength = _principal_strengths(section, actions, method, cb, points)
    major_moment, minor_moment = _principal_moments(actions)
    # The joints may take the moments of an eccentric load themselves, so those cannot be counted on for relief.
    loadings = [
        (
            _signed_ratios("mw", major_moment.plus(major), major_strength),
            _signed_ratios("mz", minor_moment.plus(minor), minor_strength),
        )
        for major, minor in ((0, 0), *actions.eccentric_moments)
    ]
    heel_share = minimum(maximum((section.b - section.h) / (_UNEQUAL_LEGS * maximum(section.h, section.b)), -1), 1)
    heel_share = named("kB", heel_share, note="share of the major moment that compresses the heel")
    shares = _stress_shares(points)
    by_point = zip(*(_at_points(major, minor, heel_share, shares) for major, minor in loadings), strict=True)
    at_points = [(greatest(*(one for one, _ in sums)), greatest(*(other for _, other in sums))) for sums in by_point]

    # An axial force relieves a point by its stress alone. Its ratio to the buckling strength would flatter a strut.
    squash_load = method.available("Pc,0", section.fy * section.area, "force")

    def relieved(ratio: Value, force: Value) -> Value:
        is_relieved = (number_of(force) > 0) & (number_of(ratio) > 0)
        return where(is_relieved, maximum(ratio - force / squash_load, 0), ratio)

    at_points = [
        (relieved(pushed, actions.least_tension), relieved(pulled, actions.least_compression))
        for pushed, pulled in at_points
    ]
    is_about_leg = _is_bent_about_a_leg(section, actions)
    about_leg = _ratio_about_a_leg(section, actions, method, cb) if np.any(is_about_leg) else 0.0
    at_points = [
        (where(is_about_leg, about_leg, one), where(is_about_leg, about_leg, other)) for one, other in at_points
    ]
    # With no major moment the points would lose its relief, so they are left to the other flange's segment.
    is_checked = ~(actions.has_other_sense_only & (number_of(actions.counter_major) > 0))
    at_points = [(where(is_checked, one, 0), where(is_checked, other, 0)) for one, other in at_points]
    worst_major = where(is_about_leg, 0, greatest(*(greatest(*major) for major, _ in loadings)))
    worst_minor = where(is_about_leg, 0, greatest(*(greatest(*minor) for _, minor in loadings)))
    ratios = [
        Ratio("bending about the major principal axis", "F10", worst_major),
        Ratio("bending about the minor principal axis", "F10", worst_minor),
        Ratio("bending about the axis of a leg", "F10.2(2), F10.3", where(is_about_leg, about_leg, 0)),
    ]
    moment_ratio = where(is_about_leg, about_leg, worst_major + worst_minor)
    return Flexure(ratios, minimum(*major_strength), minimum(*minor_strength), moment_ratio, [], [], at_points)


def _at_points(
    major: _BothSenses, minor: _BothSenses, heel_share: Value, shares: list[_Point]
) -> list[tuple[Value, Value]]:
    """The sums of these ratios in compression and in tension: at the toe of leg h, that of leg b, and the heel.

    H2 counts each ratio in full at each point. That flatters a point which one moment relieves but hardly stresses,
    so the sums are taken again with the `shares`.
    """
    in_full = [
        (major.positive + minor.positive, major.negative + minor.negative),
        (major.negative + minor.positive, major.positive + minor.negative),
        (major.in_sense(heel_share) + minor.negative, major.in_sense(0 - heel_share) + minor.positive),
    ]
    by_stress = [
        (
            major.in_sense(share.major) + minor.in_sense(share.minor),
            major.in_sense(0 - share.major) + minor.in_sense(0 - share.minor),
        )
        for share in shares
    ]
    return in_full + by_stress


def _points(section: SteelSection) -> dict[str, _Point]:
    """The heel, and the middle of the thickness of each toe, as AISC tabulates them."""
    cosine = cos(section.principal_angle)
    sine = sin(section.principal_angle)
    half = section.tw / 2
    from_centroid = {
        "h": (section.h - section.y_centroid, half - section.z_centroid),
        "b": (half - section.y_centroid, section.b - section.z_centroid),
        "heel": (0 - section.y_centroid, 0 - section.z_centroid),
    }
    return {
        mark: _Point(
            named(f"cw,{mark}", y * cosine - z * sine, "length"), named(f"cz,{mark}", y * sine + z * cosine, "length")
        )
        for mark, (y, z) in from_centroid.items()
    }


def _stress_shares(points: dict[str, _Point]) -> list[_Point]:
    """At each point, the compression from each positive moment, over the greatest stress that it causes."""
    major, minor = (greatest(*map(absolute, levers)) for levers in zip(*points.values(), strict=True))
    return [
        _Point(named(f"kw,{mark}", point.major / major), named(f"kz,{mark}", point.minor / minor))
        for mark, point in points.items()
    ]


def _principal_moments(actions: Actions) -> tuple[_BothSenses, _BothSenses]:
    """A major moment of the sense that is not the segment's is checked with the other flange's unbraced length."""
    side = actions.compressed_side
    least = minimum(actions.counter_major, 0)
    positive = where(side >= 0, actions.moment_major, least)
    negative = where(side <= 0, actions.moment_major, least)
    # What the rules have added, for a bar's weight or for P-δ, may have either sense.
    added = actions.moment_minor - greatest(actions.minor_on_toes, actions.minor_on_heel)
    has_added = number_of(added) > NOISE * number_of(actions.moment_minor)
    on_toes = where(has_added, actions.minor_on_toes + added, actions.minor_on_toes)
    on_heel = where(has_added, actions.minor_on_heel + added, actions.minor_on_heel)
    return _BothSenses(positive, negative), _BothSenses(on_toes, on_heel)


def _signed_ratios(symbol: str, moment: _BothSenses, strength: _BothSenses) -> _BothSenses:
    """A moment that is negative in one sense acts in the other, and takes the strength of that."""

    def ratio(mark: str, value: Value, own: Value, other: Value) -> Value:
        return named(f"{symbol}{mark}", value / where(number_of(value) >= 0, own, other), note="Mr/Mc")

    return _BothSenses(ratio("+", moment.positive, *strength), ratio("−", moment.negative, *reversed(strength)))


def _principal_strengths(
    section: SteelSection, actions: Actions, method: Method, cb: Value, points: dict[str, _Point]
) -> tuple[_BothSenses, _BothSenses]:
    def moduli(mark: str) -> tuple[Value, Value]:
        major = named(f"Sw,{mark}", section.i_major / absolute(points[mark].major), "modulus")
        minor = named(f"Sz,{mark}", section.i_minor / absolute(points[mark].minor), "modulus")
        return major, minor

    h_major, h_minor = moduli("h")
    b_major, b_minor = moduli("b")
    _, heel_minor = moduli("heel")

    first_yield = named("Myw", section.fy * minimum(h_major, b_major), "moment")

    def major_strength(side: int, width: Value, modulus: Value) -> Value:
        critical = angle_critical_moment(section, actions, actions.unbraced, cb, side)
        lateral = angle_lateral_buckling(first_yield, critical, actions.unbraced)
        nominal = named("Mnw", minimum(lateral, leg_buckling(section, width, modulus, "Mnw,leg")), "moment")
        return method.available("Mcw", nominal, "moment")

    yielding = named("Mnz,y", 1.5 * section.fy * minimum(h_minor, b_minor, heel_minor), "moment", "F10-1")
    toes = leg_buckling(section, section.h, h_minor, "Mnz,h"), leg_buckling(section, section.b, b_minor, "Mnz,b")
    on_toes = method.available("Mcz", named("Mnz", minimum(yielding, *toes), "moment"), "moment")
    return (
        _BothSenses(major_strength(1, section.h, h_major), major_strength(-1, section.b, b_major)),
        _BothSenses(on_toes, method.available("Mcz", yielding, "moment")),
    )


def _is_bent_about_a_leg(section: SteelSection, actions: Actions) -> Any:
    """Whether F10.2(2) applies: equal legs, no compression, and equal moments about the two principal axes."""
    major = np.maximum(number_of(actions.moment_major), number_of(actions.counter_major))
    is_one_moment = np.isclose(major, number_of(actions.moment_minor), rtol=_EQUAL, atol=0) & (major > 0)
    is_equal_angle = np.isclose(number_of(section.h), number_of(section.b), rtol=_EQUAL, atol=0)
    return is_one_moment & is_equal_angle & ~is_compressed(section, actions) & (actions.compressed_side != 0)


def _ratio_about_a_leg(section: SteelSection, actions: Actions, method: Method, cb: Value) -> Value:
    """F10.2(2). An angle that is not held at its greatest moment moves sideways, which leaves it 0.8 of its modulus."""
    b = section.b
    t = section.tw
    length = actions.unbraced
    is_held = actions.is_held_at_peak
    is_toe_compressed = number_of(actions.minor_on_toes) >= (1 - _EQUAL) * number_of(actions.moment_major)
    inertia = angles.inertia_about_z(section)

    def modulus(symbol: str, distance: Value) -> Value:
        return named(symbol, where(is_held, inertia / distance, 0.8 * inertia / distance), "modulus")

    to_toe = modulus("S,toe", b - section.y_centroid)
    root = sqrt(1 + 0.88 * (length * t / b**2) ** 2)
    critical = 0.58 * section.E * b**4 * t * minimum(cb, MAX_ANGLE_CB) / length**2
    critical = critical * where(is_toe_compressed, root - 1, root + 1)
    critical = named("Mcr", where(is_held, 1.25 * critical, critical), "moment", "F10-5")
    lateral = angle_lateral_buckling(named("My", section.fy * to_toe, "moment"), critical, length)
    local = leg_buckling(section, b, where(is_toe_compressed, to_toe, modulus("S,heel", section.y_centroid)))
    strength = method.available("Mc", named("Mn", minimum(lateral, local), "moment"), "moment")
    return named("Mr", sqrt(2.0) * actions.moment_major, "moment", "about the axis of a leg") / strength
