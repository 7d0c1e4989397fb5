"""Each diaphragm is one level floor, which shares no node with another and which no support fixes in its plane."""

from collections.abc import Iterator

import numpy as np

from structopt._errors import Fault, Where, quoted
from structopt._model.diaphragms import SAME_LEVEL, diaphragm_nodes, level_of
from structopt._model.partial import PartialModel, Point
from structopt._model.supports import fixed_directions, held_vectors
from structopt._model.validation.supports import ROUNDING, supports_with_sound_axes
from structopt._schema.tables import DIRECTIONS

# A node this near a level, as a share of the model's extent, was probably meant to be at it.
_NEARLY_LEVEL = 3e-4


def check_diaphragms(model: PartialModel) -> Iterator[Fault]:
    if not model.diaphragms:
        return
    nodes_by_row = diaphragm_nodes(model)
    other_shape = model.other_coordinates()
    owner: dict[str, str] = {}
    for index, diaphragm in model.diaphragms.items():
        if (diaphragm.nodes is None) == (diaphragm.level is None):
            yield Fault(("diaphragms", index), "a diaphragm needs either nodes or a level.")
            continue
        if index not in nodes_by_row:
            continue
        where = ("diaphragms", index, "level" if diaphragm.nodes is None else "nodes")
        nodes = nodes_by_row[index]
        level = level_of(diaphragm, model)
        if level is not None:
            yield from _check_near_level(where, level, model)
        if len(nodes) < 2:
            yield Fault(where, _too_few_nodes(len(nodes), level, model))
            continue
        yield from _check_is_level(where, nodes, model, other_shape)
        shared = [node for node in nodes if owner.setdefault(node, diaphragm.id) != diaphragm.id]
        if shared:
            yield Fault(
                where, f"node {quoted(shared[0])} is in diaphragm {quoted(owner[shared[0]])} too. Join the two."
            )
    yield from _check_supports(owner, model)


def _too_few_nodes(count: int, level: float | None, model: PartialModel) -> str:
    if level is None:
        return "a diaphragm needs at least two nodes."
    found = "only one node is" if count else "no node is"
    advice = " If the floor follows a parameter, let the level follow it too." if model.parameters else ""
    return f"{found} at {DIRECTIONS[model.up.axis]} = {level:g}, and a diaphragm needs at least two.{advice}"


def _check_near_level(where: Where, level: float, model: PartialModel) -> Iterator[Fault]:
    for node, point in model.coordinates.items():
        distance = abs(point[model.up.axis] - level)
        if SAME_LEVEL * model.extent < distance < _NEARLY_LEVEL * model.extent:
            cause = f"node {quoted(node)} is {distance:.3g} off this level, and would be left out of the floor"
            yield Fault(where, f"{cause}. Put it at the level, or list the nodes.")
            return


def _check_is_level(where: Where, nodes: list[str], model: PartialModel, other: dict[str, Point]) -> Iterator[Fault]:
    """Tied at different heights, nodes would pass a moment between them that nothing carries."""
    for coordinates, when in ((model.coordinates, ""), (other, "in some of the shapes allowed, ")):
        heights = np.array([coordinates[node][model.up.axis] for node in nodes])
        if np.ptp(heights) > 2 * SAME_LEVEL * model.extent:
            pair = f"{quoted(nodes[heights.argmin()])} and {quoted(nodes[heights.argmax()])}"
            yield Fault(where, f"{when}nodes {pair} are at different heights. A diaphragm must be level.")
            return


def _check_supports(owner: dict[str, str], model: PartialModel) -> Iterator[Fault]:
    """The force that a rigid floor passes between rigid supports cannot be known."""
    in_floor_plane = [*model.up.plan_axes(is_space=True), 3 + model.up.axis]
    if not model.is_space:
        in_floor_plane = [0]
    for index, support in supports_with_sound_axes(model).items():
        if support.node not in owner:
            continue
        fixed = fixed_directions(support)
        is_fought = np.abs(held_vectors(support, fixed)[:, in_floor_plane]).sum(axis=1) > ROUNDING
        if is_fought.any():
            floor = f"node {quoted(support.node)} moves with diaphragm {quoted(owner[support.node])}"
            cause = f"{floor}, so its support cannot fix {fixed[is_fought.argmax()]}"
            yield Fault(("supports", index, "fix"), f"{cause}. Take the node out of the diaphragm, or use a spring.")
