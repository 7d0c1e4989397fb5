"""The rules and thresholds that all the codes share."""

from typing import Any

from structopt._codes.inputs import Actions, Range, Rating, Ratio, SteelSection
from structopt._sections.terms import Value, number_of, sqrt, where

# A stress below this share of the yield strength is taken as no action at all, where a rule asks whether there is one.
NEGLIGIBLE_STRESS = 1e-4
# Bending stress up to this share of fy, as from a member's own weight or from rigid joints, does not make it a beam.
INCIDENTAL_BENDING = 0.1
# A force below this share of its resistance is rounding error of the analysis.
NOISE = 1e-9
# A ratio below this is left out of a sum, which keeps terms that are zero out of the working.
ZERO_RATIO = 1e-12
# The value of a `Range` that is broken, where it cannot be said by how much.
OUT_OF_RANGE = 2


def moment_gradient_factor(actions: Actions, from_diagram: Value) -> Value:
    """Cb or C1: the one that the model gives, or else the one from the diagram."""
    return for_lighter_part(actions, where(number_of(actions.cb) > 0, actions.cb, from_diagram))


def for_lighter_part(actions: Actions, factor: Value) -> Value:
    """A factor of a critical moment, cut by the part's share of the greatest moment.

    A light part of a stepped member must not buckle as a whole under the moment in the heavy part.
    """
    share = number_of(actions.moment_share)
    is_lighter_part = (share > NOISE) & (share < 1 - NOISE)
    return where(is_lighter_part, factor * actions.moment_share, factor)


def resultant(major: Value, minor: Value) -> Value:
    """The vector sum of two magnitudes. The working leaves out one that is only rounding beside the other."""
    has_major = number_of(major) > NOISE * number_of(minor)
    has_minor = number_of(minor) > NOISE * number_of(major)
    return where(has_minor, where(has_major, sqrt(major**2 + minor**2), minor), major)


def is_compressed(section: SteelSection, actions: Actions) -> Any:
    return number_of(actions.member_compression) > NOISE * number_of(section.area * section.fy)


def is_bent_about_minor_axis(section: SteelSection, actions: Actions) -> Any:
    return number_of(actions.member_minor) > NEGLIGIBLE_STRESS * number_of(section.w_minor * section.fy)


def tension_only_rating(section: SteelSection, actions: Actions, tension: list[Ratio], strength_range: Range) -> Rating:
    """For a family of which only the area is known. Any compression puts it outside the rules."""
    stress_ratio = actions.compression / (section.area * section.fy)
    # It grows with the compression, which shows a search the way out.
    excess = where(number_of(stress_ratio) > NOISE, 1.01 + stress_ratio, 0)
    cause = f"a section of shape {section.family.name} has no form to check in compression"
    compression_range = Range(f"{cause}; give it another shape, or a profile", excess)
    return Rating(tension, [strength_range, compression_range], lambda: [ratio.value for ratio in tension])
