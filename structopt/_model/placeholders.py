"""The profile that stands in for a section which is yet to be chosen. A model that uses it is not analysed."""

from collections.abc import Iterator

from structopt._errors import Fault, quoted
from structopt._formatting import join_words, named_ids
from structopt._model.model import Model

PLACEHOLDER = "TO BE CHOSEN"


def unfinished_faults(model: Model) -> Iterator[Fault]:
    """One that names all that is missing, if an element's section is still the placeholder."""
    placeholders = [section.id for section in model.sections if section.profile == PLACEHOLDER]
    if not placeholders:
        return
    in_use = {name for element in model.elements for name in (element.section, element.section_end)}
    names = [quoted(name) for name in placeholders if name in in_use]
    if not names:
        return
    missing = [f"no {table}" for table in ("supports", "loads", "limits") if not getattr(model, table)]
    missing.append(f"only the placeholder {quoted(PLACEHOLDER)} as the profile of {named_ids('section', names)}")
    remedy = "To finish a drawing, fill in the workbook that `structopt convert FILE.dxf FILE.xlsx` makes of it."
    yield Fault((), f"this model is not finished: it has {join_words(missing)}. {remedy}")
