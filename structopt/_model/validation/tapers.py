"""A taper joins two sections of one kind, and a haunch is cut from an I."""

from collections.abc import Iterator

from structopt._errors import Fault, Where, quoted
from structopt._model.partial import PartialModel
from structopt._schema.joints import Haunches
from structopt._schema.sections import Section
from structopt._schema.tables import Element

# A haunch shorter than this share of its element would leave a piece too short to analyse.
_MIN_HAUNCH = 1e-3
_ROUNDING = 1e-9


def check_tapers(model: PartialModel) -> Iterator[Fault]:
    for index, element in model.elements.items():
        if element.section_end is None and element.haunches is None:
            continue
        section = model.section_by_id.get(element.section)
        where = ("elements", index, "section_end" if element.haunches is None else "haunches")
        if model.type_of(element) in ("truss", "tension"):
            yield Fault(where, "a bar has one section all along. Use a frame element with hinges.")
        elif element.haunches and element.section_end not in (None, element.section):
            yield Fault(where, "give either haunches or a section_end, not both.")
        elif section and element.haunches:
            yield from _check_haunches(where, element.haunches, section, model)
        elif section:
            yield from _check_taper(where, element, section, model)


def _check_haunches(where: Where, haunches: Haunches, section: Section, model: PartialModel) -> Iterator[Fault]:
    for family in sorted(model.families_of(section), key=lambda family: family.name):
        if family.cutting is None:
            cause = f"section {quoted(section.id)} is {family.called}, and a haunch is cut from an I"
            yield Fault(where, f"{cause}. Use a section_end, or another section.")
            return
    if (haunches.start or 0) + (haunches.end or 0) > 1 + _ROUNDING:
        yield Fault(where, "the haunches overlap: together they may be the whole length at most.")
    for end, length in haunches:
        if length and length < _MIN_HAUNCH:
            yield Fault((*where, end), f"a haunch must be at least {_MIN_HAUNCH:g} of the length.")


def _check_taper(where: Where, element: Element, start: Section, model: PartialModel) -> Iterator[Fault]:
    end = model.section_by_id.get(element.section_end or "")
    if end is None or end is start:
        return
    pair = f"sections {quoted(start.id)} and {quoted(end.id)}"
    families = {*model.families_of(start), *model.families_of(end)}
    if start.each or end.each:
        yield Fault(where, f"{pair} taper into each other, so neither can have each. Give such members their own.")
    elif len(families) > 1:
        yield Fault(where, f"{pair} must be of one shape, whatever the search chooses, to taper into each other.")
    elif any(not family.dimensions for family in families):
        yield Fault(
            where, f"{pair} have no dimensions that could change along the element. Give them a shape that has."
        )
    elif any(not family.is_doubly_symmetric for family in families):
        cause = f"{pair} are each {families.pop().called}, whose centroid would not stay on the line of a taper"
        yield Fault(where, f"{cause}. Use elements of one section each, with offsets.")
    elif (start.shape is None) != (end.shape is None):
        yield Fault(where, f"{pair} must both give dimensions, or both give profiles.")
    elif start.material != end.material:
        yield Fault(where, f"{pair} must be of one material.")
