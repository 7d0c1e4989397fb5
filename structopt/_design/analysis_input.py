"""A model's structure, as the arrays that the analysis takes."""

from typing import Any

import numpy as np

from structopt._arrays import Array, Mask
from structopt._design.row_numbers import RowNumbers
from structopt._fem.elements import near_vertical
from structopt._fem.structure import MOMENT_Y, MOMENT_Z, Structure, Tapers, chords_of
from structopt._limits.core.limit_type import Analyses
from structopt._limits.registry import analyses_read
from structopt._model.diaphragms import diaphragm_nodes
from structopt._model.model import Model, partial_model_of
from structopt._model.supports import fixed_directions, lifting_direction, support_axes
from structopt._schema.introspection import values_of
from structopt._schema.tables import DIRECTIONS
from structopt._schema.variables import Variable, discrete_values


def build_structure(model: Model, numbers: RowNumbers, first_coordinates: Array, tapers: Tapers | None) -> Structure:
    """`first_coordinates` are those of the first shape, which settles the elements that count as vertical."""
    partial_model = partial_model_of(model)
    elements = model.elements
    settings = model.analysis
    node_number = numbers["nodes"]
    ends = np.array([(node_number[element.start], node_number[element.end]) for element in elements])
    arms = _arms(model)
    hinges, releases = _hinges_and_releases(model)
    first_chords = chords_of(first_coordinates, ends, arms)
    floors = diaphragm_nodes(partial_model).values()
    reads_buckling = Analyses.BUCKLING in analyses_read(model.limits)
    is_frame = np.array([partial_model.type_of(element) == "frame" for element in elements])
    is_inclined = is_frame & [element.section in partial_model.inclined_sections for element in elements]
    return Structure(
        is_space=partial_model.is_space,
        up=partial_model.up,
        arms=arms,
        coordinates=np.array(list(partial_model.coordinates.values())),
        **_supports(model, node_number, partial_model.up.axis),
        releases=releases,
        diaphragms=tuple(np.array([node_number[node] for node in nodes]) for nodes in floors),
        tapers=tapers,
        ends=ends,
        section=np.array([numbers["sections"][element.section] for element in elements]),
        is_frame=is_frame,
        is_inclined=is_inclined if is_inclined.any() else None,
        hinges=hinges,
        roll=np.array([element.roll or 0.0 for element in elements]),
        is_tension_only=np.array([element.type == "tension" for element in elements]),
        is_vertical=near_vertical(first_chords, partial_model.up),
        shear_deformation=settings.shear_deformation,
        second_order=settings.second_order,
        has_inner_modes=bool(
            settings.second_order
            or tapers
            or reads_buckling
            or asks_for_vibration(model)
            or sizes_ranges_to_a_code(model)
        ),
    )


def sizes_ranges_to_a_code(model: Model) -> bool:
    """Whether the model has a `code` limit, and a dimension that may take any value in a range."""
    if not any(limit.type == "code" for limit in model.limits):
        return False
    values = (value for section in model.sections for _, value in section)
    return any(isinstance(value, Variable) and not discrete_values(value) for value in values)


def asks_for_vibration(model: Model) -> bool:
    """Whether a limit reads the natural modes, or the model gives something that only they depend on."""
    settings = model.analysis
    return Analyses.VIBRATION in analyses_read(model.limits) or bool(
        model.masses or settings.mass_from or settings.preload
    )


def _arms(model: Model) -> Array | None:
    """(elements, 2 ends, 3): the rigid offsets, or None if there are none."""
    arms = np.zeros((len(model.elements), 2, 3))
    for index, element in enumerate(model.elements):
        if element.offsets:
            for end, arm in enumerate((element.offsets.start or (), element.offsets.end or ())):
                arms[index, end, : len(arm)] = arm
    return arms if arms.any() else None


def _hinges_and_releases(model: Model) -> tuple[Mask, Array | None]:
    """As in `Structure`. An end that is free in both bending moments is a hinge, which needs no dofs of its own."""
    hinged_ends = [element.hinges or () for element in model.elements]
    hinges = np.array([("start" in ends, "end" in ends) for ends in hinged_ends])
    released = [(index, element.releases) for index, element in enumerate(model.elements) if element.releases]
    if not released:
        return hinges, None
    releases = np.full((len(hinges), 2, 6), np.inf)
    for index, given in released:
        for end, release in enumerate((given.start, given.end)):
            if release is not None:
                releases[index, end] = [np.inf if stiffness is None else stiffness for _, stiffness in release]
    bending = releases[..., MOMENT_Y : MOMENT_Z + 1]
    hinges |= (bending == 0).all(axis=-1)
    bending[hinges] = np.inf
    return hinges, releases if np.isfinite(releases).any() else None


def _supports(model: Model, node_number: dict[str, int], up_axis: int) -> dict[str, Any]:
    """The fields of `Structure` that say how the ground holds it."""
    fixed = np.zeros((len(node_number), 6), dtype=bool)
    springs = np.zeros((len(node_number), 6))
    lifts = np.zeros((len(node_number), 3), dtype=bool)
    is_turned = any(support.angle or support.axes for support in model.supports)
    axes = np.tile(np.eye(3), (len(node_number), 1, 1)) if is_turned else None
    for support in model.supports:
        node = node_number[support.node]
        directions = [DIRECTIONS.index(name) for name in fixed_directions(support)]
        fixed[node, directions] = True
        if support.springs:
            springs[node] = values_of(support.springs, DIRECTIONS)
        if support.lifts:
            lifts[node, lifting_direction(support, up_axis)] = True
        if axes is not None:
            axes[node] = support_axes(support)
    return {"fixed": fixed, "springs": springs, "support_axes": axes, "lifts": lifts if lifts.any() else None}
