"""Sections that are turned by the way that their elements are drawn, and a space model that was drawn with y up."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from structopt._arrays import Array, Index
from structopt._errors import Fault, quoted
from structopt._fem.elements import local_axes, near_vertical
from structopt._model.geometry import Geometry
from structopt._model.model import Model, partial_model_of
from structopt._model.slips.summary import summarized
from structopt._schema.sections import Section, given_size
from structopt._schema.variables import Variable
from structopt._sections.catalog import from_dimensions
from structopt._sections.families import FAMILIES
from structopt._sections.family import StressAt

# A column that leans by more than these degrees is raked on purpose.
_MAX_SLIGHT_LEAN = 5
# A section that turns by less than these degrees is nearly as stiff each way as before.
_MIN_TURN = 10
# Inertias within this share of each other are the same.
_SAME_INERTIA = 0.01


def orientation_warnings(model: Model, geometry: Geometry) -> Iterator[Fault]:
    if geometry.has_sides.any():
        yield from _unsymmetric_sections(model, geometry)
    if partial_model_of(model).is_space:
        yield from _turned_sections(model, geometry)
        if model.up is None:  # a user who gives it has thought about it
            yield from _drawn_with_y_up(model, geometry)


def _unsymmetric_sections(model: Model, geometry: Geometry) -> Iterator[Fault]:
    """An element's direction decides which way its section faces. A user who gives `roll` has thought about it."""
    is_suspect = np.array([row.roll is None for row in model.elements]) & geometry.has_sides.any(axis=1)
    up = partial_model_of(model).up
    is_upright = np.abs(geometry.direction[:, up.axis]) > np.cos(np.radians(_MAX_SLIGHT_LEAN))
    is_upside_down = is_suspect & geometry.has_sides[:, 0] & ~is_upright & (up.part_of(geometry.axes[:, 1]) < 0)
    yield from summarized(
        np.flatnonzero(is_upside_down).tolist(),
        lambda element: ("elements", element),
        lambda element: (
            f"element {quoted(model.elements[element].id)} runs from right to left, so its section is upside down"
        ),
        "Its local y points downwards, and with it a tee's flange or an angle's leg h. "
        "Exchange its start and its end, or give a roll of 0 if this is meant.",
    )
    yield from summarized(
        list(_neighbors_facing_apart(geometry, np.flatnonzero(is_suspect & ~is_upside_down))),
        lambda pair: ("elements", pair[1]),
        lambda pair: (
            f"elements {quoted(model.elements[pair[0]].id)} and {quoted(model.elements[pair[1]].id)} are in line, "
            "but their sections face different ways"
        ),
        "Draw them in one direction, or give roll, which may be 0 if this is meant.",
    )


def _neighbors_facing_apart(geometry: Geometry, elements: Index) -> Iterator[tuple[int, int]]:
    """The pairs of these elements that go on from each other at a node."""
    ends_at: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for element in elements.tolist():
        for node, sense in zip(geometry.ends[element].tolist(), (1, -1), strict=True):
            ends_at[node].append((element, sense))
    for ends in ends_at.values():
        for (first, first_sense), (second, second_sense) in combinations(ends, 2):
            cosine = first_sense * second_sense * (geometry.direction[first] @ geometry.direction[second])
            if cosine < -np.cos(np.radians(_MAX_SLIGHT_LEAN)) and not geometry.face_alike(first, second):
                yield first, second


