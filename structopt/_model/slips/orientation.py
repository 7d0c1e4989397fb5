"""In space: sections that turn because their column leans a little, and a model that was drawn with y up."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array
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
    if partial_model_of(model).is_space:
        yield from _turned_sections(model, geometry)
        if model.up is None:  # a user who gives it has thought about it
            yield from _drawn_with_y_up(model, geometry)


def _turned_sections(model: Model, geometry: Geometry) -> Iterator[Fault]:
    """A user who gives `roll` has thought about it."""
    up_axis = partial_model_of(model).up_axis
    direction = geometry.direction_between_arms(geometry.points)
    lean = np.degrees(np.arccos(np.minimum(np.abs(direction[:, up_axis]), 1)))
    leaning = np.flatnonzero((lean <= _MAX_SLIGHT_LEAN) & ~near_vertical(direction, up_axis) & ~geometry.is_bar)
    no_roll = np.zeros(len(leaning))
    depth_axis = local_axes(direction[leaning], True, no_roll > 0, no_roll, up_axis)[:, 1]
    turn = dict(zip(leaning.tolist(), np.degrees(np.arccos(np.abs(depth_axis[:, 0]))).tolist(), strict=True))
    suspects = [element for element in turn if turn[element] >= _MIN_TURN and model.elements[element].roll is None]
    sections = partial_model_of(model).section_by_id
    has_two_axes = {
        name: _has_two_axes(model, sections[name]) for name in {model.elements[i].section for i in suspects}
    }
    yield from summarized(
        [element for element in suspects if has_two_axes[model.elements[element].section]],
        lambda element: ("elements", element),
        lambda element: (
            f"element {quoted(model.elements[element].id)} leans by {lean[element]:.2g}°, so its section is turned by "
            f"{turn[element]:.0f}° from a vertical one's"
        ),
        "Beyond 1°, the depth lies in the plane of the lean and not along x. Give roll, or 0 if this is meant.",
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
