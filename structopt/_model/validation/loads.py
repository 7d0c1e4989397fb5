"""Each load is of one kind, with a value, on something that can take it."""

from collections.abc import Iterator
from dataclasses import dataclass

from structopt._errors import Fault, Where, quoted
from structopt._model.partial import PartialModel
from structopt._model.size_limits import MOST_LOAD_CASES, MOST_RESULTS
from structopt._model.validation.structure import bends_about, fixed_directions
from structopt._schema.introspection import given_columns
from structopt._schema.loads import FORCES, INTENSITIES, SETTLEMENTS, Load
from structopt._schema.tables import Element
from structopt._wording import IS_PLANE, join_words


@dataclass(frozen=True)
class _Kind:
    name: str
    values: tuple[str, ...]
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()


_ON_NODE = _Kind("a load on a node", FORCES, ("node",))
_AT_POINT = _Kind("a load at a point of an element", FORCES, ("element", "at"), ("axes",))
_ALONG = _Kind("a load along an element", INTENSITIES, ("element",), ("from", "to", "axes"))
_SETTLEMENT = _Kind("a settlement", SETTLEMENTS, ("node",))
_TEMPERATURE = _Kind("a temperature load", ("temperature",), ("element",))
_SELF_WEIGHT = _Kind("self-weight", ("self_weight",), ())

# By the axis that an element bends about in a plane model; global axes are like those of "major".
_OUT_OF_PLANE = {"major": ("fz", "mx", "my", "wz", "dz"), "minor": ("fy", "mx", "mz", "wy")}


def check_loads(draft: PartialModel) -> Iterator[Fault]:
    cases = len(draft.load_cases) + len(draft.given["combinations"])
    if len(draft.load_cases) > MOST_LOAD_CASES:
        yield Fault(("loads",), f"there are {len(draft.load_cases):,} load cases. The limit is {MOST_LOAD_CASES:,}.")
    elif cases * (len(draft.given["nodes"]) + len(draft.given["elements"])) > MOST_RESULTS:
        yield Fault(("loads",), f"the model is too large: cases × (nodes + elements) may be {MOST_RESULTS:,} at most.")
    fixed = {support.node: fixed_directions(support) for support in draft.supports.values()}
    unread_supports = set(draft.ids("supports", "node")) - set(fixed)
    for index, load in draft.loads.items():
        where = ("loads", index)
        given = given_columns(load)
        kinds = (_AT_POINT if load.element and not load.node else _ON_NODE, _ALONG, _SETTLEMENT, _TEMPERATURE)
        kind = next((kind for kind in (*kinds, _SELF_WEIGHT) if not set(given).isdisjoint(kind.values)), None)
        if kind is None:
            yield Fault(where, "this load has no value. Give a force, a moment, a load per length or another kind.")
            continue
        if faults := list(_check_columns(where, given, kind)):
            yield from faults
            continue
        element = draft.element.get(load.element or "")
        if element is not None:
            yield from _check_on_element(where, load, kind, element, draft)
        if not draft.space:
            yield from _check_in_plane(where, load, element)
        if kind is _SETTLEMENT and load.node not in unread_supports:
            for column in SETTLEMENTS:
                if getattr(load, column) and column[1] not in fixed.get(load.node or "", ()):
                    message = f"node {quoted(load.node)} is not fixed in {column[1]}, so it cannot settle there."
                    yield Fault((*where, column), message)


def _check_columns(where: Where, given: list[str], kind: _Kind) -> Iterator[Fault]:
    for column in kind.required:
        if column not in given:
            yield Fault((*where, column), f"{kind.name} needs {quoted(column)}.")
    extra = [column for column in given if column not in ("case", *kind.values, *kind.required, *kind.optional)]
    if extra:
        message = f"{kind.name} takes no {join_words(extra, 'or')}. Give each kind of load a row of its own."
        yield Fault((*where, extra[0]), message)


def _check_on_element(where: Where, load: Load, kind: _Kind, element: Element, draft: PartialModel) -> Iterator[Fault]:
    if kind is _TEMPERATURE:
        section = draft.section.get(element.section)
        material = draft.material.get(section.material) if section else None
        if material and material.alpha is None and material.grade is None:
            yield Fault((*where, "temperature"), f"material {quoted(material.id)} needs alpha for this load.")
    elif draft.type_of(element) in ("truss", "tension"):
        cause = f"element {quoted(element.id)} is a bar, which takes no load between its nodes"
        yield Fault((*where, "element"), f"{cause}. Use a frame element with hinges, or load the nodes.")
    if kind is _AT_POINT and load.axes == "projected":
        yield Fault((*where, "axes"), "only a load per length can be projected. Use global or local.")
    start, end = load.from_ or 0.0, 1.0 if load.to is None else load.to
    if end - start < 1e-6:
        yield Fault((*where, "to"), f'"to" ({end:g}) must be greater than "from" ({start:g}).')


def _check_in_plane(where: Where, load: Load, element: Element | None) -> Iterator[Fault]:
    axis = bends_about(element, space=False)[0] if element and load.axes == "local" else "major"
    for column in _OUT_OF_PLANE[axis]:
        if getattr(load, column) not in (None, 0, (0, 0)):
            rolled = " With this element's roll, local z lies in the plane." if axis == "minor" else ""
            yield Fault((*where, column), f"{IS_PLANE}, and {column} acts out of that plane.{rolled}")
