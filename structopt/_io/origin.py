"""A model that came with its sizes, and the way back from a design to its file."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from structopt._errors import ModelError, quoted
from structopt._formatting import named_ids
from structopt._io.amending import Amender
from structopt._io.exchange.foreign import NewSection
from structopt._io.exchange.sections import Size, size_from, size_of_profile
from structopt._io.file_format import ParsedFile
from structopt._model.model import Model, partial_model_of, with_values
from structopt._schema.fields import MODEL_UNITS
from structopt._schema.sections import ProfileChoice, Section, given_size, size_columns, with_size
from structopt._schema.settings import UnitScales
from structopt._schema.variables import Variable
from structopt._sections.spellings import key_of


class Origin:
    """Raises ModelError if the file and its amendments give no valid model.

    Args:
        parse: Reads content in the file's format.

    Attributes:
        model: With its amendments.
        path: Of its file.
    """

    def __init__(self, parsed: ParsedFile, parse: Callable[[bytes], ParsedFile], amender: Amender) -> None:
        self._parsed = parsed._replace(source=replace(parsed.source, origin=self))
        self._parse = parse
        self._amender = amender
        self.path = Path(parsed.source.name)
        prepared = amender.prepared(self._parsed)
        self.model = amender.model(prepared)
        assert isinstance(prepared.data, dict)
        self._given_rows = prepared.data.get("sections") or []

    # ---- As it came

    @cached_property
    def _came_with(self) -> dict[str, Section]:
        """By id, the file's own sections. One that only the partial model makes valid is left out."""
        sections = {}
        token = MODEL_UNITS.set(UnitScales(self.model.units).names)
        try:
            for row in self._given_rows:
                with suppress(ValidationError):
                    section = Section.model_validate(row)
                    sections[section.id] = section
        finally:
            MODEL_UNITS.reset(token)
        return sections

    @cached_property
    def as_given(self) -> Model | None:
        """The model with the sizes that it came with, under the new limits. None if it came with variables."""
        came = self._came_with
        sections = [with_size(row, size_columns(came.get(row.id, row))) for row in self.model.sections]
        values = [value for row in (*sections, *self.model.parameters) for _, value in row]
        if any(isinstance(value, Variable | ProfileChoice) for value in values):
            return None
        try:
            return self.model.model_copy(update={"sections": sections})
        except ModelError:
            return None  # the file's sections were only placeholders

    # ---- The way back

    def _changes(self, design: Model) -> tuple[dict[str, NewSection], list[str]]:
        """By member, its new section. And the members whose design their file cannot hold."""
        foreign = self._parsed.foreign
        assert foreign is not None and isinstance(self._parsed.data, dict)
        came = {row["id"]: row["section"] for row in self._parsed.data["elements"]}
        given = self._came_with
        now = {row.id: row.section for row in design.elements}
        rows = {row.id: row for row in design.sections}
        sizes = {name: _size_in(design, row) for name, row in rows.items()}
        changes: dict[str, NewSection] = {}
        lost = []
        for member, elements in foreign.members.items():
            pairs = {(came[element], now[element]) for element in elements}
            is_same_steel = all(rows[new].material == given[old].material for old, new in pairs)
            if all(size_columns(rows[new]) == size_columns(given[old]) for old, new in pairs) and is_same_steel:
                continue
            old, new = next(iter(pairs))
            used = foreign.sections[old]
            size, name = sizes[new]
            if len(pairs) > 1 or not used.may_vary or not is_same_steel:
                lost.append(member)
            elif not size.is_same_as(used.size):
                changes[member] = NewSection(name, size, used.definition)
        return changes, lost

    def written_back(self, design: Model) -> tuple[bytes | None, list[str]]:
        """The file with the design's sections, if its format allows that; and warnings."""
        foreign = self._parsed.foreign
        if foreign is None or foreign.write_back is None:
            return None, []
        changes, lost = self._changes(design)
        moved = [new.id for old, new in zip(self.model.nodes, design.nodes, strict=True) if old != new]
        if lost or moved:
            what = named_ids("member", list(map(quoted, lost))) if lost else named_ids("node", list(map(quoted, moved)))
            cause = f"a change of the assigned sections cannot give the design of {what}"
            return None, [f"{self.path.name} was not written back, since {cause}. Convert design.json instead."]
        return foreign.write_back(changes), []

    def following(self, design: Model) -> Callable[[Model], Model] | None:
        """What gives a model the offsets and the loads that the file has with the design's sections in it.

        None if they are those of the design already.
        """
        foreign = self._parsed.foreign
        content = self.written_back(design)[0] if foreign and foreign.follows_sizes else None
        if content is None:
            return None
        again: Any = self._parse(content).data
        data: Any = self._parsed.data
        offsets = {row["id"]: row.get("offsets") for row in again["elements"]}
        elements = [row | {"offsets": offsets.get(row["id"])} for row in data["elements"]]
        parsed = self._parsed._replace(data=data | {"elements": elements, "loads": again["loads"]})
        moved = self._amender.model(self._amender.prepared(parsed))

        def follow(model: Model) -> Model:
            pairs = zip(model.elements, moved.elements, strict=True)
            rows = tuple(row.model_copy(update={"offsets": new.offsets}) for row, new in pairs)
            return with_values(model, elements=rows, loads=moved.loads)

        followed = follow(design)
        return None if (followed.elements, followed.loads) == (design.elements, design.loads) else follow


def _size_in(design: Model, section: Section) -> tuple[Size, str]:
    """With a name for it."""
    if section.shape is not None:
        return size_from(section.shape, given_size(section)), f"{section.id} designed"
    partial_model = partial_model_of(design)
    (profile,) = partial_model.profile_options[section.id]
    is_own = key_of(profile.name) in partial_model.known_profiles.own
    name = profile.name if is_own else profile.name.replace(" ", "")
    return size_of_profile(profile, partial_model.section_unit, not is_own), name
