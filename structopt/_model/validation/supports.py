"""Each support holds something that the model has, and each settlement moves a direction that is held."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Mask
from structopt._errors import IS_PLANE, Fault, Where, quoted
from structopt._formatting import join_words
from structopt._model.partial import PartialModel
from structopt._model.supports import fixed_directions, held_vectors, lifting_direction, sprung_directions, support_axes
from structopt._schema.loads import SETTLEMENTS, Load
from structopt._schema.tables import DIRECTIONS, PLANE_DIRECTIONS, TRANSLATIONS, Support

# The cosine between a support's x and y may be this much, which allows for rounded components.
_MAX_SKEW = 0.02
# A support that lifts must hold along a direction that rises by more than this sine: 5°.
_MIN_RISE = 0.087
# A component of a unit vector below this is rounding.
ROUNDING = 1e-9


def check_supports(model: PartialModel) -> Iterator[Fault]:
    supported = set()
    for index, support in model.supports.items():
        where = ("supports", index)
        if support.node in supported:
            yield Fault((*where, "node"), f"node {quoted(support.node)} has a support already. Join the two rows.")
        supported.add(support.node)
        yield from _check_directions(where, support, model.is_space)
        yield from _check_axes(where, support, model.is_space)

    sound = supports_with_sound_axes(model)
    for index, support in sound.items():
        if support.lifts:
            yield from _check_lifts(("supports", index), support, model.up.axis)

    # A support that is invalid has a message already, so it is taken to allow any settlement.
    support_at = {support.node: support for support in sound.values()}
    invalid = set(model.ids("supports", "node")) - support_at.keys()
    for index, load in model.loads.items():
        if load.node is not None and load.node not in invalid:
            yield from _check_settlement(("loads", index), load, support_at.get(load.node))


def supports_with_sound_axes(model: PartialModel) -> dict[int, Support]:
    """By row number, those whose `support_axes` can be worked out."""
    return {index: row for index, row in model.supports.items() if not any(_check_axes((), row, model.is_space))}


def _check_directions(where: Where, support: Support, is_space: bool) -> Iterator[Fault]:
    """A support holds some direction, none both rigidly and by a spring, and none that the model does not have."""
    fixed = fixed_directions(support)
    sprung = sprung_directions(support)
    if not fixed and not sprung:
        yield Fault((*where, "fix"), "this support holds nothing. Give fix or springs.")
    for direction in sprung:
        if direction in fixed:
            yield Fault((*where, "springs", direction), f"{direction} is fixed, so a spring would do nothing.")
    if is_space:
        return

    # The words "pinned" and "fixed" suit a plane model too, so only a list can be wrong.
    listed = () if isinstance(support.fix, str) else fixed
    for column, directions in {"fix": listed, "springs": sprung}.items():
        out_of_plane = [direction for direction in directions if direction not in PLANE_DIRECTIONS]
        if out_of_plane:
            message = f"{IS_PLANE}; its directions are x, y and rz, not {join_words(out_of_plane, 'or')}."
            yield Fault((*where, column), message)


def _check_axes(where: Where, support: Support, is_space: bool) -> Iterator[Fault]:
    if is_space and support.angle is not None:
        yield Fault((*where, "angle"), 'an angle is for a plane model. In space give axes: {"x": [...], "y": [...]}.')
    if support.axes is None:
        return
    if not is_space:
        yield Fault((*where, "axes"), f"{IS_PLANE}, so turn the support by an angle.")
        return
    vectors = {"x": support.axes.x, "y": support.axes.y}
    unusable = [name for name, vector in vectors.items() if len(vector) != 3 or np.linalg.norm(vector) < ROUNDING]
    for name in unusable:
        yield Fault((*where, "axes", name), "a direction needs three components, which are not all zero.")
    if unusable:
        return
    x, y = (np.array(vector) / np.linalg.norm(vector) for vector in vectors.values())
    if abs(x @ y) > _MAX_SKEW:
        angle = np.degrees(np.arccos(np.clip(x @ y, -1, 1)))
        yield Fault((*where, "axes", "y"), f"x and y must be at right angles, but are {angle:.3g}° apart.")


def _check_lifts(where: Where, support: Support, up_axis: int) -> Iterator[Fault]:
    direction = lifting_direction(support, up_axis)
    is_held = TRANSLATIONS[direction] in (*fixed_directions(support), *sprung_directions(support))
    if not is_held or abs(support_axes(support)[direction, up_axis]) < _MIN_RISE:
        yield Fault((*where, "lifts"), "this support does not hold the node up, so it has nothing to lift from.")


def _check_settlement(where: Where, load: Load, support: Support | None) -> Iterator[Fault]:
    """A settlement is in global axes. A turned support takes its part along the directions that it holds."""
    columns = [column for column in SETTLEMENTS if getattr(load, column)]
    if not columns:
        return
    is_held: Mask = np.zeros(len(DIRECTIONS), dtype=bool)
    if support is not None:
        springs = [name for name in sprung_directions(support) if getattr(support.springs, name)]
        is_held = np.abs(held_vectors(support, [*fixed_directions(support), *springs])).sum(axis=0) > ROUNDING
    for column in columns:
        direction = SETTLEMENTS.index(column)
        if not is_held[direction]:
            cause = f"node {quoted(load.node)} is not fixed in {DIRECTIONS[direction]}, so it cannot settle there"
            yield Fault((*where, column), f"{cause}.")