def _turned_sections(model: Model, geometry: Geometry) -> Iterator[Fault]:
    """A user who gives `roll` has thought about it."""
    up = partial_model_of(model).up
    direction = geometry.direction_between_arms(geometry.points)
    lean = np.degrees(np.arccos(np.minimum(np.abs(direction[:, up.axis]), 1)))
    leaning = np.flatnonzero((lean <= _MAX_SLIGHT_LEAN) & ~near_vertical(direction, up) & ~geometry.is_bar)
    no_roll = np.zeros(len(leaning))
    depth_axis = local_axes(direction[leaning], True, no_roll > 0, no_roll, up)[:, 1]
    along_usual = depth_axis[:, up.first_plan_axis]
    # Half a turn makes no difference to a section with no sides.
    has_sides = geometry.has_sides[:, 0] | geometry.has_sides[:, 1]
    cosine = np.where(has_sides[leaning], along_usual, np.abs(along_usual))
    turn = dict(zip(leaning.tolist(), np.degrees(np.arccos(cosine)).tolist(), strict=True))
    suspects = [element for element in turn if turn[element] >= _MIN_TURN and model.elements[element].roll is None]
    sections = partial_model_of(model).section_by_id
    has_two_axes = {
        name: _has_two_axes(model, sections[name]) for name in {model.elements[i].section for i in suspects}
    }
    yield from summarized(
        [element for element in suspects if has_sides[element] or has_two_axes[model.elements[element].section]],
        lambda element: ("elements", element),
        lambda element: (
            f"element {quoted(model.elements[element].id)} leans by {lean[element]:.2g}°, so its section is turned by "
            f"{turn[element]:.0f}° from a vertical one's"
        ),
        f"Beyond 1°, the depth lies in the plane of the lean and not along {'xyz'[up.first_plan_axis]}. "
        "Give roll, or 0 if this is meant.",
    )


def _has_two_axes(model: Model, section: Section) -> bool:
    """Whether a section may be stiffer one way than the other."""
    if section.shape is None:
        profiles = partial_model_of(model).profile_options[section.id]
    elif FAMILIES[section.shape].stress_points is StressAt.CIRCUMFERENCE:
        return False
    elif any(isinstance(value, Variable) for value in given_size(section).values()):
        return True
    else:
        profiles = [from_dimensions(section.id, section.shape, given_size(section), 1.0)]
    return any(abs(one.values["i_minor"] / one.values["i_major"] - 1) > _SAME_INERTIA for one in profiles)


def _drawn_with_y_up(model: Model, geometry: Geometry) -> Iterator[Fault]:
    """A canopy on a wall has such supports too, but its loads act along −z."""
    supported = geometry.points[geometry.has_row_in("supports")]
    has_self_weight = any(load.self_weight for load in model.loads)
    up_matters = (
        has_self_weight or not geometry.is_bar.all() or any(row.type in ("drift", "code") for row in model.limits)
    )
    heights = geometry.points[:, 1]
    if not (len(supported) and up_matters and np.ptp(heights) > geometry.tolerance):
        return
    along_minus_y, along_minus_z = _loads_against_axes(model, geometry)
    is_level_in_y, is_level_in_z = np.ptp(supported[:, 1:], axis=0) <= geometry.tolerance
    is_flat = np.ptp(geometry.points[:, 2]) <= geometry.tolerance
    has_base = is_level_in_y and supported[0, 1] - heights.min() <= geometry.tolerance

    # Under its own weight alone, a bracket on a line of supports could as well hang from a wall.
    is_on_a_plane = np.linalg.matrix_rank(supported - supported[0], tol=geometry.tolerance) > 1
    is_pressed_on_base = along_minus_z <= along_minus_y and (along_minus_y or (has_self_weight and is_on_a_plane))
    is_loaded_down_y = along_minus_y and not along_minus_z
    spread_in_y, spread_in_z = np.ptp(supported[:, 1:], axis=0)
    has_other_sign = has_self_weight if is_flat else not is_level_in_z and spread_in_z > 2 * spread_in_y
    if has_base and not is_level_in_z and is_pressed_on_base:
        sign = "all its supports are at its lowest y"
    elif is_loaded_down_y and has_other_sign:
        sign = "its loads act along −y and none along −z"
    else:
        return
    cure = 'set "up" to "y"' + (", or leave z out for a plane model" if is_flat else "")
    yield Fault(
        ("supports", 0),
        f"the model seems to be drawn with y up: {sign}. In space z is up, and self-weight acts along −z. "
        f"If it does lie on its side, {cure}.",
    )


def _loads_against_axes(model: Model, geometry: Geometry) -> Array:
    """The sums of the forces along −y and along −z. Loads in local axes are left out."""
    length = {row.id: length for row, length in zip(model.elements, geometry.length.tolist(), strict=True)}
    totals = np.zeros(2)
    for load in model.loads:
        if load.axes == "local":
            continue
        for axis, (force, intensity) in enumerate(((load.fy, load.wy), (load.fz, load.wz))):
            if intensity:
                force = float(np.mean(intensity)) * length[str(load.element)]
            if force and force < 0:
                totals[axis] -= force
    return totals
