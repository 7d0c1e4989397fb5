"""Warnings where a design lies outside what the analysis describes well."""

import math
from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array, Index
from structopt._design.verification import VerificationAnalysis
from structopt._errors import Fault, quoted
from structopt._fem.loading import Loading
from structopt._fem.polynomials import evaluate
from structopt._fem.response import Response
from structopt._fem.structure import MOMENT_Y, MOMENT_Z

# Small-displacement theory holds up to about this rotation in radians, or this strain.
_MAX_ROTATION = 0.1
# L √(N/EI). Above this, an element in tension bends too sharply at its ends for its polynomials to follow.
_MAX_TAUTNESS = 10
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
    directions = np.arange(structure.up_axis + 1)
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
    """The elements whose buckling or second-order bending is too sharp for the polynomials of one element."""
    context = verification.context
    has_geometric_stiffness = verification.buckling_factors or context.code_analyses
    if not has_geometric_stiffness or not context.structure.is_frame.any():
        return
    for element in _elements_with_axial_point_loads(context.loading)[:_MAX_ELEMENTS_NAMED]:
        cause = "an axial load between its nodes can overstate the buckling factor by several percent"
        yield Fault(("elements", int(element)), f"{cause}. Put a node at the load.")

    responses = (verification.state.response, *verification.trial.state.code_responses)
    second_order = [response for response in responses if np.any(response.second_order)]
    if not second_order:
        return
    tautness = _tautness(second_order)
    for element in np.flatnonzero(tautness > _MAX_TAUTNESS)[:_MAX_ELEMENTS_NAMED]:
        parts = math.ceil(tautness[element] / _MAX_TAUTNESS)
        cause = "it is nearly a cable, so its second-order moments are not accurate"
        yield Fault(("elements", int(element)), f"{cause}. Divide it into {parts} elements or more, or make it a bar.")


def _elements_with_axial_point_loads(loading: Loading) -> Index:
    """Those with a point load between their nodes, of which more than half acts along them."""
    points = loading.loads.points
    force = points.force[:, :3]
    along_if_global = (force * loading.elements.axes[points.element, 0]).sum(axis=1)
    along = np.where(points.local, force[:, 0], along_if_global)
    is_axial = np.abs(along) > 0.5 * np.linalg.norm(force, axis=1)
    is_between_nodes = (points.at > 0) & (points.at < 1)
    return np.unique(points.element[is_axial & is_between_nodes])


def _tautness(responses: list[Response]) -> Array:
    """(elements,): L √(N/EI) under the greatest tension, about the softest axis that a frame element bends about."""
    loading = responses[0].loading
    structure = loading.structure
    constants = responses[0].section_constants[structure.section]
    major_compliance = constants[:, MOMENT_Z]
    minor_compliance = constants[:, MOMENT_Y]
    if structure.is_space:
        compliance = np.maximum(major_compliance, minor_compliance)
    else:
        compliance = np.where(structure.on_its_side, minor_compliance, major_compliance)
    forces = [response.axial_force(loading.all_elements, response.loading.all_cases) for response in responses]
    tension = np.vstack(forces).max(axis=0, initial=0)
    tautness: Array = loading.elements.length * np.sqrt(tension * compliance) * structure.is_frame
    return tautness
