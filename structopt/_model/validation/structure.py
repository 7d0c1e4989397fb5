"""Nodes and elements make sense together."""

import math
from collections.abc import Iterator

from structopt._errors import IS_PLANE, Fault, Where, quoted
from structopt._model.members import members_of
from structopt._model.partial import PartialModel
from structopt._schema.sections import Section
from structopt._schema.tables import Element
from structopt._sections.families import FAMILIES
from structopt._sections.properties import STIFFNESS_PROPERTIES

# An element has no length if it is shorter than this share of the model's extent, which leaves only rounding error.
MIN_RELATIVE_LENGTH = 1e-10
# The same in the model's unit, so that a power of the length cannot underflow.
MIN_LENGTH = 1e-20


def bending_axes(element: Element, is_space: bool) -> tuple[str, ...]:
    """The local axes that a frame element's nodes bend it about, by their names for a symmetric section."""
    if is_space:
        return ("major", "minor")
    is_on_its_side = (element.roll or 0) % 180 != 0
    return ("minor",) if is_on_its_side else ("major",)


def check_structure(model: PartialModel) -> Iterator[Fault]:
    if not model.given["elements"] and "elements" not in model.unreadable:
        yield Fault(("elements",), "the model has no elements.")
    yield from _check_nodes(model)
    yield from _check_up(model)
    yield from _check_restraints(model)
    for index, element in model.elements.items():
        where = ("elements", index)
        yield from _check_geometry(where, element, model)
        yield from _check_type(where, element, model)
    yield from _check_frame_properties(model)
    yield from members_of(model).faults


def _check_nodes(model: PartialModel) -> Iterator[Fault]:
    """Either every node has a z, or none does."""
    for index, node in model.nodes.items():
        if model.is_space and node.z is None:
            yield Fault(("nodes", index, "z"), "other nodes have a z, so this one needs it too.")


def _check_up(model: PartialModel) -> Iterator[Fault]:
    """A plane model may name z, which is the default. Any other direction but y would be ignored unseen."""
    if model.nodes and not model.is_space and model.stated_up not in (None, "y", "z"):
        yield Fault(("up",), f"a plane model has y up, not {model.stated_up}. Leave up out, or give every node a z.")


def _check_restraints(model: PartialModel) -> Iterator[Fault]:
    restrained = set()
    for index, restraint in model.restraints.items():
        if restraint.node in restrained:
            message = f"node {quoted(restraint.node)} has a restraint already. Join the two rows."
            yield Fault(("restraints", index, "node"), message)
        restrained.add(restraint.node)


def _check_geometry(where: Where, element: Element, model: PartialModel) -> Iterator[Fault]:
    """An element has a length and, in a plane, one of its section's axes lies in that plane."""
    start = model.coordinates.get(element.start)
    end = model.coordinates.get(element.end)
    min_length = max(MIN_RELATIVE_LENGTH * model.extent, MIN_LENGTH)
    if element.start == element.end:
        yield Fault((*where, "end"), f"the element starts and ends at node {quoted(element.end)}.")
    elif start and end and math.dist(start, end) <= min_length:
        nodes = f"{quoted(element.start)} and {quoted(element.end)}"
        yield Fault((*where, "end"), f"the element has zero length: nodes {nodes} are at the same place.")
    if not model.is_space and element.roll and element.roll % 90 != 0:
        yield Fault((*where, "roll"), f"{IS_PLANE}, so roll must be a multiple of 90, not {element.roll:g}.")


def _check_type(where: Where, element: Element, model: PartialModel) -> Iterator[Fault]:
    """An element's type, given or by default, suits every shape that its section may have."""
    section = model.section_by_id.get(element.section)
    family = model.non_bending_family(section) if section else None
    if family is None:
        return
    subject = f"section {quoted(element.section)}"
    if element.type == "frame":
        cause = f"{subject} has the shape {family.name}, which cannot bend"
        yield Fault((*where, "type"), f"{cause}. Use the type truss, or another shape.")
    elif element.type is None:
        profiles = model.profile_options.get(element.section, ())
        if any(profile.family.can_bend for profile in profiles):
            cause = f"{subject} chooses between {family.called} and other shapes, so this has no default"
            cure = f"Give the type truss, or take the {family.name} out of the choice."
            yield Fault((*where, "type"), f"{cause}. {cure}")


def _check_frame_properties(model: PartialModel) -> Iterator[Fault]:
    """A section whose properties are given, and not worked out from its shape, has those that its frames need."""
    row_of_section = {section.id: index for index, section in model.sections.items() if _has_given_properties(section)}
    # By the row of a section and a property, the id of the first element that needs it.
    needed_by: dict[tuple[int, str], str] = {}
    for element in model.elements.values():
        if element.section in row_of_section and model.type_of(element) == "frame":
            index = row_of_section[element.section]
            for name in _stiffness_properties(element, model):
                needed_by.setdefault((index, name), element.id)

    for (index, name), element_id in needed_by.items():
        section = model.sections[index]
        need = f"frame element {quoted(element_id)} needs {name}"
        if section.profile:
            lacking = [profile.name for profile in model.profile_options[section.id] if name not in profile.values]
            if lacking:
                yield Fault(("sections", index, "profile"), f"{need}, which profile {quoted(lacking[0])} lacks.")
        elif name in _columns_of_shape(section) and getattr(section, name) is None:
            yield Fault(("sections", index, name), f"{need} of this section.")


def _has_given_properties(section: Section) -> bool:
    """Whether a stiffness property beside the area comes from a profile or from a column, and so may be missing."""
    if section.profile:
        return True
    return any(column in STIFFNESS_PROPERTIES and column != "area" for column in _columns_of_shape(section))


def _columns_of_shape(section: Section) -> tuple[str, ...]:
    return FAMILIES[section.shape].columns if section.shape else ()


def _stiffness_properties(element: Element, model: PartialModel) -> list[str]:
    """The properties, beside the area, that a frame element's stiffness is made of."""
    axes = bending_axes(element, model.is_space or element.section in model.inclined_sections)
    names = [f"i_{axis}" for axis in axes]
    if model.is_space:
        names.append("j")
    if model.analysis.shear_deformation:
        names += [f"shear_area_{axis}" for axis in axes]
    return names
