"""Warnings where a design lies outside what the analysis describes well."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array
from structopt._design.verification import VerificationAnalysis
from structopt._errors import Fault, quoted
from structopt._fem.polynomials import evaluate
from structopt._fem.response import Response
from structopt._fem.taut import axial_variation

# Small-displacement theory holds up to about this rotation in radians, or this strain.
_MAX_ROTATION = 0.1
# L √(N/EI). Above this, polynomials give the moments of an element in tension over 1% wrong.
_MAX_TAUTNESS = 18
# The closed form that replaces them is for a constant tension. It serves if that strays by no more than this fraction.
_MAX_VARIATION = 0.05
# How many elements are named in the warnings of one kind.
_MAX_ELEMENTS_NAMED = 5


def large_displacement_warnings(verification: VerificationAnalysis) -> list[str]:
    """A warning if an element turns, stretches or bends so far that its first geometry no longer describes it."""
    context = verification.context
    rotation = _rotations(verification.state.response)
    rotation[[context.cases.index(name) for name in verification.unstable]] = 0
    if rotation.max(initial=0) <= _MAX_ROTATION:
        return []
    case, element = np.unravel_index(rotation.argmax(), rotation.shape)
    place = f"in case {quoted(context.cases[case])}, element {quoted(context.model.elements[element].id)}"
    return [
        f"the displacements are too large for linear theory: {place} turns or strains by {rotation.max():.2g}. "
        "Check the units and the supports."
    ]


def _rotations(response: Response) -> Array:
    """(cases, elements): the greater of the ends' relative movement over the length, and the slope of the sag."""
    loading = response.loading
    structure = loading.structure
    length = loading.elements.length
    directions = np.arange(structure.axis_count)
    at_ends = response.translation(structure.ends[..., None], directions, loading.all_cases[..., None, None])
    rotation: Array = np.linalg.norm(at_ends[:, :, 1] - at_ends[:, :, 0], axis=-1) / length
    if not structure.is_frame.any():
        return rotation
    segments = loading.load_segments
    all_segments = np.arange(len(segments.element))
    middle = (segments.start + segments.end)[:, None, None] / 2
    for case in range(len(rotation)):
        curves = response.deflections(all_segments, np.full(len(all_segments), case))
        sag = np.linalg.norm(evaluate(curves, middle)[..., 0], axis=-1)
        # A half sine wave of this sag has the end slope π sag / L.
        np.maximum.at(rotation[case], segments.element, np.pi * sag / length[segments.element])
    return rotation


def coarse_element_warnings(verification: VerificationAnalysis) -> Iterator[Fault]:
    """The frame elements that are nearly cables, and whose tension varies too much for their closed form."""
    if not verification.context.structure.is_frame.any():
        return
    responses = (verification.state.response, *verification.trial.state.code_responses)
    elements = {element for response in responses for element in _unevenly_taut_elements(response)}
    for element in sorted(elements)[:_MAX_ELEMENTS_NAMED]:
        cause = "it is nearly a cable whose tension varies along it, so its second-order moments are not accurate"
        yield Fault(("elements", element), f"{cause}. Put nodes at its axial loads, or divide it.")


def _unevenly_taut_elements(response: Response) -> list[int]:
    if not response.has_second_order_case:
        return []
    loading = response.loading
    tension = response.axial_force(loading.all_elements, loading.all_cases) * np.reshape(response.second_order, (-1, 1))
    constants = response.section_constants[loading.structure.section]
    planes = loading.elements.bending_planes
    compliances = [constants[loading.all_elements, plane.moment] * plane.bends for plane in planes]
    squared_per_tension = np.max(compliances, axis=0) * loading.elements.length**2
    found = []
    for case, mean in enumerate(tension):
        if not mean.any():
            continue
        variation = axial_variation(loading, loading.all_elements, np.full(len(mean), case), constants)
        is_taut = (mean + variation) * squared_per_tension > _MAX_TAUTNESS**2
        found += np.flatnonzero(is_taut & (variation > _MAX_VARIATION * mean)).tolist()
    return found
