"""An element's releases leave it able to stand, and its offsets leave it a length."""

from collections.abc import Iterator

import numpy as np

from structopt._errors import IS_PLANE, Fault, Where
from structopt._formatting import join_words
from structopt._model.partial import PartialModel
from structopt._model.validation.structure import bending_axes
from structopt._schema.joints import Offsets, Releases
from structopt._schema.tables import Element

_ENDS = ("start", "end")
# Between its arms, an element keeps at least this share of the distance between its nodes.
_MIN_CLEAR_SHARE = 1e-3
# The ways in which an element can move if one direction is free at both its ends.
_MOVEMENTS = {"fx": "slide along its axis", "fy": "slide along y", "fz": "slide along z", "mx": "spin about its axis"}
# The shear and the moment of each plane of bending.
_PLANES = (("fy", "mz"), ("fz", "my"))


def check_joints(model: PartialModel) -> Iterator[Fault]:
    for index, element in model.elements.items():
        if element.releases:
            yield from _check_releases(("elements", index, "releases"), element, element.releases, model)
        if element.offsets:
            yield from _check_offsets(("elements", index, "offsets"), element, element.offsets, model)


def _check_releases(where: Where, element: Element, releases: Releases, model: PartialModel) -> Iterator[Fault]:
    if model.type_of(element) in ("truss", "tension"):
        yield Fault(where, "a bar is pinned already, and takes no releases. Use a frame element.")
        return
    free = set()
    for end in _ENDS:
        is_hinged = end in (element.hinges or ())
        if is_hinged:
            free |= {(end, "my"), (end, "mz")}
        for direction, stiffness in getattr(releases, end) or ():
            if stiffness and (end, direction) in free:
                message = f"the {end} has a hinge, so this stiffness would do nothing. Give one or the other."
                yield Fault((*where, end, direction), message)
            elif stiffness == 0:
                free.add((end, direction))

    if not model.is_space:
        yield from _check_in_plane(where, element, releases, free)
    for direction, movement in _MOVEMENTS.items():
        if all((end, direction) in free for end in _ENDS):
            cause = f"with {direction} free at both ends, the element is a mechanism: it can {movement}"
            yield Fault((*where, "end", direction), f"{cause}. Hold one end.")
    for shear, moment in _PLANES:
        sliding_ends = [end for end in _ENDS if (end, shear) in free]
        if len(sliding_ends) == 1 and all((end, moment) in free for end in _ENDS):
            cause = f"with {moment} free at both ends and {shear} at one, the element is a mechanism: it can swing"
            yield Fault((*where, sliding_ends[0], shear), f"{cause}. Hold {join_words([shear, moment], 'or')}.")


def _check_in_plane(where: Where, element: Element, releases: Releases, free: set[tuple[str, str]]) -> Iterator[Fault]:
    """Both moments may be freed together, as a hinge does."""
    shear, moment = _PLANES["minor" in bending_axes(element, is_space=False)]
    for end in _ENDS:
        is_hinge = {(end, "my"), (end, "mz")} <= free
        allowed = ("fx", shear, "my", "mz") if is_hinge else ("fx", shear, moment)
        for direction, stiffness in getattr(releases, end) or ():
            if stiffness is not None and direction not in allowed:
                message = f"{IS_PLANE}, where this element has fx, {shear} and {moment}, but not {direction}."
                yield Fault((*where, end, direction), message)


def _check_offsets(where: Where, element: Element, offsets: Offsets, model: PartialModel) -> Iterator[Fault]:
    arms = np.zeros((2, 3))
    for arm, end in zip(arms, _ENDS, strict=True):
        given = getattr(offsets, end)
        if given is None:
            continue
        arm[: len(given)] = given
        if model.is_space and len(given) < 3:
            yield Fault((*where, end), "in space an offset has three components: [x, y, z].")
        elif not model.is_space and arm[2]:
            yield Fault((*where, end), f"{IS_PLANE}, so an offset has x and y alone.")
    if element.start not in model.coordinates or element.end not in model.coordinates:
        return
    between_nodes = np.subtract(model.coordinates[element.end], model.coordinates[element.start])
    if (between_nodes + arms[1] - arms[0]) @ between_nodes < _MIN_CLEAR_SHARE * between_nodes @ between_nodes:
        yield Fault(where, "these offsets meet or pass each other, which leaves the element no length.")
