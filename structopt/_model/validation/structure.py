"""Nodes, supports and elements make sense together."""

import math
from collections.abc import Iterator

from structopt._errors import Fault, Where, quoted
from structopt._model.members import members_of
from structopt._model.partial import PartialModel
from structopt._schema.introspection import given_columns
from structopt._schema.tables import DIRECTIONS, Element, Support
from structopt._wording import IS_PLANE, join_words

_OUT_OF_PLANE = ("z", "rx", "ry")


def fixed_directions(support: Support) -> tuple[str, ...]:
    if isinstance(support.fix, str):
        return DIRECTIONS if support.fix == "fixed" else DIRECTIONS[:3]
    return support.fix or ()


def bends_about(element: Element, space: bool) -> tuple[str, ...]:
    """The axes of its section that a frame element bends about."""
    return ("major", "minor") if space else ("minor",) if (element.roll or 0) % 180 else ("major",)


def check_structure(draft: PartialModel) -> Iterator[Fault]:
    if not draft.given["elements"] and "elements" not in draft.unreadable:
        yield Fault(("elements",), "the model has no elements.")
    if draft.space:
        for index, node in draft.nodes.items():
            if node.z is None:
                yield Fault(("nodes", index, "z"), "other nodes have a z, so this one needs it too.")
    yield from _check_supports(draft)
    extent = max((max(axis) - min(axis) for axis in zip(*draft.position.values(), strict=True)), default=0)
    for index, element in draft.elements.items():
        yield from _check_element(("elements", index), element, draft, shortest=max(1e-10 * extent, 1e-20))
    yield from _check_frame_sections(draft)
    yield from members_of(draft).faults


def _check_supports(draft: PartialModel) -> Iterator[Fault]:
    seen = set()
    for index, support in draft.supports.items():
        where = ("supports", index)
        if support.node in seen:
            yield Fault((*where, "node"), f"node {quoted(support.node)} has a support already. Join the two rows.")
        seen.add(support.node)
        fixed, sprung = fixed_directions(support), given_columns(support.springs) if support.springs else []
        if not fixed and not sprung:
            yield Fault((*where, "fix"), "this support holds nothing. Give fix or springs.")
        for direction in sprung:
            if direction in fixed:
                yield Fault((*where, "springs", direction), f"{direction} is fixed, so a spring would do nothing.")
        for column, named in (("fix", () if isinstance(support.fix, str) else fixed), ("springs", sprung)):
            if not draft.space and (wrong := [direction for direction in named if direction in _OUT_OF_PLANE]):
                yield Fault(
                    (*where, column), f"{IS_PLANE}; its directions are x, y and rz, not {join_words(wrong, 'or')}."
                )


def _check_element(where: Where, element: Element, draft: PartialModel, shortest: float) -> Iterator[Fault]:
    start, end = draft.position.get(element.start), draft.position.get(element.end)
    if element.start == element.end:
        yield Fault((*where, "end"), f"the element starts and ends at node {quoted(element.end)}.")
    elif start and end and math.dist(start, end) <= shortest:
        nodes = f"{quoted(element.start)} and {quoted(element.end)}"
        yield Fault((*where, "end"), f"the element has zero length: nodes {nodes} are at the same place.")
    if element.roll and not draft.space and element.roll % 90:
        yield Fault((*where, "roll"), f"{IS_PLANE}, so roll must be a multiple of 90, not {element.roll:g}.")
    if element.type is None and len({one.shape == "bar" for one in draft.options.get(element.section, ())}) > 1:
        cause = f"section {quoted(element.section)} chooses between a bar and other shapes, so this has no default"
        yield Fault((*where, "type"), f"{cause}. Give the type truss, or take the bar out of the choice.")
    if element.type == "frame" and (section := draft.section.get(element.section)) and draft.is_bar(section):
        cause = f"section {quoted(section.id)} has the shape bar, which cannot bend"
        yield Fault((*where, "type"), f"{cause}. Use the type truss, or another shape.")


def _check_frame_sections(draft: PartialModel) -> Iterator[Fault]:
    """A general section needs each property that its frame elements strain."""
    general = {
        section.id: index for index, section in draft.sections.items() if section.shape == "general" or section.profile
    }
    needs: dict[tuple[int, str], str] = {}
    for element in draft.elements.values():
        if element.section in general and draft.type_of(element) == "frame":
            axes = bends_about(element, draft.space)
            columns = [f"i_{axis}" for axis in axes] + ["j"] * draft.space
            columns += [f"shear_area_{axis}" for axis in axes] * draft.analysis.shear_deformation
            for column in columns:
                needs.setdefault((general[element.section], column), element.id)
    for (index, column), name in needs.items():
        section = draft.sections[index]
        if section.profile:
            for lacking in [one.name for one in draft.options[section.id] if column not in one.values][:1]:
                message = f"frame element {quoted(name)} needs {column}, which profile {quoted(lacking)} lacks."
                yield Fault(("sections", index, "profile"), message)
        elif getattr(section, column) is None:
            yield Fault(("sections", index, column), f"frame element {quoted(name)} needs {column} of this section.")
